"""Each stated limit lets its own number pass, and refuses one more."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import radioclim
from radioclim.readers.features import read_features
from radioclim.runner.maps import parse_maps
from radioclim.runner.workflow import load_workflow
from radioclim.workflow import features
from support import BOX, refusal

LOSS = {"quantity": "rain_attenuation", "rain_rate": 30, "frequency_ghz": 38}
KEYS = features.FeatureKeys()


@pytest.mark.parametrize(("key", "most"), [("frequency_ghz", 200), ("isolines", 5000)])
def test_the_length_of_a_list(tmp_path, key, most):
    assert parse_maps([LOSS | {key: list(range(1, most + 1))}], tmp_path)
    with pytest.raises(radioclim.InputError, match=f"{key}: .* the limit is {most:,}"):
        parse_maps([LOSS | {key: list(range(1, most + 2))}], tmp_path)


def test_the_number_of_percentages_and_maps(tmp_path):
    with pytest.raises(radioclim.InputError, match="percent: the list has 201 values"):
        parse_maps([LOSS | {"percent": [n / 10 for n in range(1, 202)]}], tmp_path)
    tables = [LOSS | {"name": f"m{n}", "frequency_ghz": list(range(1, 201))} for n in range(10)]
    assert len(parse_maps(tables, tmp_path)) == 2000
    with pytest.raises(radioclim.InputError, match="more maps than the limit of 2,000"):
        parse_maps([*tables, LOSS], tmp_path)


@pytest.mark.parametrize(("noun", "most"), [("link", 500_000), ("transmitter", 20_000)])
def test_a_long_file_is_refused_unparsed(tmp_path, noun, most):
    path = tmp_path / "rows.csv"
    path.write_text("lat,lon\n" + "1,2\n" * (most + 150) + ",\n" * 9)
    features.check_count_quickly(path, KEYS, noun)
    path.write_text("1,2\n" * (most + 151))
    coverage = 'quantity = "coverage", frequency_ghz = 9, threshold_dbm = -90, transmitters'
    table = "links = [{ rain_rate = 35, path" if noun == "link" else f"map = [{{ {coverage}"
    (tmp_path / "w.toml").write_text(f'grid.region = {BOX}\n{table} = "rows.csv" }}]')
    message = refusal("build", tmp_path / "w.toml", "--out", tmp_path / "out")
    assert f"limit of {most:,} {noun}s" in message


def test_rows_are_counted_exactly(tmp_path, monkeypatch):
    monkeypatch.setitem(features.MOST, "transmitter", 2)
    (path := tmp_path / "tx.csv").write_text("lat,lon\n" + "1,2\n" * 2)
    assert len(read_features(path, KEYS, "transmitter").table) == 2
    path.write_text("lat,lon\n" + "1,2\n" * 3)
    with pytest.raises(radioclim.InputError, match="limit of 2 transmitters"):
        read_features(path, KEYS, "transmitter")
    gpd.GeoSeries([shapely.Point(1, 2)] * 3, crs=4326).to_file(path := tmp_path / "tx.gpkg")
    with pytest.raises(radioclim.InputError, match="limit of 2 transmitters"):
        features.check_count_quickly(path, KEYS, "transmitter")
    table = {"quantity": "coverage", "frequency_ghz": 9, "threshold_dbm": -90}
    with pytest.raises(radioclim.InputError, match="limit of 2 transmitters"):
        parse_maps([table | {"transmitters": [{"latitude": 1, "longitude": 2}] * 3}], tmp_path)


def test_the_size_of_a_register(tmp_path):
    with (path := tmp_path / "links.xlsx").open("wb") as file:
        file.truncate(500 * 2**20)
        assert features.within_size(path) == path
        file.truncate(500 * 2**20 + 1)
    with pytest.raises(radioclim.InputError, match="limit of 500 MB"):
        features.within_size(path)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("percent = 0,01", "no decimal comma: write 0.01"),
        ("percent = [0,01, 0,1]", "write 0.01"),
        ("grid = { resolution_deg = 0,5 }", "write 0.5"),
        ("title = Rain # was = 0,5", "Text needs quotes"),
        ('title = "open', "Text needs quotes"),
    ],
)
def test_a_decimal_comma_is_named(tmp_path, line, words):
    (tmp_path / "w.toml").write_text(f"# A map\n{line}")
    with pytest.raises(radioclim.InputError, match=words):
        load_workflow(tmp_path / "w.toml")


@pytest.mark.parametrize("name", ["sites.csv.gz", "sites.xlsx"])
def test_a_long_packed_file_is_refused_unparsed(tmp_path, monkeypatch, name):
    table = pd.DataFrame({"latitude": range(400)})
    (table.to_excel if name.endswith("xlsx") else table.to_csv)(tmp_path / name)
    features.check_count_quickly(tmp_path / name, KEYS, "transmitter")
    monkeypatch.setitem(features.MOST, "transmitter", 100)
    with pytest.raises(radioclim.InputError, match="limit of 100 transmitters"):
        features.check_count_quickly(tmp_path / name, KEYS, "transmitter")
