"""Maps that feed others, and records of several kinds in one build."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import radioclim
from radioclim.workflow.maps import parse_maps
from support import series, small_workflow, stations

HOURS = pd.date_range("2021-07-01", "2021-08-01", freq="h", tz="UTC")


def test_the_error_of_a_sum_does_not_depend_on_its_order(tmp_path):
    more = """
[[map]]
name = "small"
quantity = "rain_attenuation"
rain_rate = "rate"
frequency_ghz = 38
method = "tn101"
"""
    for name, order in (("a", ["small", "loss"]), ("b", ["loss", "small"])):
        more += f'[[map]]\nname = "{name}"\nquantity = "specific_attenuation"\nmaps = {order}\n'
    # A wider region, so that both maps have a value at every station.
    workflow = small_workflow(tmp_path, more)
    workflow.write_text(workflow.read_text().replace("[22, 54, 25, 55]", "[21, 53, 26, 56]"))
    maps = radioclim.build(workflow, tmp_path / "out").manifest["maps"]
    a, b, *terms = (maps[name]["cross_validation"]["rmse"] for name in ("a", "b", "small", "loss"))
    assert a == pytest.approx(b)
    assert a == pytest.approx(np.hypot(*terms), rel=1e-3)


def test_a_label_must_fit_the_map_under_it(grid):
    radio = {"frequency_ghz": 38}
    vertical = radioclim.make_map(
        "rain_attenuation", grid, rain_rate=30, percent=0.01, polarisation="vertical", **radio
    )
    mean = radioclim.make_map(
        "field", grid, series(HOURS, rain_rate_mm_h=0.1), variable="rain_rate_mm_h"
    )
    for quantity, keys, words in (
        (
            "terrestrial_fade",
            {"rain_attenuation": vertical, "method": "ccir", "length_km": 5},
            "polarisation",
        ),
        ("specific_attenuation", {"maps": [vertical], "percent": 1}, "not 1 %"),
        ("specific_attenuation", {"maps": [-3, 1]}, "negative"),
        ("rain_attenuation", {"rain_rate": mean, "percent": 0.01}, "not a value exceeded"),
    ):
        with pytest.raises(radioclim.InputError, match=words):
            radioclim.make_map(quantity, grid, **radio, **keys)


def test_a_list_of_percentages_feeds_the_next_map(tmp_path):
    uses = {"rain_rate": "r", "frequency_ghz": 38, "percent": [0.01, 0.1]}
    tables = [
        {"name": "r", "quantity": "rain_rate", "percent": [0.01, 0.1]},
        {"quantity": "rain_attenuation", **uses},
        {"quantity": "terrestrial_fade", "length_km": 5, **uses},
    ]
    sources = [spec.depends_on() for spec in parse_maps(tables, tmp_path)[2:]]
    assert sources == [["r_0.01pct"], ["r_0.1pct"], ["r_0.01pct"], ["r_0.01pct"]]


def test_measured_and_published_rates_join(grid):
    wet = series(HOURS, rain_mm=lambda t: 2.0 * (t["hour"] % 10 == 0))
    first = wet["station"] == "S00"
    wet = wet.assign(rain_rate_mm_h=wet["rain_mm"].where(first), rain_mm=wet["rain_mm"].mask(first))
    table = stations(1, 5, station="book", rain_rate_mm_h=3.0, integration_min=60, percent=5)
    keys = {"method": "gauge", "percent": 5, "conversion": "none"}
    assert sorted(
        radioclim.make_map("rain_rate", grid, pd.concat([wet, table]), **keys).stations["value"]
    ) == pytest.approx([2] * 8 + [3])
    july = radioclim.make_map("rain_rate", grid, wet, period="2021-07", by="month", **keys)
    assert july.values["month"].to_numpy().tolist() == [7]


def test_nights_that_few_stations_report_still_count(grid):
    records = series(HOURS[:-1], count=18, value=lambda t: 1.0 * (t["hour"] % 24 < 12))
    by_day = records["value"] == 1
    mixed = records[by_day | (records["station"] < "S04")]
    assert radioclim.make_map(
        "field", grid, mixed, variable="value"
    ).values.mean() == pytest.approx(0.5)
    assert any(
        "not that of the whole day" in text
        for text in radioclim.make_map("field", grid, records[by_day], variable="value").warnings
    )


def test_a_time_between_reports_is_interpolated_and_says_so(grid):
    records = series(HOURS[::6], temperature_c=lambda t: t["hour"] / 30)
    layer = radioclim.make_map(
        "field", grid, records, variable="temperature_c", time="2021-07-01T09:00Z"
    )
    assert layer.values.mean() == pytest.approx(0.3)
    assert any("3 hours from that time" in text for text in layer.warnings)


def test_outlines_that_are_cut_at_the_antimeridian(tmp_path):
    halves = [shapely.box(178, -19, 180, -16), shapely.box(-180, -19, -178, -16)]
    gpd.GeoSeries(halves, crs=4326).to_file(tmp_path / "halves.gpkg")
    (tmp_path / "w.toml").write_text(
        '[grid]\nregion = "halves.gpkg"\nresolution_deg = 0.5\n[zones]\npath = "halves.gpkg"\n'
        '[[map]]\nquantity = "specific_attenuation"\nmaps = [1]\n'
    )
    assert radioclim.build(tmp_path / "w.toml", tmp_path / "out").manifest["grid"]["shape"] == [
        6,
        8,
    ]
    assert pd.read_csv(tmp_path / "out" / "zones.csv")["cells"].tolist() == [24, 24]
