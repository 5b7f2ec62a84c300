"""A field gridded over a background, by arithmetic."""

import numpy as np
import pytest

from radioclim.core.points import Points
from radioclim.engine.background import Departure
from radioclim.gridding.surface import predict_each
from support import stations


@pytest.mark.parametrize("times", [1, 1500])
def test_stations_that_lie_above_the_background_raise_it_by_as_much_in_any_rows(times):
    def known(points):
        return (300 + 10 * np.sin(5 * points.longitude))[:, None]

    gauges, cells = Points.of(stations(12)), Points.of(stations(40, seed=1))
    above = np.linspace(2, 3, times)
    fields = predict_each({"n": Departure(gauges, known(gauges) + above, "kriging", known)}, cells)
    np.testing.assert_allclose(fields(slice(17, 35))["n"], known(cells)[17:35] + above, atol=1e-3)
