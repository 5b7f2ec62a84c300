"""The report's first page: which maps it has, what it says of them, and that it is one page."""

import re
import shutil

import geopandas as gpd
import numpy as np
import pytest
import shapely
from itur.models import itu837

import radioclim
from radioclim.writers.opening import _headline_names
from support import cells, small_workflow

MORE = """
[[map]]
name = "second_loss"
quantity = "rain_attenuation"
rain_rate = "rate"
frequency_ghz = 18

[[map]]
name = "hop"
quantity = "hop_length"
rain_rate = "rate"
frequency_ghz = 38
fade_margin_db = 40
reference = "itu"

[[map]]
quantity = "field"
variable = "summer_rain_mm"

[zones]
path = "zones.gpkg"
"""
pytestmark = pytest.mark.xdist_group("report")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder, west = tmp_path_factory.mktemp("report"), 22 + np.arange(12) / 4
    names = [f"County of Strip {n}" for n in range(12)]
    strips = gpd.GeoDataFrame(
        {"name": names}, geometry=shapely.box(west, 54, west + 0.25, 55), crs=4326
    )
    strips.to_file(folder / "zones.gpkg")
    return radioclim.build(small_workflow(folder, MORE, write="tif,report"), folder / "out").folder


def rows(out, table):
    page = (out / "report.html").read_text("utf-8").partition("<section")[0].replace("−", "-")
    body = re.search(rf'(?s)<table class="{table}">.*?</thead>(.*?)</table>', page)[1]
    cells_of = (re.findall(r"(?s)<td.*?>(.*?)</td>", row) for row in body.split("</tr>")[:-1])
    return [[" ".join(re.sub("<.*?>", " ", cell).split()) for cell in row] for row in cells_of]


def numbers(text):
    return [float(number) for number in re.findall(r"[-+]?\d+\.?\d*", text)]


def test_the_first_map_of_each_quantity_has_its_range_and_its_difference_from_itus(out):
    rate, loss, hop, _ = rows(out, "headlines")
    assert "38 GHz" in loss[0] and loss[3] == "–"
    values, theirs = cells(out / "rate.tif"), itu837.rainfall_rate(54.5, 23.5, 0.01).value
    ours = np.nanmean(values)
    assert numbers(rate[1]) == pytest.approx([ours, np.nanmin(values), np.nanmax(values)], abs=0.05)
    assert numbers(rate[3]) == pytest.approx([ours - theirs, 100 * (ours / theirs - 1)], rel=0.04)
    less = cells(out / "hop_difference.tif")
    mean, _, low, high = numbers(hop[3])
    assert [mean, low, high] == pytest.approx(
        [np.nanmean(less), np.nanmin(less), np.nanmax(less)], abs=0.05
    )


def test_of_many_zones_it_has_the_highest_and_the_lowest(out):
    zones = rows(out, "ranges")  # The rain grows towards the east.
    assert [numbers(row[0])[0] for row in zones] == [11, 10, 9, 8, 3, 2, 1, 0]
    assert numbers(zones[0][1])[1] == pytest.approx(np.nanmax(cells(out / "rate.tif")), abs=0.05)


def test_it_owns_to_the_methods_error_and_says_which_maps_share_it(out):
    items = re.findall(
        r"(?s)<li>(.*?)</li>",
        (out / "report.html").read_text("utf-8").partition('class="trust"')[2],
    )
    assert ["a factor of 2.7" in item for item in items[:4]] == [True, False, False, False]
    assert ["whose error it shares" in item for item in items[:4]] == [False, True, True, False]


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_it_prints_on_one_sheet(out):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto((out / "report.html").as_uri())
        page.add_style_tag(content="section { display: none; }")
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1


def test_of_too_many_maps_it_keeps_the_first_and_those_compared_with_itus():
    def entry(quantity, **itu):
        return {"quantity": quantity, "parameters": {}, "details": {"itu": itu}}

    maps = {name: entry(name) for name in "abcd"} | {n: entry(n, reference="ITU") for n in "ef"}
    assert _headline_names(maps) == list("abef")
