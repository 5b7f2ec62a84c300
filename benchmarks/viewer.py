"""The viewer's size, what it costs to write, and how soon it can be used in Chromium."""

import shutil
import time
from pathlib import Path

from measure import heading, radioclim, show, weather

#: The Alps and their forelands, whose rough ground makes the cells hard to pack.
BOX = [5, 42, 17, 51]
GRID = f"""
grid = {{ region = {BOX}, crs = "EPSG:3035", resolution_m = %d }}
source = {{ path = "air.csv" }}
"""
MAPS = {
    "temperature": 'quantity = "field"\nvariable = "temperature_c"',
    "dew_point": 'quantity = "field"\nvariable = "dew_point_c"',
    "refractivity": 'quantity = "refractivity"',
    "wet": 'quantity = "refractivity"\nterm = "wet"',
    "dry": 'quantity = "refractivity"\nterm = "dry"',
    "rate": 'quantity = "rain_rate"\nmethod = "itu_map"',
    **{
        f"loss_{ghz}": f'quantity = "rain_attenuation"\nrain_rate = "rate"\nfrequency_ghz = {ghz}'
        for ghz in (18, 23, 38, 80)
    },
}
EXAMPLE = Path(__file__).parents[1] / "workflows" / "lithuania.toml"
_DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def run(folder: Path, full: bool) -> None:
    weather(100, BOX).to_csv(folder / "air.csv", index=False)
    maps = "".join(f'[[map]]\nname = "{name}"\n{keys}\n' for name, keys in MAPS.items())
    jobs = {"Lithuanian example": (EXAMPLE, "54.69,25.28")}
    for name, metres in {"a million": 1000, **({"four million": 500} if full else {})}.items():
        (folder / f"{metres}.toml").write_text(GRID % metres + maps)
        jobs[f"Ten maps of {name} cells"] = folder / f"{metres}.toml", "46.5,11.3"
    heading("Build", "MB", "Thinned", "CPU s a map to write", "Open, s", "Click, s", "Other map, s")
    for name, (workflow, place) in jobs.items():
        out = folder / workflow.stem
        radioclim("build", workflow, "--out", out, "--write", "tif,gpkg")
        # The maps are up to date, so these two differ only by the viewer.
        (out / "region.gpkg").unlink()
        without = radioclim("build", workflow, "--out", out, "--write", "tif,gpkg")
        written = radioclim("build", workflow, "--out", out, "--write", "tif,gpkg,viewer")
        cpu_s = written.seconds * written.cores - without.seconds * without.cores
        count, thinned, seconds = _in_chromium(out / "viewer.html", place)
        megabytes = (out / "viewer.html").stat().st_size / 1e6
        show(name, f"{megabytes:.1f}", thinned, *(f"{s:.2f}" for s in (cpu_s / count, *seconds)))


def _in_chromium(path: Path, place: str) -> tuple[int, int, list[float]]:
    """How many maps have a value and are thinned, and each step's time until it is drawn."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        seconds = []
        for step in (
            lambda: page.goto(f"{path.as_uri()}#{place}"),
            lambda: page.mouse.click(850, 350),
            lambda: page.select_option("#map", index=2),
        ):
            start = time.perf_counter()
            step()
            page.evaluate(_DRAWN)
            seconds.append(time.perf_counter() - start)
        return page.locator(".value").count(), page.inner_text("#values").count("Thinned"), seconds
