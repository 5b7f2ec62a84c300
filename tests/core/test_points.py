"""Places and distances, against PROJ."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pyproj import Geod

from radioclim.core.points import Points, earth_xyz, east_and_north, from_xyz, middle_of, nearest_km
from textbook import geocentric_km

LONGITUDE = np.array([25.3, -70.7, 179.9, -120.0, 0.0])
LATITUDE = np.array([54.7, -33.4, -17.0, 80.0, 0.0])


def test_places_lie_on_the_wgs84_ellipsoid():
    assert_allclose(earth_xyz(LONGITUDE, LATITUDE), geocentric_km(LONGITUDE, LATITUDE), atol=1e-5)


def test_degrees_come_back_from_geocentric_positions():
    points = from_xyz(geocentric_km(LONGITUDE, LATITUDE))
    assert_allclose([points.longitude, points.latitude], [LONGITUDE, LATITUDE], atol=1e-7)
    assert np.isnan(points.elevation_m).all()


@pytest.mark.parametrize(
    ("longitude", "latitude", "middle"),
    [([24, 24, 24], [54, 54.9, 55], (24, 54.5)), ([179, -178], [-17, -17], (-179.5, -17))],
)
def test_the_middle_is_that_of_the_extent(longitude, latitude, middle):
    assert middle_of(geocentric_km(longitude, latitude)) == pytest.approx(middle, abs=0.06)


@pytest.mark.parametrize(("longitude", "latitude"), [(25.3, 54.7), (-70.7, -33.4)])
def test_east_and_north_are_the_directions_of_a_small_step(longitude, latitude):
    here = geocentric_km([longitude], [latitude])
    steps = geocentric_km([longitude + 1e-5, longitude], [latitude, latitude + 1e-5]) - here
    assert_allclose(east_and_north(here), steps.T / np.linalg.norm(steps, axis=1), atol=1e-6)


def test_the_nearest_station_is_as_far_as_the_geodesic():
    stations = earth_xyz(np.array([179.5, 170.0]), np.array([-17.0, -17.0]))
    metres = Geod(ellps="WGS84").inv(-179.8, -17.4, 179.5, -17)[2]
    found = nearest_km(earth_xyz(np.array([-179.8]), np.array([-17.4])), stations)
    assert found == pytest.approx([metres / 1000], rel=1e-4)


def test_a_table_gives_its_heights_or_none():
    table = pd.DataFrame({"longitude": [24, 25], "latitude": [54, 55]})
    assert np.isnan(Points.of(table).elevation_m).all()
    second = Points.of(table.assign(elevation_m=[10, 20]))[1:]
    assert_array_equal([second.longitude, second.latitude, second.elevation_m], [[25], [55], [20]])
