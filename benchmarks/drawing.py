"""What the figures, the QGIS project and the viewer add to the Lithuanian example."""

import json
from pathlib import Path

from measure import Run, heading, python, radioclim, show

WORKFLOW = Path(__file__).parents[1] / "workflows" / "lithuania.toml"
NUMBERS = "tif,nc,gpkg"

#: The peer: filled and labelled contours with a colour bar, as Matplotlib's manual draws them.
PLAIN = """
import sys, time, pathlib, rasterio
start = time.process_time()
from matplotlib.figure import Figure
for path in pathlib.Path(sys.argv[1]).glob("*.tif"):
    values = rasterio.open(path).read(1, masked=True)
    figure = Figure((8, 8))
    axes = figure.add_subplot(title=path.stem, aspect=1)
    figure.colorbar(axes.contourf(values, origin="upper"), location="bottom")
    axes.clabel(axes.contour(values, origin="upper", colors="black"))
    figure.savefig(path.with_suffix(".png"), dpi=170)
print(time.process_time() - start)
"""


def processor_seconds(run: Run) -> float:
    return run.seconds * run.cores


def build(out: Path, kinds: str) -> float:
    """The least of three."""
    arguments = ("build", WORKFLOW, "--out", out, "--force", "--write", kinds)
    return min(processor_seconds(radioclim(*arguments)) for _ in range(3))


def run(folder: Path, full: bool) -> None:
    bare = build(folder / "numbers", NUMBERS)
    maps = len(json.loads((folder / "numbers" / "manifest.json").read_text("utf-8"))["maps"])
    rasters = len(list((folder / "numbers").glob("*.tif")))
    plain = min(float(python("-c", PLAIN, folder / "numbers").output) for _ in range(3))
    print(f"\n{maps} maps with {rasters} rasters take {bare:.1f} s of processor time as {NUMBERS}.")
    heading("Added", "Processor time a map, s", "Against plain Matplotlib contours")
    show("Plain Matplotlib contours", f"{plain / maps:.2f}", "1.0")
    for kinds in ("png", "png,qgis,viewer", "pdf,svg"):
        added = build(folder / kinds, f"{NUMBERS},{kinds}") - bare
        show(kinds, f"{added / maps:.2f}", f"{added / plain:.1f}")
