"""Jobs that have a budget of time or memory, and how both grow with size."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import measure
import radioclim
from measure import heading, show, timed
from speed import BOX

#: 25 million cells of 500 m.
EUROPE = [-2.5, 38, 30.5, 60]
LITHUANIA = [21, 54, 26.5, 56.3]

#: The xarray interface, step by step. Its arguments are the records and the output folder.
LABELLED = """
import sys
import radioclim as rc
from radioclim.models import refractivity

records, rejected = rc.check(rc.read(sys.argv[1]))
obs = rc.align(records)
grid = rc.make_grid("Lithuania", resolution_m=1000)
air = rc.interpolate(obs, grid, ["temperature_c", "pressure_hpa", "vapour_pressure_hpa"])
n = refractivity.p453(air.temperature_c, air.pressure_hpa, air.vapour_pressure_hpa)
rc.write(rc.exceeded(n, percent=1), grid, sys.argv[2])
"""


def _row(job: str, run: measure.Run, budget: str) -> None:
    show(
        job,
        f"{run.seconds:.2f} s" if run.seconds < 2 else f"{run.seconds:.1f} s",
        f"{run.peak_gb:.2f} GB",
        budget,
    )


def _small(folder: Path) -> None:
    _row("`radioclim --help`", min(measure.radioclim("--help") for _ in range(3)), "0.3 s")
    workflow = Path(__file__).parents[1] / "workflows" / "lithuania.toml"
    _row(
        "The Lithuanian example",
        measure.radioclim("build", workflow, "--out", folder / "lt"),
        "15 s",
    )
    _row(
        "The same again, unchanged",
        measure.radioclim("build", workflow, "--out", folder / "lt"),
        "2 s",
    )


def _links(folder: Path) -> None:
    grid, random = radioclim.make_grid(BOX, resolution_m=500), np.random.default_rng(0)
    rates = grid.wrap(random.uniform(20, 60, grid.shape).astype("f4"))
    rates.rio.to_raster(folder / "rate.tif")
    keys = {"rain_rate": folder / "rate.tif", "frequency_ghz": 23, "fade_margin_db": 35}
    seconds, _ = timed(lambda: radioclim.make_map("hop_length", grid, **keys).values.compute())
    show("`hop_length` in a million cells, not written", f"{seconds:.1f} s", "", "3 s")
    start = random.uniform((52, 21), (55, 27), (10_000, 2))
    ends = np.c_[start, start + random.uniform(-0.1, 0.1, start.shape)]
    links = pd.DataFrame(ends, columns=["lat1", "lon1", "lat2", "lon2"])
    links.assign(frequency_ghz=random.uniform(7, 80, len(links)), fade_margin_db=40).to_csv(
        folder / "l.csv", index=False
    )
    text = f"[grid]\nregion = {BOX}\n[[links]]\npath = 'l.csv'\nrain_rate = 'rate.tif'\n"
    (folder / "links.toml").write_text(text)
    _row(
        "A register of 10,000 links",
        measure.radioclim("build", folder / "links.toml", "--out", folder / "links"),
        "10 s",
    )


def _reading(folder: Path) -> None:
    path = folder / "long.csv"
    records = measure.weather(1000, EUROPE, 10_000).sort_values("time", kind="stable")
    codes, times = pd.factorize(records["time"])
    records.assign(time=times.strftime("%Y-%m-%dT%H:%MZ")[codes]).to_csv(path, index=False)
    peer, ours = (
        measure.median_of_three(partial(measure.python, "-c", f"{code}({str(path)!r})"))
        for code in ("import pandas; pandas.read_csv", "import radioclim; radioclim.read")
    )
    _row(
        f"Reading ten million rows: {ours.seconds / peer.seconds:.1f} times `pandas.read_csv`",
        ours,
        "3 times, 3 GB",
    )


def _growth(folder: Path) -> None:
    measure.weather(10_000, EUROPE).to_csv(folder / "europe.csv", index=False)
    for cells, size, budget in (
        ("2.5", 1580, ""),
        ("25", 500, "5 min, 3 GB; 11 times the row above"),
    ):
        keys = ["--region", EUROPE, f"resolution_m={size}", "--out", folder / cells]
        _row(
            f"Refractivity, 10,000 stations to {cells} million cells",
            measure.radioclim("map", "refractivity", folder / "europe.csv", *keys),
            budget,
        )
    for years, budget in ((1, "2 GB"), (10, "2 GB; 11 times the row above")):
        measure.weather(18, LITHUANIA, 8760 * years).to_parquet(folder / "years.parquet")
        keys = [
            "--region",
            "Lithuania",
            "percent=1",
            "route=fields",
            "--out",
            folder / f"{years} years",
        ]
        job = f"Refractivity exceeded 1 %, Lithuania at 1 km, {8760 * years:,} hours"
        _row(job, measure.radioclim("map", "refractivity", folder / "years.parquet", *keys), budget)


def _dense(folder: Path) -> None:
    """Five stations take no time, so what they cost is the loading."""
    runs, errors = {}, {}
    for count in (5, 5000, 50_000):
        measure.weather(count, LITHUANIA).to_csv(folder / "dense.csv", index=False)
        keys = ["--region", "Lithuania", "--write", "tif", "--out", folder / "dense", "--force"]
        command = partial(measure.radioclim, "map", "refractivity", folder / "dense.csv", *keys)
        runs[count] = measure.median_of_three(command)
        entry = json.loads((folder / "dense" / "manifest.json").read_text("utf-8"))["maps"]
        errors[count] = entry["refractivity"]["cross_validation"]
    ratio = (runs[50_000].seconds - runs[5].seconds) / (runs[5000].seconds - runs[5].seconds)
    jobs = {n: f"{n:,} stations in Lithuania, RMSE {errors[n]['rmse']:.3f}" for n in (5000, 50_000)}
    _row(jobs[5000], runs[5000], "")
    _row(
        f"{jobs[50_000]}: {ratio:.1f} times as long, loading aside", runs[50_000], "12 times, 2 GB"
    )


def _labelled(folder: Path) -> None:
    measure.weather(18, LITHUANIA, 8760).to_parquet(folder / "year.parquet")
    run = measure.python("-c", LABELLED, folder / "year.parquet", folder / "labelled")
    _row("The same for 8,760 hours, step by step in xarray", run, "2 GB")


def _side_by_side(folder: Path) -> None:
    """`memory_gb` keeps a build to one process, and at this size changes nothing else."""
    measure.weather(100, LITHUANIA).to_csv(folder / "air.csv", index=False)
    text = "[grid]\nregion = 'Lithuania'\n[[source]]\npath = 'air.csv'\n[[map]]\n"
    text += f"quantity = 'gas_attenuation'\nfrequency_ghz = {list(range(10, 90, 5))}\n"
    (folder / "gas.toml").write_text(text)
    command = partial(measure.radioclim, "build", folder / "gas.toml", "--out", folder / "gas")
    one = measure.median_of_three(partial(command, "--force", "--memory-gb", 20))
    two = measure.median_of_three(partial(command, "--force"))
    _row("Sixteen maps of gas attenuation, in one process", one, "")
    _row(f"The same side by side: {one.seconds / two.seconds:.1f} times as fast", two, "")


def run(folder: Path, full: bool) -> None:
    heading("Job", "Time", "Peak memory", "Budget")
    for job in (_small, _side_by_side, _links, _reading, _growth, _labelled, _dense):
        job(folder)
