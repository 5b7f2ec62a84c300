"""A surface's sites, gaps and left-out values, against plain kriging."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from radioclim.core.points import Points
from radioclim.gridding import Surface, surface
from support import stations
from textbook import geocentric_km, kriged, left_out

NOISE = np.random.default_rng(4).normal(0, 0.2, 20)
TABLE = stations(20, value=lambda t: np.sin(2 * t["longitude"]) - t["elevation_m"] / 99 + NOISE)
XYZ = geocentric_km(TABLE["longitude"], TABLE["latitude"])
HEIGHTS, VALUES = TABLE["elevation_m"].to_numpy(), TABLE["value"].to_numpy()


def fitted(table, *method):
    return Surface(Points.of(table), table.filter(like="value").to_numpy(), *method)


def test_a_station_without_values_is_predicted_like_any_place():
    values = np.where(np.arange(20) == 3, np.nan, VALUES)
    fit, terrain = fitted(TABLE.assign(value=values)), HEIGHTS + np.linspace(-90, 300, 20)
    assert fit.uses_height
    expected = left_out(fit.basis, XYZ, HEIGHTS, values, terrain)[0]
    assert_allclose(fit.left_out(terrain)[:, 0], expected, atol=1e-4)
    variance = left_out(fit.basis, XYZ, HEIGHTS, values)[1] + 0 * values
    assert_allclose(fit.left_out_variance(), variance, rtol=1e-4)
    places = stations(9, seed=5)
    at = geocentric_km(places["longitude"], places["latitude"]), places["elevation_m"].to_numpy()
    value, variance = kriged(fit.basis, XYZ, HEIGHTS, values, *at)
    assert_allclose(fit.predict(Points.of(places))[:, 0], value, atol=1e-4)
    assert_allclose(fit.variance(Points.of(places)), variance, rtol=1e-4)


def test_twins_are_one_site_with_their_mean_value_and_height():
    twin = TABLE[:1].assign(value=VALUES[0] + 0.4, elevation_m=HEIGHTS[0] + 30, value_2=np.nan)
    table = pd.concat([TABLE.assign(value_2=VALUES), twin])
    fit, first = fitted(table), np.arange(20) == 0
    for column, values in enumerate([VALUES + 0.2 * first, VALUES]):
        expected = left_out(fit.basis, XYZ, HEIGHTS + 15 * first, values, HEIGHTS)[0]
        found = fit.left_out(np.r_[HEIGHTS, HEIGHTS[0]])[:, column]
        assert_allclose(found, np.r_[expected, expected[0]], atol=1e-4)


@pytest.mark.parametrize(("metres", "told"), [(19, 9), (21, 3)])
def test_stations_within_twenty_metres_do_not_vouch_for_each_other(metres, told):
    table = stations(3, longitude=23, latitude=[54, 54 + metres / 111_305, 55], value=[1.0, 3, 9])
    assert fitted(table, "idw").left_out(np.zeros(3))[0, 0] == pytest.approx(told, abs=1e-4)


def test_a_fit_describes_itself():
    fit = fitted(TABLE.assign(value=VALUES + 2 * NOISE, value_2=VALUES + 3 * NOISE[::-1]))
    nugget = fit.basis.nugget
    assert nugget > 0.05
    assert fit.describe() == {
        "method": "kriging",
        "height_drift": True,
        "range_km": round(fit.basis.range_km, 1),
        "nugget_share": round(1 - 1 / (1 + nugget), 4),
        "local": False,
    }
    assert fitted(TABLE, "idw").describe() == {
        "method": "idw",
        "height_drift": False,
        "local": False,
    }
    spline = fitted(TABLE, "spline")
    assert spline.basis.is_spline
    assert "range_km" not in spline.describe()


@pytest.mark.parametrize(("most", "local"), [(20, False), (19, True)])
def test_only_a_large_network_is_kriged_locally(monkeypatch, most, local):
    monkeypatch.setattr(surface, "MOST_GLOBAL", most)
    assert fitted(TABLE).describe()["local"] == local
