"""The script that radioclim replaces: PyKrige, ITU-Rpy and rasterio, written fairly.

It uses PyKrige's C backend with a fixed variogram, in pieces that fit in memory. It kriges
temperature, dew point and sea-level pressure, and takes the heights from the same terrain.

    python benchmarks/peer.py RECORDS.parquet TEMPLATE.tif OUT.tif STRIDE [PERCENT]

The template holds the terrain on the map's grid. With PERCENT, every STRIDE-th time is gridded;
without it, every STRIDE-th cell. It prints the seconds of the part that STRIDE shortens.
"""

import sys
import time

import numpy as np
import pandas as pd
import rasterio
from itur.models import itu453
from pykrige import OrdinaryKriging
from pyproj import Transformer

FIELDS = ("temperature_c", "dew_point_c", "sea_level_pressure_hpa")
VARIOGRAM = {"psill": 1.0, "range": 1.5e6, "nugget": 0.01}


def krige(stations: pd.DataFrame, name: str, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    known = stations.dropna(subset=name)
    model = OrdinaryKriging(known["x"], known["y"], known[name], "exponential", VARIOGRAM)
    pieces = np.array_split(np.arange(len(x)), len(x) // 100_000 + 1)
    return np.concatenate([model.execute("points", x[i], y[i], backend="C")[0] for i in pieces])


def refractivity(stations: pd.DataFrame, x: np.ndarray, y: np.ndarray, h: np.ndarray) -> np.ndarray:
    t, dew, reduced = (krige(stations, name, x, y) for name in FIELDS)
    P = reduced * (1 - 0.0065 * h / (t + 273.15 + 0.0065 * h)) ** 5.257
    e = itu453.saturation_vapour_pressure(np.minimum(dew, t), P).value
    return (itu453.radio_refractive_index(P - e, e, t + 273.15).value - 1) * 1e6


def main(records: str, template: str, out: str, stride: str, percent: str | None = None) -> None:
    table = pd.read_parquet(records)
    with rasterio.open(template) as file:
        heights, profile = file.read(1), file.profile
    onto = Transformer.from_crs(4326, profile["crs"], always_xy=True)
    table["x"], table["y"] = onto.transform(table["longitude"], table["latitude"])
    rows, columns = (i[:: 1 if percent else int(stride)] for i in np.nonzero(np.isfinite(heights)))
    x, y = profile["transform"] @ (columns + 0.5, rows + 0.5)
    times = list(table.groupby("time"))[:: int(stride) if percent else 1]

    start = time.perf_counter()
    maps = [
        refractivity(stations, x, y, heights[rows, columns]).astype("f4") for _, stations in times
    ]
    values = np.quantile(maps, 1 - float(percent) / 100, axis=0) if percent else maps[0]
    print(time.perf_counter() - start)

    result = np.full_like(heights, np.nan)
    result[rows, columns] = values
    with rasterio.open(out, "w", **profile) as file:
        file.write(result, 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
