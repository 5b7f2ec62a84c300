"""Files of transmitters as people have them. Each expected value is plain arithmetic."""

import geopandas as gpd
import pytest
import shapely
from pyproj import Transformer
from pytest import approx

import radioclim
from radioclim.quantities.links.transmitters import transmitters_of
from radioclim.runner.maps import parse_maps

KEYS = {"quantity": "coverage", "frequency_ghz": 10, "threshold_dbm": -90}
KEYS |= {"power_dbm": 30, "tx_height_m": 25}
OWN = ["tx_height_m", "power_dbm", "tx_gain_dbi", "losses_db"]


@pytest.fixture
def read(tmp_path):
    def transmitters(names="", *rows, **keys):
        lines = [f"Site,Lat,Lon,{names}", *(f"T{n},55°12′N,24°E,{r}" for n, r in enumerate(rows))]
        (tmp_path / "tx.csv").write_text("\n".join([*lines, ""]), "utf-8")
        found = transmitters_of(parse_maps([KEYS | {"transmitters": "tx.csv"} | keys], tmp_path)[0])
        return found.table, list(found.notes), found.details

    return transmitters


@pytest.mark.parametrize(
    ("names", "row", "keys", "expected"),
    [
        ("Height (ft),Power (W),Gain (dBd),Feeder loss", "100,10,10,2", {}, [30.48, 40, 12.15, 2]),
        ("Ground height,Tower height,Antenna height", "120,60,40", {}, [40, 30, 0, 0]),
        ("EIRP (dBW),Tx loss", "20,3", {"tx_gain_dbi": 9}, [25, 50, 0, 0]),
        ("EIRP (dBW),Dish gain", "20,3", {}, [25, 50, 0, 0]),
        ("ERP (kW),Power (W)", "1,10", {}, [25, 62.15, 0, 0]),
        ("ERP (kW),Power (W)", "1,10", {"tx_gain_dbi": 9}, [25, 40, 9, 0]),
        ("ERP (kW),Power (W),Gain", "1,10,7", {}, [25, 40, 7, 0]),
        ("Frequency (MHz),Rx gain", "10900,30", {}, [25, 30, 0, 0]),
    ],
)
def test_units_and_synonyms(read, names, row, keys, expected):
    sites, notes, _ = read(names, row, **keys)
    assert sites.loc[0, ["latitude", "longitude", *OWN]].tolist() == approx([55.2, 24, *expected])
    assert notes == []


@pytest.mark.parametrize(
    ("names", "rows", "keys", "error"),
    [
        ("height", ["0", "-1"], {}, "height '-1' is not from 0 to 25000 m"),
        ("height", ["25000", "25001"], {}, "height '25001' is not from 0 to 25000 m"),
        ("height", ["10", ""], {"tx_height_m": None}, "it has no `tx_height_m`"),
        ("gain", ["10", ""], {}, "it has no `tx_gain_dbi`"),
        ("loss", ["1", ""], {}, "it has no `losses_db`"),
        ("eirp_dbm", ["50", ""], {}, "eirp_dbm is empty"),
        ("cable loss,filter loss", ["1,1", "1,"], {"losses_db": 2}, "a loss is empty"),
    ],
)
def test_a_bad_row_is_left_out_and_named(read, names, rows, keys, error):
    sites, notes, details = read(names, *rows, **keys)
    assert sites["name"].tolist() == ["T0"]
    assert f"left out 1 transmitter: 'T1' ({error}" in notes[-1].text
    assert details["reading"]["rejected"][0]["row"] == 2


def test_a_key_serves_an_empty_cell_and_says_so(read):
    sites, notes, details = read("gain", "10", "", tx_gain_dbi=6)
    assert sites["tx_gain_dbi"].tolist() == [10, 6]
    assert ["tx_gain_dbi = 6 is taken for 1 transmitter" in note.text for note in notes] == [True]
    assert "tx_height_m = 25 is taken for 2" in details["reading"]["defaults"][0]


@pytest.mark.parametrize(
    ("name", "cell", "words"),
    [
        ("Height ASL", 200, "looks like tx_height_m"),
        ("Attenuator", 3, "looks like other_losses_db"),
        ("Frequency (MHz)", 11_100, "over 10 % away for 1 transmitter"),
        ("Frequency (MHz)", 8900, "over 10 % away for 1 transmitter"),
    ],
)
def test_an_unused_column_that_matters_is_a_warning(read, name, cell, words):
    assert [words in note.text for note in read(name, cell)[1]] == [True]


def test_a_file_with_no_usable_transmitter_is_refused(read):
    with pytest.raises(radioclim.InputError, match=r"no transmitter can be used.*tx_height_m"):
        read("owner", "me", tx_height_m=None)


def test_the_files_keys_stand_beside_it_or_with_it(read, tmp_path):
    x, y = Transformer.from_crs(4326, 32634, always_xy=True).transform(24, 55.2)
    (tmp_path / "utm.csv").write_text(f"Masts\n\nEasting,Northing,h\n{x},{y},70\n")
    sites = read(transmitters="utm.csv", crs=32634, columns={"tx_height_ft": "h"})[0]
    assert sites.iloc[0, :4].tolist() == ["Transmitter 1", approx(55.2), approx(24), approx(21.336)]
    for layer, east in (("built", 24), ("planned", 25)):
        points = [shapely.Point(east, 55), None]
        gpd.GeoDataFrame(geometry=points, crs=4326).to_file(tmp_path / "tx.gpkg", layer=layer)
    sites, notes, _ = read(transmitters={"path": "tx.gpkg", "layer": "planned"})
    assert sites["longitude"].tolist() == [25]
    assert "it has no point" in notes[0].text
