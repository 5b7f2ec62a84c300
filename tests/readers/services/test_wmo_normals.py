import pytest

import made_up_services as made
import radioclim


@pytest.fixture
def folder(tmp_path):
    sites = [
        made.site(1001, -33.5, -70.25, 520, PRCP=[-99.9, *range(2, 13)], MNVP=9),
        made.site(1002, 54.5, -3.5, 80, e0615=[-9999.9, 88888.8, *range(3, 13)], e0594=-2),
    ]
    for path, body in made.normals_files(sites).items():
        (tmp_path / path.rpartition("/")[2]).write_bytes(body)
    return tmp_path


def first_months(records, station, *columns):
    rows = records[records["station"].str.contains(station)]
    return (
        rows[["latitude", "longitude", "elevation_m", *columns]][:2].fillna(-1).to_numpy().tolist()
    )


def test_the_files_of_1991_to_2020_are_joined_by_station(folder):
    records = radioclim.read([folder / "*PRCP.csv", folder / "*MNVP.csv"])
    assert first_months(records, "1001", "rain_mm", "vapour_pressure_hpa") == [
        [-33.5, -70.25, 520, -1, 9],
        [-33.5, -70.25, 520, 2, 9],
    ]


def test_those_of_1961_to_1990_take_their_places_from_the_list(folder):
    records = radioclim.read(folder / "*.DAT")
    assert first_months(records, "1002", "rain_mm", "dew_point_c") == [
        [54.5, -3.5, 80, -1, -2],
        [54.5, -3.5, 80, 0, -2],
    ]


def test_the_real_files_are_read_whatever_their_slips(outside):
    new = radioclim.read(outside / "services" / made.NEW / "wmo_normals_9120_PRCP.csv")
    assert new["station"].nunique() > 6100
    old = radioclim.read(outside / "services" / made.OLD).groupby("station").first()
    # Lodwar is listed at 3° 07′ N, 35° 37′ E and 515 m.
    assert old.loc["1KN63612", "latitude":"elevation_m"].tolist() == [3.1167, 35.6167, 515]
