"""The value exceeded in neighbouring cells, whose columns are screened before they are ordered."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from radioclim.statistics.exceedance import exceeded

TIMES = 2000


def neighbours(scatter):
    """The same weather, at unlike heights and with some of each cell's own."""
    random = np.random.default_rng(0)
    weather, heights = random.normal(size=TIMES), random.normal(size=(16, 1))
    return weather + 5 * heights + scatter * random.normal(size=(16, TIMES))


@pytest.mark.parametrize("percent", [0.01, 1, 5.03, 50, 99])
@pytest.mark.parametrize("scatter", [0, 0.05, 3])
@pytest.mark.parametrize("decimals", [0, 9], ids=["ties", "no ties"])
def test_it_is_numpys_quantile(percent, scatter, decimals):
    values = neighbours(scatter).round(decimals)
    expected = np.quantile(values, 1 - percent / 100, axis=1)
    assert_allclose(exceeded(values, percent), expected, atol=1e-9)


@pytest.mark.parametrize("scatter", [0, 0.05])
def test_with_weights_it_is_what_a_whole_sort_gives(scatter):
    values = neighbours(scatter)
    # The peaks are light, so that the value lies as deep in the order as it can.
    weights = np.where(values[0] > np.quantile(values[0], 0.9), 0.3, 1.0)
    weights /= weights.mean()
    expected = []
    for row in values:
        order = np.argsort(-row)
        middles = np.cumsum(weights[order]) - weights[order] / 2
        expected.append(np.interp(0.01 * (TIMES - 1) + 0.5, middles, row[order]))
    assert_allclose(exceeded(values, 1, weights), expected, atol=1e-9)


@pytest.mark.parametrize("weights", [None, np.linspace(1, 2, TIMES)])
@pytest.mark.parametrize("row", [3, 8])
@pytest.mark.parametrize("when", [np.argmin, np.argmax])
def test_a_gap_at_any_time_empties_its_own_cell(weights, row, when):
    values = neighbours(0.05)
    expected = exceeded(values, 1, weights)
    values[row, when(values[row])] = expected[row] = np.nan
    assert_array_equal(exceeded(values, 1, weights), expected)


def test_a_peak_of_one_cell_alone_counts():
    values = neighbours(0)
    values[3, np.argsort(values[3])[:40]] = 100  # 2 % of the time.
    assert exceeded(values, 1)[3] == 100
