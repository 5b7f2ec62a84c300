"""An impossible position costs its row, and an impossible height only itself."""

import pytest

import radioclim
from support import stations


@pytest.mark.parametrize(
    ("latitude", "longitude", "height", "is_real"),
    [
        (55, 24, -99.9, False),
        (55, 24, -99, False),
        (55, 24, 9999, False),
        (55, 24, -200, False),
        (31.2, 35.4, -390, True),  # The Dead Sea.
        (32.4, 35.5, -99, True),  # The Jordan valley.
        (46.3, 48, -25, True),  # The Caspian.
        (52, 4.6, -6, True),  # A polder.
    ],
)
def test_heights(latitude, longitude, height, is_real):
    table = stations(1, latitude=latitude, longitude=longitude, elevation_m=height, value=1)
    records, rejected = radioclim.check(table)
    assert records["elevation_m"].dropna().tolist() == [height] * is_real
    assert rejected["value"].tolist() == [height] * (not is_real)


@pytest.mark.parametrize("position", [(0, 0), (0, 24), (55, -790.2), (95, 24)])
def test_a_position_costs_its_row(tmp_path, position):
    table = stations(6, value=1)
    table.loc[2, ["latitude", "longitude"]] = position
    table.to_csv(tmp_path / "a.csv", index=False)
    for given in (table, radioclim.read(tmp_path / "a.csv")):
        records, rejected = radioclim.check(given)
        assert records["latitude"].count() == 5
        assert rejected["station"].tolist() == ["S02"]


def test_the_equator_and_greenwich_are_real():
    table = stations(4, latitude=[0, 0, 1, 5.6], longitude=[0, 1, 2, 0], value=1)
    assert radioclim.check(table)[1].empty
