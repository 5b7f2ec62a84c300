"""A build opened in real QGIS and in Chromium, after its folder has moved."""

import json
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from matplotlib import colors, image

import radioclim
from support import cells, cli, manifest, series, small_workflow

MARKUP = "<b>Šiauliai & Co</b> $x^$ [% 1 + 1 %] $CURRENT_DATE"
MORE = """
[zones]
path = "zones.gpkg"

[[source]]
path = "air.csv"

[[map]]
quantity = "field"
title = "<b>Šiauliai & Co</b> $x^$ [% 1 + 1 %] $CURRENT_DATE"
variable = "temperature_c"
by = "hour"

[[map]]
quantity = "coverage"
frequency_ghz = 10
power_dbm = 60
threshold_dbm = -80
transmitters = { name = "=1+1", latitude = 54.5, longitude = 23.5, tx_height_m = 200 }

[[links]]
path = "register.csv"
rain_rate = "rate"
"""
SYSTEM_PYTHON = "/usr/bin/python3"
needs_qgis = pytest.mark.skipif(
    not Path("/usr/lib/python3/dist-packages/qgis").is_dir(), reason="QGIS is not installed"
)
pytestmark = pytest.mark.xdist_group("opening")


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("opening")
    air = series(
        pd.date_range("2020-01-01", periods=6, freq="8h", tz="UTC"),
        temperature_c=lambda t: t["longitude"] + t["hour"] / 9,
    )
    air["station"] = ("air" + air["station"]).replace({"airS00": MARKUP, "airS01": "=1+1"})
    air.loc[6, "temperature_c"] = 99
    air.to_csv(folder / "air.csv", index=False)
    boxes = [shapely.box(22, 54, 23.5, 55), shapely.box(23.5, 54, 25, 55)]
    gpd.GeoDataFrame({"name": [MARKUP, "=1+1"]}, geometry=boxes, crs=4326).to_file(
        folder / "zones.gpkg"
    )
    (folder / "register.csv").write_text(
        f"name,lat1,lon1,lat2,lon2,frequency_ghz,fade_margin_db\n{MARKUP},54.2,23,54.3,23.1,18,40\n",
        "utf-8",
    )
    workflow = small_workflow(folder, MORE, head=f"title = '{MARKUP}'", write=None)
    workflow.write_text(
        workflow.read_text("utf-8").replace(
            "resolution_m = 10000", "resolution_m = 2000\ncrs = 3346"
        ),
        "utf-8",
    )
    return radioclim.build(workflow, folder / "out").folder.rename(folder / "moved here")


def qgis(*arguments):
    script = Path(__file__).with_name("in_qgis.py")
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    run = subprocess.run(
        [SYSTEM_PYTHON, script, *arguments], capture_output=True, text=True, env=environment
    )
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout.splitlines()[-1])


def assert_placed(layer, tif):
    x, y, value = layer["sample"]
    with rasterio.open(tif) as file:
        assert layer["extent"] == pytest.approx(list(file.bounds))
        assert value == pytest.approx(next(file.sample([(x, y)]))[0], nan_ok=True)


@needs_qgis
def test_the_project_opens_in_qgis(build, tmp_path):
    seen, maps = qgis("open", build, tmp_path / "render.png"), manifest(build)["maps"]
    styles = {
        raster["file"]: raster["style"] for entry in maps.values() for raster in entry["rasters"]
    }
    assert (seen["title"], seen["crs"], seen["messages"]) == (MARKUP, "EPSG:3346", [])
    assert seen["groups"] == [entry["title"] for entry in maps.values()]
    for layer in seen["layers"] + seen["alone"]:
        assert (layer["valid"], layer["crs"]) == (True, "EPSG:3346"), layer
        assert str(build) in layer["source"]
        if layer["source"].startswith("NETCDF"):
            assert_placed(layer, build / f"{layer['source'].rpartition(':')[2]}.tif")
        elif layer["source"].endswith(".tif"):
            assert_placed(layer, layer["source"])
            assert [colour for _, colour in layer["legend"]] == styles[Path(layer["source"]).name][
                "colours"
            ]
        else:
            assert layer["features"] > 0
            reach = 30e3 if "region.gpkg" in layer["source"] else 0
            near = shapely.box(360e3, 5970e3, 580e3, 6110e3).buffer(reach, join_style="mitre")
            assert near.contains(shapely.box(*layer["extent"]))
            assert "isolines" not in layer["source"] or layer["label"] == "value"
    shown = [layer for layer in seen["layers"] if layer["shown"] and "legend" in layer]
    assert [Path(layer["source"]).name for layer in shown] == ["rate.tif"]
    assert shown[0]["legend"][0][0].endswith("mm/h")
    pixels = image.imread(tmp_path / "render.png").reshape(-1, 4)[::7]
    assert {colors.to_hex(pixel) for pixel in np.unique(pixels, axis=0)} >= set(
        styles["rate.tif"]["colours"][1:-1]
    )


@needs_qgis
def test_each_map_has_a_print_layout_that_exports(build, tmp_path):
    seen, maps = qgis("print", build, tmp_path), manifest(build)["maps"]
    assert (set(seen["layouts"]), seen["messages"]) == (set(maps), [])
    for name, layout in seen["layouts"].items():
        assert (layout["exported"], layout["shows_all"], layout["html"]) == (True, True, False)
        assert layout["texts"]["title"] == maps[name]["title"]
        assert "GeoNames" in layout["texts"]["credits"]
        assert {"Towns", "Coasts and borders", "Land", name} <= {
            layer.partition(" (")[0] for layer in layout["layers"]
        }
        assert 10 <= layout["segment_km"] <= 20  # 14 to 36 mm for two, at about 1:1,000,000.
    assert seen["layouts"]["field"]["texts"]["title"] == MARKUP
    assert (tmp_path / "rate.pdf").read_bytes().startswith(b"%PDF")
    on_the_map = image.imread(tmp_path / "rate.png")[:, :850].reshape(-1, 4)[::7]
    assert {colors.to_hex(pixel) for pixel in np.unique(on_the_map, axis=0)} >= set(
        maps["rate"]["rasters"][0]["style"]["colours"][1:-1]
    )


@needs_qgis
@pytest.mark.parametrize("task", ["workflow", "points"])
def test_the_processing_script_runs(tmp_path, task):
    script, workflow = (
        cli("qgis-script", tmp_path).stdout.strip(),
        small_workflow(tmp_path, write="qgis"),
    )
    table = pd.read_csv(tmp_path / "rain.csv")
    points = gpd.points_from_xy(table.pop("longitude"), table.pop("latitude"), crs=4326)
    gpd.GeoDataFrame(table, geometry=points).to_file(tmp_path / "points.gpkg")
    keys = {
        "STATIONS": str(tmp_path / "points.gpkg"),
        "QUANTITY": "rain_rate",
        "KEYS": "method=lithuania",
    }
    keys = {"WORKFLOW": str(workflow)} if task == "workflow" else keys
    seen = qgis("script", script, json.dumps(keys | {"OUTPUT": str(tmp_path / "out")}))
    assert seen["ok"], seen
    assert len(seen["loaded"]) == len(manifest(tmp_path / "out")["maps"])
    for layer in seen["loaded"]:
        assert layer["renderer"] == "singlebandpseudocolor"
        assert_placed(layer, layer["source"])


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
@pytest.mark.parametrize("width", [360, 1280])
def test_the_report_in_a_browser(build, width):
    from playwright.sync_api import sync_playwright

    requests, problems = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": width, "height": 800})
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: problems.append(message.text))
        page.goto((build / "report.html").as_uri())
        assert page.inner_text("h1") == MARKUP
        assert page.locator('b:text-is("Šiauliai & Co")').count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert "leaves the method's error out" in page.inner_text("body")
    assert ([url for url in requests if not url.startswith("data:")], problems) == (
        [(build / "report.html").as_uri()],
        [],
    )


def test_zones_and_text_in_the_tables(build):
    zones = pd.read_csv(build / "zones.csv").query("map == 'rate'").set_index("zone")
    rate = cells(build / "rate.tif")
    assert zones.index.tolist() == [MARKUP, "'=1+1"]
    assert (zones["min"].min(), zones["max"].max()) == pytest.approx(
        (np.nanmin(rate), np.nanmax(rate))
    )
    assert np.average(zones["mean"], weights=zones["cells"]) == pytest.approx(
        np.nanmean(rate), rel=1e-4
    )
    assert pd.read_csv(build / "rejected.csv")["station"].tolist() == ["'=1+1"]
    assert {MARKUP, "=1+1"} <= set(gpd.read_file(build / "field.gpkg", layer="stations")["station"])


def test_geopackages_are_version_1_3(build):
    with closing(sqlite3.connect(build / "rate.gpkg")) as database:
        assert database.execute("pragma user_version").fetchone() == (10300,)
