"""The Lithuanian example from end to end, and the input that must be refused."""

import subprocess
import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from itur.models import itu838
from rio_cogeo import cog_validate

import radioclim
from support import cells, cli, manifest, refusal, stations

MAPS = ("rain_rate", "rain_38ghz", "refractivity")


def test_rain_rate_has_the_papers_mean(lithuania):
    # Tamošiūnaitė et al. (2010), Table 3: 44 towns with a mean of 60.23 mm/h.
    towns = gpd.read_file(lithuania / "rain_rate_paper.gpkg", layer="stations")
    assert len(towns) == 44
    assert towns["value"].mean() == pytest.approx(60.23, abs=0.005)
    assert np.nanmean(cells(lithuania / "rain_rate_paper.tif")) == pytest.approx(60.23, abs=1)


def test_the_default_rain_rate_is_near_the_gauges_and_owns_its_error(lithuania):
    # The country's 18 hourly gauges of 2022 give 27 mm/h, and ITU's map 26 to 27.
    rate, error = cells(lithuania / "rain_rate.tif"), cells(lithuania / "rain_rate_stderr.tif")
    assert np.nanmean(rate) == pytest.approx(27, abs=1.5)
    assert np.nanmean(error / rate) == pytest.approx(0.31, abs=0.02)
    report = (lithuania / "report.html").read_text("utf-8")
    assert "What each station gave" in report and "factor of <b>2.7</b>" in report
    assert manifest(lithuania)["maps"]["rain_rate"]["warnings"] == []


def test_stations_are_table_3(lithuania, shared):
    table = pd.read_csv(shared / "reference" / "rain_rate.lithuania.csv")
    printed = table[table["source"].str.contains("Table 3")]["expected"]
    towns = gpd.read_file(lithuania / "rain_rate_paper.gpkg", layer="stations")
    np.testing.assert_allclose(np.sort(towns["value"]), np.sort(printed), atol=0.011)


def test_attenuation_is_itu_rpys_in_every_cell(lithuania):
    rate, gamma = cells(lithuania / "rain_rate.tif"), cells(lithuania / "rain_38ghz.tif")
    expected = itu838.rain_specific_attenuation(rate.astype(float), 38, 0, 0).value
    np.testing.assert_allclose(gamma, expected, atol=1e-4)


def test_isolines_lie_on_their_values(lithuania):
    lines = gpd.read_file(lithuania / "rain_rate.gpkg", layer="isolines")
    middles = lines.interpolate(0.5, normalized=True)
    with rasterio.open(lithuania / "rain_rate.tif") as file:
        found = np.ravel(list(file.sample(zip(middles.x, middles.y, strict=True))))
    assert len(lines) > 3
    assert np.nanmax(np.abs(found - lines["value"])) < 0.05


def test_an_instant_is_called_a_snapshot(lithuania):
    assert "snapshot at 2018-11-02 12:00" in manifest(lithuania)["maps"]["refractivity"]["title"]


def test_manifest_has_the_promised_keys(lithuania):
    found = manifest(lithuania)
    entry = found["maps"]["rain_rate"]
    assert (found["format"], len(found["inputs"])) == (1, 2)
    assert (entry["units"], entry["method"], entry["stations"]) == ("mm/h", "calibrated", 44)
    assert entry["cross_validation"].keys() == {"rmse", "bias", "rmse_on_terrain"}
    assert {path.name for path in lithuania.glob("[!.]*")} == {*found["files"], "manifest.json"}


def assert_standard_files(folder, name):
    assert cog_validate(folder / f"{name}.tif", strict=True) == (True, [], [])
    CheckSuite().load_all_available_checkers()
    report = folder.parent / f"{folder.name}_{name}.txt"
    passed, failed = ComplianceChecker.run_checker(
        str(folder / f"{name}.nc"), ["cf:1.8"], 0, "normal", output_filename=str(report)
    )
    assert passed and not failed, report.read_text()
    with (
        rasterio.open(folder / f"{name}.tif") as tif,
        rasterio.open(f"netcdf:{folder / name}.nc:{name}") as netcdf,
    ):
        assert netcdf.crs == tif.crs
        assert netcdf.transform.almost_equals(tif.transform, 1e-9)
        np.testing.assert_array_equal(netcdf.read(), tif.read())


@pytest.mark.parametrize("name", MAPS)
def test_files_meet_their_standards(lithuania, name):
    assert_standard_files(lithuania, name)


@pytest.mark.parametrize(
    "keys",
    [
        ["resolution_deg=0.01", "by=season"],
        ["crs=EPSG:3035", "resolution_m=5000", "by=hour"],
        ["crs=EPSG:2236", "resolution_m=9000", "statistic=series"],
        ["crs=EPSG:5070", "resolution_m=9000", "by=month"],
    ],
)
def test_stacks_on_other_grids_meet_them_too(inputs, tmp_path, keys):
    source, region = inputs / "florida_day.csv", inputs / "florida.geojson"
    out, keys = tmp_path / "out", [*keys, "--write=tif,nc"]
    cli("map", "refractivity", source, "--region", region, "--out", out, "uncertainty=false", *keys)
    assert_standard_files(out, "refractivity")


def test_netcdf_has_the_gridded_inputs(lithuania):
    with xr.open_dataset(lithuania / "refractivity.nc") as data:
        assert {"temperature_c", "dew_point_c", "pressure_hpa"} <= set(data)
        assert data["x"].dtype == np.float64


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["refractivity", "--region", "Portugal"], "no station is in or near Portugal"),
        (["refractivity", "--region", "Lithuana"], "Lithuania"),
        (
            [
                "refractivity",
                "--region",
                "LT",
                "columns.latitude=longitude",
                "columns.longitude=latitude",
            ],
            "swapped",
        ),
        (["field", "variable=rain_mm"], "no source has rain_mm"),
        (["refractivity", "interpolaton=idw"], "Did you mean 'interpolation'"),
        (["gas_attenuation", "frequency_ghz=5000"], "outside the range"),
        (["refractivity", "--region", "LT", "resolution_m=0.01"], "too large"),
        (["refractivity", "percent=1"], "needs a series"),
        (["rain_rate"], "no station near the region has rain"),
        (["refractivity", "name=../escape"], "cannot name a file"),
    ],
)
def test_faulty_input_gets_one_message(inputs, tmp_path, arguments, words):
    quantity, *keys = arguments
    assert words in refusal(
        "map", quantity, inputs / "lithuania_synop.csv", *keys, "--out", tmp_path
    )
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[[map]]\nquantity = "refractivty"', "Did you mean 'refractivity'"),
        ("[grid]\nresolution = 5", "Did you mean 'resolution_m'"),
        ("[[map]\n", "not valid TOML"),
        ('[[map]]\nquantity = "refractivity"', "needs station records"),
        ('[[map]]\nname = "a"\nquantity = "specific_attenuation"\nmaps = ["a"]', "circle"),
    ],
)
def test_a_faulty_workflow_is_refused_before_any_work(tmp_path, text, words):
    (tmp_path / "w.toml").write_text(text)
    message = refusal("build", tmp_path / "w.toml", "--out", tmp_path / "out")
    assert "w.toml" in message
    assert words in message
    assert not (tmp_path / "out").exists()


def test_a_list_makes_one_map_each(tmp_path):
    keys = ["rain_rate=30", "frequency_ghz=23,38", "percent=0.01,", "resolution_m=20000"]
    cli("map", "rain_attenuation", *keys, "--region", "LT", "--out", tmp_path, "--write=tif")
    assert list(manifest(tmp_path)["maps"]) == [
        f"rain_attenuation_{f}ghz_0.01pct" for f in (23, 38)
    ]


def test_init_copies_an_example_and_overwrites_nothing(tmp_path):
    cli("init", tmp_path, "--example", "czechia")
    built = radioclim.build(
        tmp_path / "workflow.toml", tmp_path / "out", only="refractivity", write="tif"
    )
    assert built.manifest["maps"]["refractivity"]["cross_validation"]["rmse"] <= 3.5
    assert "exists already" in refusal("init", tmp_path)


def test_the_stages_can_be_called_alone(inputs, lithuania):
    records, rejected = radioclim.check(radioclim.read(inputs / "lithuania_summer_rain.csv"))
    grid = radioclim.make_grid("Lithuania", crs=3346, resolution_m=1000)
    rate = radioclim.make_map("rain_rate", grid, records)
    gamma = radioclim.make_map("rain_attenuation", grid, rain_rate=rate, frequency_ghz=38)
    assert rejected.empty
    assert gamma.values.chunks
    assert gamma.values.rio.crs == "EPSG:3346"
    np.testing.assert_array_equal(gamma.values, cells(lithuania / "rain_38ghz.tif"))


def test_write_gives_a_geotiff(grid, tmp_path):
    layer = radioclim.make_map("field", grid, stations(value=2.0), variable="value")
    assert np.nanmean(cells(radioclim.write(layer, grid, tmp_path))) == 2


def test_help_loads_no_heavy_library():
    code = "import sys, radioclim.cli; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
