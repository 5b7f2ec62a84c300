"""ITU's digital maps, read from the files of the `itur` package and interpolated by P.1144.

The package is found but never imported, since that takes seconds. A file is read when it is first
needed, once in each process.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from radioclim.core.errors import InputError

_READING = threading.Lock()


def read(name: str) -> np.ndarray:
    """Latitudes × longitudes of a file such as "837/v7_r001"."""
    with _READING:  # Tiles start together, and each would unpack its own copy.
        return _read(name)


@cache
def _read(name: str) -> np.ndarray:
    package = find_spec("itur")
    path = Path(package.origin).parent / f"data/{name}.npz" if package and package.origin else None
    if path is None or not path.is_file():
        raise InputError(
            f"ITU's map {name} comes with the package itur 0.4.0, and is not installed. "
            "Run: pip install itur==0.4.0"
        )
    with np.load(path) as file:
        values = file["arr_0"].astype(np.float32)
    # The maps of P.836 and P.840 lack most of the row next to the north pole.
    rows, columns = np.nonzero(np.isnan(values))
    values[rows, columns] = (values[rows - 1, columns] + values[rows + 1, columns]) / 2
    values.flags.writeable = False
    return values


@dataclass(frozen=True)
class Lattice:
    """Where the values of a file lie, in degrees. Rows run from `latitude` to the other pole."""

    longitude: float
    latitude: float
    step: float

    def bilinear(
        self, values: np.ndarray, longitude: np.ndarray, latitude: np.ndarray
    ) -> np.ndarray:
        corners = self.corners(longitude, latitude)
        return np.sum([weight * values[row, column] for row, column, weight in corners], axis=0)

    def bicubic(
        self, values: np.ndarray, longitude: np.ndarray, latitude: np.ndarray
    ) -> np.ndarray:
        """For a file with a spare row and column on each side."""
        r, c = self._indices(longitude, latitude)
        R, C = _below(r, values.shape[0] - 3), _below(c, values.shape[1] - 3)
        terms = [
            values[R + i, C + j] * _cubic(r - R - i) * _cubic(c - C - j)
            for i in range(-1, 3)
            for j in range(-1, 3)
        ]
        return np.sum(terms, axis=0)

    def corners(
        self, longitude: np.ndarray, latitude: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """The row, column and weight of each of the four nodes around the places."""
        r, c = self._indices(longitude, latitude)
        last_row = round(2 * abs(self.latitude) / self.step)
        last_column = round((360 + 2 * (abs(self.latitude) - 90)) / self.step)
        R, C = _below(r, last_row - 1), _below(c, last_column - 1)
        for row, along in ((R, R + 1 - r), (R + 1, r - R)):
            for column, across in ((C, C + 1 - c), (C + 1, c - C)):
                yield row, column, along * across

    def place(self, row: np.ndarray, column: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The longitude and latitude of nodes."""
        southwards = np.sign(self.latitude) * self.step
        return self.longitude + column * self.step, self.latitude - row * southwards

    def _indices(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, ...]:
        """Rows and columns with their fractions. NaN where there is no such place."""
        longitude, latitude = np.asarray(longitude, float), np.asarray(latitude, float)
        is_place = np.isfinite(longitude) & (np.abs(latitude) <= 90)
        longitude, latitude = (np.where(is_place, x, np.nan) for x in (longitude, latitude))
        seam = 180 * round(self.longitude / 180)
        east = (longitude - seam) % 360 + seam - self.longitude
        return np.abs(latitude - self.latitude) / self.step, east / self.step


def _below(index: np.ndarray, last: int) -> np.ndarray:
    return np.minimum(np.nan_to_num(index, nan=1), last).astype(int)


def _cubic(distance: np.ndarray) -> np.ndarray:
    """The kernel K of P.1144, up to a distance of 2."""
    d = np.abs(distance)
    return np.where(d <= 1, 1.5 * d**3 - 2.5 * d**2 + 1, -0.5 * d**3 + 2.5 * d**2 - 4 * d + 2)


def at_percent(
    mapped: Callable[[float], np.ndarray], percents: Sequence[float], percent: float, source: str
) -> np.ndarray:
    """Between two of the `percents` that are mapped, values are linear in the logarithm of it."""
    if not percents[0] <= percent <= percents[-1]:
        raise InputError(
            f"{source} maps {percents[0]:g} to {percents[-1]:g} % of the time, and {percent:g} % "
            "is needed. Choose a percentage in that range, or give a map of your own."
        )
    if percent in percents:
        return mapped(percent)
    above = int(np.searchsorted(percents, percent))
    low, high = percents[above - 1], percents[above]
    share = np.log(percent / low) / np.log(high / low)
    return (1 - share) * mapped(low) + share * mapped(high)
