"""viewer.html in Chromium, from the disk, against the GeoTIFFs beside it and `radioclim calc`."""

import shutil
from contextlib import contextmanager
from decimal import Decimal
from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from matplotlib import colors
from pyproj import Transformer

import radioclim
from radioclim.writers.viewer import cells as viewer_cells
from support import cli, manifest, stations

pytestmark = [
    pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed"),
    pytest.mark.xdist_group("viewer"),
]

MARKUP = "</script><b>Šiauliai & Co</b><!--"
LITHUANIA = f"""
title = "{MARKUP}"
grid = {{ region = "Lithuania", crs = "EPSG:3346", resolution_m = 2000 }}
zones = {{ path = "zones.gpkg" }}
source = [{{ path = "rain.csv" }}, {{ path = "air.csv" }}]

[[map]]
name = "rate"
quantity = "rain_rate"
method = "lithuania"
reference = "itu"

[[map]]
name = "air"
title = "{MARKUP}"
quantity = "field"
variable = "temperature_c"
by = "month"

[[map]]
name = "up"
quantity = "availability"
rain_rate = "rate"
frequency_ghz = 18
length_km = 8
fade_margin_db = 45
"""
#: A field of stations on both sides of 180°, or round the pole.
ELSEWHERE = """
grid = {{ {grid} }}
source = {{ path = "air.csv" }}
map = {{ name = "air", quantity = "field", variable = "index" }}
"""
FIJI = 'region = "Fiji", resolution_m = 2000'
GRIDS = {
    "Fiji projected": (FIJI, [177, -19, 181.5, -16]),
    "Fiji in degrees": ('region = "Fiji", resolution_deg = 0.02', [177, -19, 181.5, -16]),
    "Russia": ('region = "Russia", resolution_m = 40000', [30, 50, 189, 70]),
}
READ = """() => Object.fromEntries([...document.querySelectorAll(".row")].map((row) => [
    row.dataset.map,
    ["value", "error", "reference"].map((name) => row.querySelector(`.${name}`)?.textContent),
]))"""
#: Goes to each address, types into the calculator, and reads the page. One call draws only once.
VISIT = f"""(visits) => visits.map(([address, link]) => {{
    for (const [name, value] of Object.entries(link)) document.forms[0][name].value = value;
    history.replaceState(null, "", address);
    dispatchEvent(new HashChangeEvent("hashchange"));
    const results = [...document.querySelectorAll("#fade, #availability")];
    return {{ ...({READ})(), link: results.map((result) => result.textContent) }};
}})"""


def visit(page, places, more=None, links=None):
    addresses = [
        f"#{north},{east}{more[n] if more else ''}" for n, (north, east) in enumerate(places)
    ]
    return page.evaluate(
        VISIT, [[address, links[n] if links else {}] for n, address in enumerate(addresses)]
    )


def built(folder, workflow):
    (folder / "w.toml").write_text(workflow, "utf-8")
    return radioclim.build(folder / "w.toml", folder / "out", write="tif,viewer").folder


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("viewer")
    rain = stations(summer_rain_mm=lambda t: 20 * t["longitude"] - 3 * t["latitude"])
    rain.loc[0, ["station", "latitude", "longitude"]] = MARKUP, 54.5, 24.5
    rain.to_csv(folder / "rain.csv", index=False)
    air = stations(8, 1, station=list("abcdefgh")).merge(
        pd.DataFrame({"month": range(1, 13)}), how="cross"
    )
    air["temperature_c"] = air["longitude"] - 28 + air["month"]  # It passes through zero.
    air.to_csv(folder / "air.csv", index=False)
    zones = gpd.GeoDataFrame({"name": [MARKUP]}, geometry=[shapely.box(24, 54, 26, 55)], crs=4326)
    zones.to_file(folder / "zones.gpkg")
    return built(folder, LITHUANIA)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@contextmanager
def opened(browser, folder, address="", width=1280, **options):
    """Checks on leaving that the page has asked for nothing, and has had nothing to complain of."""
    url, requests, problems = (folder / "viewer.html").as_uri(), [], []
    page = browser.new_page(viewport={"width": width, "height": 740}, **options)
    page.set_default_timeout(20_000)
    page.on("request", lambda request: requests.append(request.url.partition("#")[0]))
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error.stack))
    page.goto(url + address)
    yield page
    page.close()
    assert (set(requests) - {"data:,"}, problems) == ({url}, [])


def random_places(tif, count):
    """Latitude and longitude of places anywhere within cells that have a value."""
    random = np.random.default_rng(0)
    with rasterio.open(tif) as file:
        rows, columns = random.choice(np.argwhere(np.isfinite(file.read(1))), count).T
        x, y = file.transform * (columns + random.random(count), rows + random.random(count))
        east, north = Transformer.from_crs(file.crs, 4326, always_xy=True).transform(x, y)
    return np.c_[north, (east + 180) % 360 - 180].round(6)


@cache
def transformer(crs):
    return Transformer.from_crs(4326, crs, always_xy=True)


def value_at(tif, latitude, longitude, band=1):
    with rasterio.open(tif) as file:
        x, y = transformer(file.crs.to_wkt()).transform(longitude, latitude)
        x = x % 360 if file.crs.is_geographic and file.bounds.right > 180 else x
        return float(next(file.sample([(x, y)], band))[0])


def assert_shown(text, value):
    """It is the value, rounded to the digits shown, and those are three or more."""
    _, digits, last = Decimal(text).as_tuple()
    assert len(digits) >= 3
    assert abs(float(text) - value) <= 0.5001 * 10**last, (text, value)


def chosen(page):
    return tuple(map(float, page.url.partition("#")[2].split("&")[0].split(",")))


def test_every_value_error_and_itus_value_is_the_geotiffs(browser, build):
    with opened(browser, build) as page:
        places, bands = random_places(build / "air.tif", 50), [n % 12 + 1 for n in range(50)]
        seen = visit(page, places, [f"&map=air&band={band}" for band in bands])
        for place, band, shown in zip(places, bands, seen, strict=True):
            for name, own in (("rate", 1), ("air", band), ("up", 1)):
                assert_shown(shown[name][0], value_at(build / f"{name}.tif", *place, own))
            for name, own in (("rate", 1), ("air", band)):
                assert_shown(shown[name][1], value_at(build / f"{name}_stderr.tif", *place, own))
            rate, more = (value_at(build / f"rate{e}.tif", *place) for e in ("", "_difference"))
            assert_shown(shown["rate"][2], rate - more)
        assert "ITU: " in page.inner_text('[data-map="rate"]')
        assert "December" in page.inner_text('[data-map="air"]')
        assert "Within the method's range" in page.inner_text('[data-map="up"]')


@pytest.mark.parametrize("name", GRIDS)
def test_values_across_180_degrees(browser, tmp_path, name):
    keys, (west, south, east, north) = GRIDS[name]
    air = stations(index=lambda t: 100 * t["longitude"] - 200 * t["latitude"])
    air["longitude"] = (np.interp(air["longitude"], [22, 25], [west, east]) + 180) % 360 - 180
    air["latitude"] = np.interp(air["latitude"], [54, 55], [south, north])
    air.drop(columns="elevation_m").to_csv(tmp_path / "air.csv", index=False)
    out = built(tmp_path, ELSEWHERE.format(grid=keys))
    places = random_places(out / "air.tif", 3000)
    places = np.r_[places[places[:, 1] > 0][:40], places[places[:, 1] < 0][:10]]
    assert len(places) == 50
    with opened(browser, out) as page:
        for place, shown in zip(places, visit(page, places), strict=True):
            assert_shown(shown["air"][0], value_at(out / "air.tif", *place))
        page.fill("#search", f"{place[0]} {place[1] + 360}")
        page.keyboard.press("Enter")
        page.press("#canvas", "Enter")  # The search has put that place in the middle.
        assert chosen(page) == pytest.approx(place, abs=1e-4)


@pytest.mark.parametrize(
    ("address", "words"),
    [("#56.95,24.1", ""), ("#-33.9,151.2", ""), ("#25.28,54.69", "are the two swapped?")],
)
def test_outside_the_region_it_says_so(browser, build, address, words):
    with opened(browser, build, address) as page:
        assert "outside the region" in page.inner_text("#values")
        assert words in page.inner_text("#values")
        assert page.evaluate(READ) == {}


def test_the_calculator_is_radioclim_calc(browser, build, tmp_path):
    random, count = np.random.default_rng(0), 25
    places = random_places(build / "rate.tif", count)
    links = pd.DataFrame(
        {
            "rain_rate_001_mm_h": [value_at(build / "rate.tif", *place) for place in places],
            "frequency_ghz": np.geomspace(6, 90, count).round(1),
            "tilt_deg": random.choice([0, 45, 90], count),
            "length_km": random.uniform(0.2, 25, count).round(1),
            "percent": random.choice([0.001, 0.01, 0.1, 1], count),
            "fade_margin_db": random.choice([4, 10, 25, 50], count),
        }
    )

    def calc(model, unused):
        links.drop(columns=unused).to_csv(tmp_path / "links.csv", index=False)
        lines = cli("calc", model, "--table", tmp_path / "links.csv").stdout.splitlines()
        return [float(line.rpartition(",")[2]) for line in lines[1:]]

    fades = calc("terrestrial.rain_p530", "fade_margin_db")
    outages = calc("terrestrial.outage_p530", "percent")
    assert {0.001, 1} < set(outages)
    with opened(browser, build) as page:
        typed = links.drop(columns="rain_rate_001_mm_h").to_dict("records")
        seen = [shown["link"] for shown in visit(page, places, links=typed)]
        for (shown, available), fade, outage in zip(seen, fades, outages, strict=True):
            assert float(shown.split()[0]) == pytest.approx(fade, abs=0.1)
            assert float(available.split()[0]) == pytest.approx(100 - outage, abs=3e-4)
            assert available.partition("%")[2] == {0.001: " or better", 1: " or worse"}.get(
                outage, ""
            )
        page.click("#tab-calculator")
        page.fill("#frequency", "0,5")
        assert page.inner_text("#result") == "Give a frequency from 1 to 1000 GHz."


def test_a_place_is_found_and_linked_to_by_keys_alone(browser, build):
    spellings = {
        "siaul": (55.933, 23.317),
        "54,69 25,28": (54.69, 25.28),
        "54.69, 25.28": (54.69, 25.28),
        "25.28E 54.69N": (54.69, 25.28),
        "54°41′24″N 25°16′48″E": (54.69, 25.28),
        "54°41'24\" 25°16'48\"": (54.69, 25.28),
        "54 41 24, 25 16 48": (54.69, 25.28),
        "S 33.9 W 70": (-33.9, -70),
    }
    permissions = ["clipboard-read", "clipboard-write"]
    with opened(browser, build, permissions=permissions) as page:
        page.keyboard.press("Tab")
        for text, place in spellings.items():
            page.keyboard.press("Control+a")
            page.keyboard.insert_text(text)
            page.keyboard.press("Enter")
            assert chosen(page) == pytest.approx(place, abs=0.005), text
        for text in ("Atlantis", "91, 20", "54 61 00, 25", "54N 25S"):
            page.fill("#search", text)
            assert "No such town" in page.inner_text("#matches"), text
        page.fill("#search", "55, 24")
        for key in ("Enter", "Tab", "ArrowDown", "Tab", "ArrowDown", "Tab", "ArrowDown", "Tab"):
            page.keyboard.press(key)
        for key in ("+", "ArrowUp", "ArrowUp", "ArrowLeft", "Enter"):
            page.keyboard.press(key)
        latitude, longitude = chosen(page)
        assert latitude > 55.05 and longitude < 23.95
        page.press("#copy", "Enter")
        link = page.evaluate("navigator.clipboard.readText()")
        assert link.endswith(f"viewer.html#{latitude},{longitude}&map=air&band=2&show=stderr")


@pytest.mark.parametrize("width", [360, 1280])
def test_a_click_gives_the_value_whose_colour_is_there(browser, build, width):
    style = manifest(build)["maps"]["rate"]["rasters"][0]["style"]
    colour = """([x, y]) => new Promise((done) => requestAnimationFrame(() => {
        const copy = new OffscreenCanvas(1, 1).getContext("2d");
        copy.drawImage(document.getElementById("canvas"), -x, -y);
        done([...copy.getImageData(0, 0, 1, 1).data]);
    }))"""
    with opened(browser, build, width=width, has_touch=width < 500) as page:
        box = page.locator("#canvas").bounding_box()
        for name in ("stations", "isolines", "towns", "zones"):
            page.uncheck(f"#{name}")
        page.click("#zoom-in")
        page.click("#zoom-in")
        page.mouse.move(box["x"] + 150, box["y"] + 200)
        page.mouse.down()
        page.mouse.move(box["x"] + 120, box["y"] + 150)
        page.mouse.up()
        assert "#" not in page.url  # A drag chooses nothing.
        x, y = int(box["width"] / 2), int(box["height"] / 2)
        drawn = colors.to_hex(np.divide(page.evaluate(colour, [x, y]), 255))
        press = page.touchscreen.tap if width < 500 else page.mouse.click
        press(box["x"] + x, box["y"] + y)
        value = value_at(build / "rate.tif", *chosen(page))
        assert_shown(page.evaluate(READ)["rate"][0], value)
        assert drawn == style["colours"][np.searchsorted(style["breaks"], value) - 1]
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_markup_stays_text(browser, build):
    with opened(browser, build, "#54.5,24.5") as page:
        assert page.inner_text("h1") == MARKUP
        assert f"Zone: {MARKUP}" in page.inner_text("#place")
        assert f"Nearest station: {MARKUP}, 0 m" in page.inner_text('[data-map="rate"]')
        assert MARKUP in page.inner_text('[data-map="air"]')
        page.fill("#search", "& co")
        assert MARKUP in page.inner_text("#matches")
        assert page.locator("b", has_text="Šiauliai").count() == 0


def test_a_page_that_would_be_too_large_is_thinned_and_says_so(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(viewer_cells, "MOST_BYTES", 4000)
    stations(index=lambda t: 100 * t["longitude"]).to_csv(tmp_path / "air.csv", index=False)
    out = built(tmp_path, ELSEWHERE.format(grid="region = [22, 54, 25, 55], resolution_deg = 0.01"))
    with opened(browser, out, "#54.505,23.005") as page:
        stride = int(page.inner_text("#legend").split("Thinned to 1 cell in ")[1].split()[0])
        assert "Thinned: the value of a cell up to" in page.inner_text("#values")
        # The place is in column 100, and the page has the middle cell of each square.
        middle = 22.005 + 0.01 * (100 // stride * stride + stride // 2)
        shown = float(page.evaluate(READ)["air"][0])
    assert shown == pytest.approx(value_at(out / "air.tif", 54.505, middle), abs=0.2)
