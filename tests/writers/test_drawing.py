"""Where a picture cannot be drawn as it was asked for, a warning says so."""

import warnings
from pathlib import Path

import geopandas as gpd
import matplotlib as mpl
import pytest
import shapely

import radioclim
from radio import raster
from radioclim.writers import fonts
from radioclim.writers.geopackage import write_geopackage
from radioclim.writers.style import isoline_spacing
from support import BOX, manifest


@pytest.fixture
def installed(monkeypatch):
    """Matplotlib's own STIX has the letter ᶁ, which DejaVu Sans lacks. Neither has 雨."""
    stix = Path(mpl.get_data_path(), "fonts", "ttf", "STIXGeneral.ttf")
    monkeypatch.setattr(fonts, "_installed", lambda: [__file__, str(stix)])


@pytest.mark.usefixtures("installed")
def test_a_letter_is_drawn_in_a_font_that_has_it():
    assert fonts.fonts_for("Šiauliai\n38 GHz") == (["DejaVu Sans"], "")
    assert fonts.fonts_for("雨ᶁ雨") == (["DejaVu Sans", "STIXGeneral"], "雨")
    with fonts.plain_text("a", "ᶁ"):
        assert mpl.rcParams["font.family"] == ["DejaVu Sans", "STIXGeneral"]


def test_isolines_are_thinned_beyond_500_levels():
    assert [isoline_spacing(2, 10, high) for high in (10, 1010, 1011)] == [2, 2, 4]


@pytest.mark.usefixtures("installed")
def test_thinned_isolines_and_missing_letters_are_warned_of(tmp_path):
    raster(tmp_path / "rain.tif", lambda x, y: 20 + 10 * (x - 22))
    loss = 'quantity = "rain_attenuation", rain_rate = "rain.tif", frequency_ghz = 38'
    (tmp_path / "w.toml").write_text(
        f"""grid = {{ region = {BOX}, resolution_deg = 0.5 }}
        map = [
            {{ {loss}, name = "fine", isolines = 0.01, title = "雨" }},
            {{ {loss}, name = "plain", isolines = 1, title = "ᶁ" }},
        ]""",
        "utf-8",
    )
    maps = manifest(radioclim.build(tmp_path / "w.toml", tmp_path / "out").folder)["maps"]
    assert maps["fine"]["warning_codes"][-2:] == ["isolines", "font"]
    assert "every 0.02, because every 0.01" in maps["fine"]["warnings"][-2]
    assert "letters 雨" in maps["fine"]["warnings"][-1]
    assert not {"isolines", "font"} & set(maps["plain"]["warning_codes"])


def test_a_transmitter_that_covers_nothing_brings_no_library_warning(tmp_path):
    areas = gpd.GeoDataFrame(geometry=[shapely.MultiPolygon(), shapely.box(0, 0, 1, 1)], crs=4326)
    with warnings.catch_warnings(action="error"):
        write_geopackage(tmp_path / "a.gpkg", {"covered": areas})
    assert len(gpd.read_file(tmp_path / "a.gpkg")) == 2
