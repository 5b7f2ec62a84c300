"""Coverage by P.1812 on a real terrain: its accuracy, its speed beside pycraf, and large networks.

It needs RADIOCLIM_SHARED. PYCRAF_PYTHON may name a Python that has pycraf, and otherwise one is
installed. A thousand transmitters are run over a smaller area, unless `--full` is given.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from affine import Affine
from pyproj import Geod, Transformer
from rasterio.warp import Resampling, reproject
from scipy.ndimage import map_coordinates

import measure
import radioclim as rc
from measure import heading, show
from radioclim_models import terrain

BOX = [-118.33, 34.24, -117.97, 34.40]
MAST = {"longitude": -118.15, "latitude": 34.32}
RADIO = {"frequency_ghz": 0.8, "tx_height_m": 30, "rx_height_m": 1.5}
KEYS = RADIO | {"propagation": "p1812", "power_dbm": 50, "threshold_dbm": -100}
TO_UTM = Transformer.from_crs(4326, 32611, always_xy=True)


def loss_map(dem: Path, threads: int, box: list[float] = BOX, **keys: float):
    grid = rc.make_grid(box, resolution_m=30, elevation=dem)
    layer = rc.make_map("coverage", grid, transmitters=[MAST], profile_step_m=30, **KEYS, **keys)
    return layer.parts["loss"].compute(num_workers=threads)


def straight_loss(heights: np.ndarray, transform: Affine, x: float, y: float) -> float:
    """By `terrain.p1812`, on a profile that pyproj and SciPy take along the geodesic."""
    start, end = (MAST["longitude"], MAST["latitude"]), TO_UTM.transform(x, y, direction="INVERSE")
    metres = Geod(ellps="WGS84").inv(*start, *end)[2]
    count = max(int(np.ceil(metres / 30)), 2) + 1
    line = Geod(ellps="WGS84").npts(*start, *end, count, initial_idx=0, terminus_idx=0)
    column, row = ~transform @ TO_UTM.transform(*np.transpose(line))
    profile = map_coordinates(heights, [row - 0.5, column - 0.5], order=1, mode="nearest")
    km = np.linspace(0, metres / 1000, count)
    return terrain.p1812(km, profile, *RADIO.values(), *start[::-1], *end[::-1], 45, 320)


def accuracy(dem: Path) -> None:
    loss = loss_map(dem, os.cpu_count(), delta_n=45, n0=320).to_series().dropna()
    loss = loss.sample(300, random_state=0)
    with rasterio.open(dem) as file:
        heights, transform = file.read(1).astype(float), file.transform
    errors = np.abs(loss - [straight_loss(heights, transform, x, y) for y, x in loss.index])
    heading("The map against a straight profile", "Median", "Nine in ten", "Worst")
    show("300 random cells, dB", *(f"{e:.4f}" for e in np.percentile(errors, [50, 90, 100])))


def write_srtm(dem: Path, folder: Path) -> None:
    """The same terrain in the tiles that pycraf reads."""
    with rasterio.open(dem) as file:
        for west in (119, 118):
            tile, step = np.zeros((3601, 3601), np.int16), 1 / 3600
            transform = Affine(step, 0, -west - step / 2, 0, -step, 35 + step / 2)
            keys = {"dst_crs": "EPSG:4326", "resampling": Resampling.bilinear, "dst_nodata": 0}
            reproject(rasterio.band(file, 1), tile, dst_transform=transform, **keys)
            tile.astype(">i2").tofile(folder / f"N34W{west}.hgt")


def pycraf_python(folder: Path) -> str:
    if given := os.environ.get("PYCRAF_PYTHON"):
        return given
    subprocess.run([sys.executable, "-m", "venv", folder / "pycraf"], check=True)
    subprocess.run([folder / "pycraf/bin/pip", "install", "-q", "pycraf==2.1.0"], check=True)
    return str(folder / "pycraf/bin/python")


def beside_pycraf(dem: Path, folder: Path) -> None:
    """Each has made a small map first, so neither pays for loading or compiling."""
    write_srtm(dem, folder)
    width = (BOX[2] - BOX[0]) * np.cos(np.radians(MAST["latitude"]))
    script = [pycraf_python(folder), Path(__file__).with_name("pycraf_map.py"), folder]
    loss_map(dem, 1, [-118.16, 34.31, -118.14, 34.33])
    heading("Cells a second", "radioclim", "pycraf", "Ratio", "Ratio by processor time")
    for threads in sorted({1, os.cpu_count()}):
        numbers = map(str, (*MAST.values(), width, BOX[3] - BOX[1], threads))
        printed = subprocess.run([*script, *numbers], check=True, capture_output=True).stdout
        cells, *seconds = map(float, printed.split()[-3:])
        theirs = cells / np.array(seconds)
        start = np.array([time.process_time(), time.perf_counter()])
        cells = int(np.isfinite(loss_map(dem, threads)).sum())
        ours = cells / ([time.process_time(), time.perf_counter()] - start)
        ratios = (f"{ratio:.1f}" for ratio in (ours / theirs)[::-1])
        show(f"{threads} of the cores", f"{ours[1]:,.0f}", f"{theirs[1]:,.0f}", *ratios)


def write_wide_terrain(dem: Path, path: Path, side: int = 5200) -> Path:
    """The real one, mirrored until it is 156 km wide."""
    with rasterio.open(dem) as file:
        heights, profile = file.read(1), file.profile
    heights = np.pad(heights, [(0, side - size) for size in heights.shape], "reflect")
    moved = Affine(30, 0, 422_000, 0, -30, 4_000_000)
    keys = {"width": side, "height": side, "transform": moved, "tiled": True}
    with rasterio.open(
        path, "w", **profile | keys | {"blockxsize": 256, "blockysize": 256}
    ) as file:
        file.write(heights, 1)
    return path


def network(
    folder: Path, dem: Path, box: list[float], masts: list[float], count: int
) -> measure.Run:
    """The whole command with all its files, for transmitters scattered over the box `masts`."""
    places = np.random.default_rng(0).uniform(masts[:2], masts[2:], (count, 2))
    pd.DataFrame(places, columns=["longitude", "latitude"]).to_csv(folder / "tx.csv", index=False)
    keys = KEYS | {"transmitters": folder / "tx.csv", "range_km": 30}
    keys |= {"elevation": dem, "resolution_m": 100}
    options = ["--region", ",".join(map(str, box)), "--out", folder / "out", "--force"]
    return measure.radioclim("map", "coverage", *options, *(f"{k}={v}" for k, v in keys.items()))


def networks(dem: Path, folder: Path, full: bool) -> None:
    wide = write_wide_terrain(dem, folder / "wide.tif")
    # Every transmitter of the wide area has its whole circle within it.
    areas = {
        "33 × 18 km": (dem, BOX, BOX, (10, 100, 1000)),
        "150 × 150 km": (
            *(wide, [-117.83, 34.77, -116.17, 36.12], [-117.5, 35.04, -116.5, 35.85]),
            (10, 100, 1000) if full else (10, 100),
        ),
    }
    heading("Range 30 km, cells of 100 m", "Transmitters", "Seconds", "Processor seconds", "GB")
    for name, (*area, counts) in areas.items():
        for count in counts:
            run = network(folder, *area, count)
            seconds = f"{run.seconds:.0f}", f"{run.seconds * run.cores:.0f}"
            show(name, count, *seconds, f"{run.peak_gb:.2f}")


def run(folder: Path, full: bool) -> None:
    if (outside := measure.outside()) is None:
        print("\nThe terrain benchmark needs RADIOCLIM_SHARED.")
        return
    dem = outside / "terrain" / "big_tujunga_30m.tif"
    accuracy(dem)
    beside_pycraf(dem, folder)
    networks(dem, folder, full)
