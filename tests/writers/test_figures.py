"""Pictures read as a person would read them: by their graticule, legend and words."""

import re
from itertools import combinations
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
import shapely
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from PIL import Image
from shapely import affinity

import radioclim
from radioclim.writers.figures import legend, shading
from radioclim.writers.figures.frame import frame_of
from radioclim.writers.figures.lettering import Lettering
from radioclim.writers.figures.sheet import PIXELS_A_POINT
from support import BOX, manifest, stations, write_raster

MARKUP = "<script>Šiauliai &amp; Co</script> $x^$"


class Text(NamedTuple):
    words: str
    is_oblique: bool
    #: On the page, in points from its upper left corner.
    box: shapely.Polygon


def texts(svg):
    found = []
    for node in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text"):
        style, words = node.get("style"), node.text
        x, y, *angle = map(float, re.findall(r"-?[\d.]+", node.get("transform")))
        size = float(re.search(r"([\d.]+)px", style)[1])
        font = FontProperties(
            family=["DejaVu Sans"], weight=700 if "700" in style else 400, size=size
        )
        width = text_to_path.get_text_width_height_descent(words, font, ismath=False)[0]
        box = shapely.box(x, y - 0.73 * size, x + width, y)  # As high as its capitals.
        found.append(Text(words, "oblique" in style, affinity.rotate(box, sum(angle), (x, y))))
    return found


def place_of(svg):
    """From degrees to the page, by the labels of a graticule whose lines are straight."""
    marks = {"E": [], "N": []}
    for text in texts(svg):
        if found := re.fullmatch(r"([\d.]+)°([EN])", text.words):
            middle = text.box.centroid
            marks[found[2]].append((float(found[1]), middle.x if found[2] == "E" else middle.y))
    return [np.polynomial.Polynomial.fit(*zip(*marks[side], strict=True), 1) for side in "EN"]


def build(folder, grid, maps, write=("png", "svg")):
    (folder / "w.toml").write_text(
        f'credits = ["Own <data>."]\ngrid = {{ {grid} }}\n{maps}', "utf-8"
    )
    return radioclim.build(folder / "w.toml", folder / "out", write=write).folder


def sloping(folder, resolution_deg, **keys):
    table = stations(60, temperature_c=lambda t: 5 * t["longitude"] + 10 * t["latitude"] - 650)
    table = table.drop(columns="elevation_m").assign(time="2020-01-01T00:00Z")
    table.to_csv(folder / "air.csv", index=False)
    maps = f"""source = [{{ path = "air.csv" }}]
        [[map]]
        quantity = "field"
        variable = "temperature_c"
        title = "{MARKUP}\\u0001"
        uncertainty = false"""
    grid = f"region = {BOX}, crs = 4326, resolution_deg = {resolution_deg}"
    return build(folder, grid, maps, **keys)


@pytest.fixture(scope="module")
def smooth(tmp_path_factory):
    return sloping(tmp_path_factory.mktemp("smooth"), 0.02, write=["tif", "png", "svg", "pdf"])


@pytest.fixture(scope="module")
def fine(tmp_path_factory):
    """So many cells are drawn as an image."""
    return sloping(tmp_path_factory.mktemp("fine"), 0.004, write=["tif", "png", "svg"])


def value_at(folder, longitude, latitude):
    with rasterio.open(folder / "field.tif") as file:
        return np.concatenate(list(file.sample(zip(longitude, latitude, strict=True))))


@pytest.mark.parametrize("name", ["smooth", "fine"])
def test_the_colour_at_a_place_is_that_of_its_value(request, name):
    folder = request.getfixturevalue(name)
    style = manifest(folder)["maps"]["field"]["rasters"][0]["style"]
    longitude, latitude = np.random.default_rng(0).uniform(BOX[:2], BOX[2:], (300, 2)).T
    x, y = place_of(folder / "field.svg")
    columns, rows = (PIXELS_A_POINT * np.array([x(longitude), y(latitude)])).astype(int)
    shown = [
        f"#{rgb.tobytes().hex()}"
        for rgb in np.array(Image.open(folder / "field.png"))[rows, columns]
    ]
    values = value_at(folder, longitude, latitude)
    classes = np.searchsorted(style["breaks"][1:-1], values)
    is_clear = np.abs(values[:, None] - style["breaks"][1:-1]).min(axis=1) > 0.2
    # The rest lie under a line, a symbol or a name.
    is_plain = is_clear & np.isin(shown, style["colours"])
    assert is_plain.sum() > 150
    assert (np.array(style["colours"])[classes] == shown)[is_plain].all()


def test_an_isoline_bears_the_value_of_its_place(smooth):
    numbers = [text for text in texts(smooth / "field.svg") if text.is_oblique]
    x, y = place_of(smooth / "field.svg")
    longitude = [(x - text.box.centroid.x).roots()[0] for text in numbers]
    latitude = [(y - text.box.centroid.y).roots()[0] for text in numbers]
    said = [float(text.words) for text in numbers]
    assert len(set(said)) >= 8
    assert value_at(smooth, longitude, latitude) == pytest.approx(said, abs=0.25)


def test_the_words_say_what_the_map_rests_on_and_markup_stays_text(smooth):
    words = [text.words for text in texts(smooth / "field.svg")]
    assert words[0] == MARKUP
    assert "<script" not in (smooth / "field.svg").read_text("utf-8")
    assert {"Kaunas", "Station", "Town", "°C"} <= set(words)
    rmse = manifest(smooth)["maps"]["field"]["cross_validation"]["rmse_on_terrain"]
    for phrase in (
        "Method: kriging.",
        "Period: 2020-01-01 00:00 UTC.",
        f"each station left out {rmse:.2g} °C",
        "Own <data>.",
        "GeoNames (CC BY 4.0)",
    ):
        assert phrase in " ".join(words)
    assert "from any station" not in " ".join(words)


def test_pdf_and_svg_are_vectors(smooth):
    pdf = (smooth / "field.pdf").read_bytes()
    assert b"/FontFile2" in pdf
    assert b"/Subtype /Image" not in pdf
    assert b"CreationDate" not in pdf
    assert "<image" not in (smooth / "field.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        ("Czechia", {"Prague", "Brno", "POLAND", "50°N"}),
        ("Chile", {"Santiago", "ARGENTINA", "70°W", "30°S"}),
        ("Fiji", {"Suva", "179°E", "180°", "179°W"}),
    ],
)
def test_labels_lie_apart_and_on_the_page(tmp_path, region, expected):
    maps = 'map = [{ quantity = "rain_rate", method = "itu_map", uncertainty = false }]'
    svg = (
        build(tmp_path, f'region = "{region}", resolution_m = 8000', maps, ["svg"])
        / "rain_rate.svg"
    )
    found = texts(svg)
    page = shapely.box(*map(float, ElementTree.parse(svg).getroot().get("viewBox").split()))
    assert expected <= {text.words for text in found}
    assert any(text.is_oblique for text in found)
    assert [text.words for text in found if not page.contains(text.box)] == []
    assert [(a.words, b.words) for a, b in combinations(found, 2) if a.box.intersects(b.box)] == []


def test_a_stack_names_its_months_in_reading_order(tmp_path):
    months = stations(8).merge(stations(12).assign(month=range(1, 13))["month"], how="cross")
    months.assign(temperature_c=months["month"] + months["latitude"] - 54).to_csv(
        tmp_path / "t.csv", index=False
    )
    maps = """source = [{ path = "t.csv" }]
        map = [{ quantity = "field", variable = "temperature_c", by = "month" }]"""
    found = texts(
        build(tmp_path, f"region = {BOX}, resolution_m = 10000", maps, ["svg"]) / "field.svg"
    )
    names = [text for text in found if text.words in ("January", "February", "June", "December")]
    names.sort(key=lambda text: (text.box.bounds[3], text.box.bounds[0]))
    assert [text.words for text in names] == ["January", "February", "June", "December"]
    assert not any(a.box.intersects(b.box) for a, b in combinations(found, 2))


def test_hatching_starts_100_km_from_the_stations(grid):
    frame = frame_of(grid, 400)
    far = shading.far_from(np.array([[22.0, 54.5]]), frame)
    # A degree of longitude is 64.8 km here.
    places = np.column_stack(grid.from_degrees([22 + 97 / 64.8, 22 + 103 / 64.8], [54.5, 54.5]))
    assert far.contains_points(frame.to_points(places)).tolist() == [False, True]
    assert shading.far_from(np.array([[23.0, 54.5], [24.0, 54.5]]), frame) is None


@pytest.mark.parametrize("crs", [3346, 3857, 4326])
def test_the_scale_bar_is_true_in_any_projection(crs):
    grid = radioclim.make_grid(BOX, crs=crs)
    frame = frame_of(grid, 400)
    west, east = frame.to_points(np.column_stack(grid.from_degrees([23, 24], [54.5, 54.5])))
    assert legend.km_a_point(frame)[0] * np.hypot(*(east - west)) == pytest.approx(64.8, rel=0.005)


def test_the_shadow_of_a_hill_falls_to_the_south_east(tmp_path):
    x, y = np.meshgrid(np.linspace(-1, 1, 120), np.linspace(-1, 1, 120))
    transform = rasterio.transform.from_bounds(23, 54, 24, 55, 120, 120)
    hill = write_raster(
        tmp_path / "hill.tif", 50 + 900 * np.exp(-8 * (x**2 + y**2)), transform, 4326
    )
    grid = radioclim.make_grid([23.2, 54.3, 23.8, 54.7], resolution_m=1000, elevation=hill)
    pixels = shading.relief(frame_of(grid, 200))
    rows, columns, _ = np.array(pixels.shape) // 4
    # The first row is the southernmost.
    south_east, north_west = pixels[rows, 3 * columns], pixels[3 * rows, columns]
    assert (south_east[0], north_west[0]) == (0, 255)
    assert min(south_east[3], north_west[3]) > 20 > pixels[2 * rows, 2 * columns, 3]


def test_text_without_spaces_is_broken_into_lines():
    lettering = Lettering(10)
    # Each digit of DejaVu Sans is 0.636 of its size wide.
    assert lettering.wrap("0123456789 1", 27) == ["0123", "4567", "89 1"]
    assert lettering.shorten("0123456789", 40) == "0123…"


def test_new_credits_reach_the_pictures(tmp_path):
    maps = 'map = [{ quantity = "rain_rate", method = "itu_map", uncertainty = false }]'
    out = build(tmp_path, f"region = {BOX}, resolution_m = 20000", maps, ["svg"])
    workflow = tmp_path / "w.toml"
    workflow.write_text(workflow.read_text().replace("Own <data>", "The agency"))
    radioclim.build(workflow, out, write=["svg"])
    footer = " ".join(text.words for text in texts(out / "rain_rate.svg"))
    assert "The agency. Climate maps: © International Telecommunication Union" in footer
