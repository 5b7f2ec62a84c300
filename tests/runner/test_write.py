"""`write` decides which files there are, and changes no number."""

import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import xarray as xr

import radioclim
from support import cells, cli, hashes, is_whole, manifest, refusal, small_workflow, stations

ALWAYS = {"manifest.json", "rejected.csv"}


def of_maps(*endings):
    return {f"{name}.{ending}" for name in ("rate", "loss") for ending in endings}


FILES = {
    "tif": of_maps("tif"),
    "nc": of_maps("nc"),
    "gpkg": of_maps("gpkg") | {"region.gpkg"},
    "png": of_maps("png"),
    "qgis": of_maps("tif", "qml") | {"project.qgz"},
    "report": {"report.html"},
    "viewer": {"viewer.html"},
}


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    folder = tmp_path_factory.mktemp("usual")
    return radioclim.build(small_workflow(folder, write=None), folder / "out").folder


def numbers(folder):
    keys = ("statistics", "stations", "cross_validation")
    return [[entry[key] for key in keys] for entry in manifest(folder)["maps"].values()]


def test_the_default_is_all_but_pdf_and_svg(usual):
    assert set(hashes(usual)) == ALWAYS.union(*FILES.values())


@pytest.mark.parametrize("kind", FILES)
def test_each_kind_alone_gives_its_files_and_the_same_numbers(kind, usual, tmp_path):
    out = tmp_path / "out"
    printed = cli("build", small_workflow(tmp_path), "--out", out, "--write", kind).stdout
    assert set(hashes(out)) == FILES[kind] | ALWAYS == {*manifest(out)["files"], "manifest.json"}
    assert numbers(out) == numbers(usual)
    assert all((out / line).exists() for line in printed.splitlines()[2:])
    if kind == "nc":
        with xr.open_dataset(out / "loss.nc") as maps:
            np.testing.assert_array_equal(maps["loss"], cells(usual / "loss.tif"))
    if kind == "report":
        assert (out / "report.html").read_text("utf-8").count("data:image/png") >= 2
    if kind == "qgis":
        project = zipfile.ZipFile(out / "project.qgz").read("project.qgs").decode()
        assert set(re.findall(r"<datasource>\./([^<|]+)", project)) == of_maps("tif")


@pytest.mark.parametrize("dated", [False, True])
def test_a_change_of_kinds_adds_and_removes_files(tmp_path, dated):
    workflow = small_workflow(tmp_path, '[run]\nwrite = ["tif", "nc", "qgis"]')

    def build(**keys):
        result = radioclim.build(workflow, tmp_path / "out", dated=dated, **keys)
        assert is_whole(result.folder)
        return result.built, set(hashes(result.folder)) - ALWAYS

    assert build() == (["rate", "loss"], FILES["qgis"] | FILES["nc"])
    assert build(write=["tif"]) == ([], FILES["tif"])
    assert build(write="gpkg") == (["rate", "loss"], FILES["gpkg"])
    assert build(write="gpkg") == ([], FILES["gpkg"])


def test_a_map_is_made_from_a_stored_one_that_has_no_geopackage(usual, tmp_path):
    workflow, out = small_workflow(tmp_path), tmp_path / "out"
    radioclim.build(workflow, out, write=["tif"], only="rate")
    assert radioclim.build(workflow, out, write=["tif"]).built == ["loss"]
    assert numbers(out) == numbers(usual)


def test_a_map_that_another_command_left_keeps_its_files(tmp_path):
    keys = "rain_attenuation", "rain_rate=40", "frequency_ghz=38", "--region=MT", "--out", tmp_path
    cli("map", *keys, "name=a", "--write", "nc")
    cli("map", *keys, "name=b", "--write", "qgis,report", "--write", "viewer")
    assert {name for name in hashes(tmp_path) if name[1] == "."} == {"a.nc", "b.tif", "b.qml"}
    assert list(manifest(tmp_path)["maps"]) == ["b", "a"]


def test_geotiffs_alone_load_no_library_of_another_kind(tmp_path):
    script = (
        "import sys, radioclim; radioclim.build(sys.argv[1], 'out', write=['tif'])\n"
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    command = [sys.executable, "-c", script, small_workflow(tmp_path)]
    loaded = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)
    unwanted = {"matplotlib", "PIL", "netCDF4", "geopandas", "pyogrio", "contourpy"}
    assert unwanted & set(loaded.stdout.split()) == set()


def test_the_python_call_takes_the_kinds(grid, tmp_path):
    loss = radioclim.make_map("rain_attenuation", grid, rain_rate=40, frequency_ghz=38, name="a")
    assert radioclim.write(loss, grid, tmp_path, write=["nc"]) == tmp_path / "a.nc"
    assert (list(hashes(tmp_path)), loss.path) == (["a.nc"], None)
    with pytest.raises(radioclim.InputError, match="only `build` makes"):
        radioclim.write(loss, grid, tmp_path, write=["report"])


@pytest.mark.parametrize(
    ("kinds", "words"), [("tiff", "Did you mean 'tif'"), (",", "at least one")]
)
def test_an_unknown_kind_is_refused(tmp_path, kinds, words):
    assert words in refusal("build", small_workflow(tmp_path), "--write", kinds)


@pytest.mark.parametrize("quiet", [[], ["--quiet"]])
def test_a_warning_that_maps_share_takes_two_lines(tmp_path, quiet):
    air = stations(3, temperature_c=[14.0, 15, 16], dew_point_c=8.0, pressure_hpa=1000.0)
    air.to_csv(tmp_path / "air.csv", index=False)
    keys = ["frequency_ghz=[11,23,38]", "resolution_m=20000", "--write", "tif", *quiet]
    said = cli("map", "gas_attenuation", tmp_path / "air.csv", *keys, "--out", tmp_path / "out")
    lines = [line for line in said.stderr.splitlines() if "only 3 stations" in line]
    assert [line.split(": ")[1] for line in lines] == [
        "gas_attenuation_11ghz",
        "gas_attenuation_23ghz, gas_attenuation_38ghz",
    ]
    assert "error" not in said.stdout.replace(str(tmp_path), "")
