"""A raster's values rounded to a few significant digits, and packed small enough for a page.

`script/cells.js` undoes each step. The browser's own inflate would pack a little tighter, but it is
asynchronous, and a place's values are to be on the page as soon as it has loaded.
"""

import base64
import math
from typing import NamedTuple, Self

import numpy as np

#: Each strip of this many rows is packed by itself, so that reading one cell unpacks little.
STRIP_ROWS = 64
_BLOCK = 16
#: Where values reach down to zero, those this many decades below the largest count as zero.
_DECADES = 9


class Decimals(NamedTuple):
    """Numbers the decimals of `digits` digits from 10^`exponent` upwards, so that near is near.

    Code 0 is no value, and 1 is zero. A negative value has the negative of its size's code.
    """

    digits: int
    exponent: int

    @classmethod
    def between(cls, low: float, high: float, digits: int) -> Self:
        largest = max(abs(low), abs(high)) or 1
        smallest = min(abs(low), abs(high)) if low * high > 0 else 0
        return cls(digits, math.floor(math.log10(max(smallest, largest / 10**_DECADES))))

    def codes(self, values: np.ndarray) -> np.ndarray:
        first, size = 10 ** (self.digits - 1), np.abs(values, dtype=float)
        is_coded = np.isfinite(size) & (size >= 10.0**self.exponent)
        size = size[is_coded]
        decade = np.floor(np.log10(size)).astype(int).clip(self.exponent) - self.exponent
        scales = first / 10.0 ** (self.exponent + np.arange(decade.max(initial=0) + 1))
        rank = decade * 9 * first + np.rint(size * scales[decade]) - first
        codes = np.isfinite(values).astype(np.int32)
        codes[is_coded] = np.copysign(rank + 2, values[is_coded])
        return codes


def pack(codes: np.ndarray) -> str:
    """A strip of codes as base64: the bit width of each block of 16, then the blocks' bit planes.

    Each code is first replaced by how far it lies off the plane through its three neighbours to
    the north and west, which on a smooth map takes two or three bits.
    """
    zero = np.int32(0)
    residuals = np.diff(np.diff(codes, axis=0, prepend=zero), axis=1, prepend=zero).ravel()
    folded = ((residuals << 1) ^ (residuals >> 31)).view(np.uint32)  # 0, −1, 1, … as 0, 1, 2, …
    blocks = np.pad(folded, (0, -len(folded) % _BLOCK)).reshape(-1, _BLOCK)
    widths = np.frexp(blocks.max(axis=1))[1]
    starts, planes = np.cumsum(widths) - widths, np.empty(widths.sum(), "<u2")
    for bit in range(widths.max()):
        wide = np.flatnonzero(widths > bit)
        bits = (blocks[wide] & np.uint32(1 << bit)) != 0
        planes[starts[wide] + bit] = np.packbits(bits, bitorder="little").view("<u2")
    return base64.b64encode(widths.astype(np.uint8).tobytes() + planes.tobytes()).decode()
