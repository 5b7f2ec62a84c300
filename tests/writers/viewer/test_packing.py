"""The digits that the viewer keeps, and its table of the projection, without a browser."""

import numpy as np
import pytest

import radioclim
from radioclim.writers.viewer.lattice import projection_table
from radioclim.writers.viewer.packing import Decimals, pack


def test_codes_count_the_decimals_in_order():
    # With three digits from 0.1, each decade has the 900 numbers 100 to 999, and 0.100 is code 2.
    values = np.float32([np.nan, 0, 0.01, 0.1, 0.1014, 0.9996, 1, 27.44, -27.46])
    assert Decimals(3, -1).codes(values).tolist() == [0, 1, 1, 2, 3, 902, 902, 1976, -1977]


@pytest.mark.parametrize(
    ("low", "high", "exponent"), [(25, 290, 1), (-300, -0.5, -1), (0, 50, -8), (-5, 2, -9)]
)
def test_the_smallest_value_keeps_its_digits(low, high, exponent):
    assert Decimals.between(low, high, 4).exponent == exponent


def test_a_smooth_map_takes_a_few_bits_a_cell():
    y, x = np.mgrid[:64, :1000]
    codes = Decimals(4, 2).codes(300 + 30 * np.sin(x / 100) * np.cos(y / 70))
    assert 6 * len(pack(codes)) / codes.size < 3


def test_the_table_stops_short_of_a_tear_in_the_projection():
    grid = radioclim.make_grid([170, -47, 179.9, -35], crs=3857, resolution_m=20_000)
    assert projection_table(grid, (168, -49, 180, -33))["box"] == [168, -49, 180, -33]
    assert projection_table(grid, (168, -49, 182, -33))["box"] == [170, -47, 179.9, -35]
