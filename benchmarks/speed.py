"""radioclim beside the peer script and ITU-Rpy. A slow peer runs on a sample, and is scaled."""

import shutil
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
import rioxarray  # noqa: F401
from scipy.spatial import KDTree

import measure
import radioclim
from measure import heading, show, timed
from radioclim.gridding.tiles import map_cells
from radioclim_models import gas, humidity, rain_rate

#: A million cells of 500 m.
BOX = [20.4, 51.0, 27.6, 55.55]
PEER = Path(__file__).with_name("peer.py")
MILLION = 1_000_000
#: Its seconds, and its peak memory in GB.
Peer = tuple[float, float]


def _agree(difference: float, most: float, units: str) -> str:
    if not difference <= most:
        raise AssertionError(f"the answers differ by {difference} {units}")
    return f"{difference:.2g} {units}"


def _template(folder: Path, region: object, resolution_m: int) -> Path:
    grid = radioclim.make_grid(region, resolution_m=resolution_m)
    inputs = {"elevation_m": grid.terrain}
    heights = map_cells(
        grid, lambda points, _: {"h": points.elevation_m[:, None]}, {"h": None}, inputs
    )
    heights["h"].rio.write_nodata(np.nan).rio.to_raster(folder / "terrain.tif")
    return folder / "terrain.tif"


def _peer(folder: Path, records: pd.DataFrame, terrain: Path, stride: int, *percent: float) -> Peer:
    records.to_parquet(folder / "peer.parquet")
    run = measure.python(
        PEER, folder / "peer.parquet", terrain, folder / "peer.tif", stride, *percent
    )
    return run.seconds + (stride - 1) * float(run.output), run.peak_gb


def _difference(folder: Path, out: str) -> str:
    """Of a series, the value exceeded 1 % of the time is compared, unweighted as the peer's is."""
    with (
        rasterio.open(folder / "peer.tif") as peer,
        rasterio.open(folder / out / "refractivity.tif") as ours,
    ):
        difference = peer.read(1) - np.quantile(ours.read(), 0.99, axis=0)
    return _agree(np.sqrt(np.nanmean(difference**2)), 0.5, "N-units RMS")


def _in_rounds(
    peer: Callable[[], Peer], *ours: Callable[[], measure.Run], full: bool
) -> list[list[tuple[Peer, measure.Run]]]:
    """For each of ours, pairs of runs. A machine's speed drifts, so the two take turns."""
    rounds = [(peer(), [run() for run in ours]) for _ in range(1 if full else 5)]
    return [[(theirs, own[n]) for theirs, own in rounds] for n in range(len(ours))]


def _row(job: str, pairs: list[tuple[Peer, measure.Run]], target: int, difference: str) -> None:
    """The round with the median ratio, and the range of all."""
    pairs = sorted(pairs, key=lambda pair: pair[0][0] / pair[1].seconds)
    ratios = [peer[0] / ours.seconds for peer, ours in pairs]
    (peer, ours), cores = pairs[len(pairs) // 2], np.median([run.cores for _, run in pairs])
    show(
        job,
        f"{peer[0]:,.0f} s, {peer[1]:.2f} GB",
        f"{ours.seconds:.1f} s, {ours.peak_gb:.2f} GB, {cores:.2f} cores",
        f"{np.median(ratios):.0f}× ({ratios[0]:.0f}–{ratios[-1]:.0f})",
        f"{target}×",
        difference,
    )


def _instant(folder: Path, full: bool) -> None:
    records = measure.weather(500, BOX)
    records.to_csv(folder / "instant.csv", index=False)
    peer = partial(_peer, folder, records, _template(folder, BOX, 500), 1 if full else 10)
    jobs = {
        "GeoTIFF only": (["uncertainty=false", "--write", "tif"], 30),
        "every file": (["uncertainty=false"], 20),
        "every file and standard errors": ([], 10),
    }
    keys = ["refractivity", folder / "instant.csv", "--region", BOX, "resolution_m=500", "--force"]
    ours = (
        partial(measure.radioclim, "map", *keys, *more, "--out", folder / name)
        for name, (more, _) in jobs.items()
    )
    for name, pairs in zip(jobs, _in_rounds(peer, *ours, full=full), strict=True):
        job = f"Refractivity, 500 stations to a million cells, {name}"
        _row(job, pairs, jobs[name][1], _difference(folder, name))


def _year(folder: Path, source: Path, full: bool) -> None:
    records = radioclim.read(source).drop(columns=["rain_mm", "rain_period_min"])
    records["dew_point_c"] = humidity.dew_point(
        records["temperature_c"].to_numpy(), records["humidity_pct"].to_numpy()
    )
    stride = 1 if full else 25
    peer = partial(_peer, folder, records, _template(folder, "Lithuania", 1000), stride, 1)
    keys = ["--region", "Lithuania", "resolution_m=1000", "route=fields"]
    keys += ["uncertainty=false", "--write", "tif", "--force"]
    command = partial(measure.radioclim, "map", "refractivity")
    ours = partial(command, source, *keys, "percent=1", "--out", folder / "year")
    (pairs,) = _in_rounds(peer, ours, full=full)
    # The answers are compared on the hours that the peer has gridded.
    records[records["time"].isin(records["time"].unique()[::stride])].to_parquet(
        folder / "same.parquet"
    )
    command(folder / "same.parquet", *keys, "statistic=series", "--out", folder / "same")
    _row(
        "Refractivity exceeded 1 %, Lithuania's hourly year at 1 km, GeoTIFF only",
        pairs,
        120,
        _difference(folder, "same"),
    )


def _model_row(
    job: str, peer_s: float, ours_s: float, target: int, error: float, most: float
) -> None:
    show(
        job,
        f"{peer_s:,.0f} s",
        f"{ours_s:.2f} s",
        f"{peer_s / ours_s:,.0f}×",
        f"{target:,}×",
        _agree(100 * error, most, "%"),
    )


def _gases() -> None:
    from itur.models import itu676

    t, P, rho = (
        np.random.default_rng(0).uniform((-20, 850, 1), (35, 1040, 20), (MILLION, 3)).T.copy()
    )
    n, T = 20_000, t + 273.15
    peer_s, peer = timed(
        lambda: itu676.gamma_exact(23, (P - rho * T / 216.7)[:n], rho[:n], T[:n]).value
    )
    for job, model, target in (
        ("P.676 line by line", gas.total_p676, 30),
        ("P.676 fitted at one frequency", gas.fitted_p676, 300),
    ):
        ours_s, ours = timed(lambda model=model: model(23, t, P, rho), 3)
        _model_row(
            f"{job}, a million cells",
            peer_s * MILLION / n,
            ours_s,
            target,
            np.abs(ours[:n] / peer - 1).max(),
            0.05,
        )


def _p837() -> None:
    from itur.models import itu837, itu1510

    latitude, longitude = np.random.default_rng(0).uniform((45, 5), (60, 30), (200, 2)).T
    itu837.rainfall_rate(50, 20, 0.1)  # Its first call loads its maps.
    peer_s, peer = timed(
        lambda: [
            itu837.rainfall_rate(*site, 0.1).value for site in zip(latitude, longitude, strict=True)
        ]
    )
    maps, months = getattr(itu837, "__model").instance, range(1, 13)
    mm = np.stack([maps.Mt(latitude, longitude, month) for month in months], axis=1)
    t = (
        np.stack(
            [itu1510.surface_month_mean_temperature(latitude, longitude, m).value for m in months],
            axis=1,
        )
        - 273.15
    )
    mm, t = (np.tile(field, (MILLION // 200, 1)).astype("f4") for field in (mm, t))
    ours_s, ours = timed(lambda: rain_rate.p837(mm, t, 0.1), 3)
    _model_row(
        "P.837 from monthly fields, a million cells",
        peer_s * MILLION / 200,
        ours_s,
        4000,
        np.abs(ours[:200] / peer - 1).max(),
        0.1,
    )


def _inverse_distance(folder: Path, count: int, cell_m: int) -> None:
    import geopandas as gpd

    records, grid = measure.weather(count, BOX), radioclim.make_grid(BOX, resolution_m=cell_m)
    # radioclim takes stations within 20 m for one site, where gdal_grid would weigh each.
    plane = np.column_stack(grid.from_degrees(records["longitude"], records["latitude"]))
    records = records.drop(KDTree(plane).query_pairs(25, output_type="ndarray")[:, 1])
    records.to_csv(folder / "points.csv", index=False)
    points = gpd.points_from_xy(
        *grid.from_degrees(records["longitude"], records["latitude"]), crs=grid.crs
    )
    (folder / "points.gpkg").unlink(missing_ok=True)
    gpd.GeoDataFrame(records[["temperature_c"]], geometry=points).to_file(
        folder / "points.gpkg", VERSION="1.3"
    )
    west, south, east, north = grid.bounds
    options = f"-q -a invdist -zfield temperature_c -txe {west} {east} -tye {north} {south}"
    options += f" -tr {cell_m} {cell_m} -ot Float32"
    peer_s, _ = timed(
        lambda: subprocess.run(
            ["gdal_grid", *options.split(), folder / "points.gpkg", folder / "idw.tif"], check=True
        )
    )
    keys = ["variable=temperature_c", "interpolation=idw", "uncertainty=false", "--write", "tif"]
    keys += [f"resolution_m={cell_m}"]
    ours = measure.radioclim(
        "map", "field", folder / "points.csv", *keys, "--region", BOX, "--out", folder / "idw"
    )
    with (
        rasterio.open(folder / "idw.tif") as peer,
        rasterio.open(folder / "idw" / "field.tif") as own,
    ):
        difference = _agree(np.nanmax(np.abs(peer.read() - own.read())), 0.05, "°C")
    show(
        f"Inverse distance by `gdal_grid`, {count:,} stations to cells of {cell_m} m",
        f"{peer_s:.1f} s",
        f"{ours.seconds:.1f} s",
        f"{peer_s / ours.seconds:.2f}×",
        "0.67×" if peer_s >= 10 else "",
        difference,
    )


def run(folder: Path, full: bool) -> None:
    heading("Job", "Peer", "radioclim", "Ratio", "Target", "Difference")
    _instant(folder, full)
    if outside := measure.outside():
        _year(folder, outside / "lithuania-2022", full)
    _gases()
    _p837()
    if shutil.which("gdal_grid"):
        _inverse_distance(folder, 500, 500)
        _inverse_distance(folder, 40_000, 200)
