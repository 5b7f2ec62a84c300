"""The value "itu" for an input, against ITU-Rpy at the middles of the cells."""

import numpy as np
import pandas as pd
import pytest
from itur.models import itu618, itu835, itu836, itu837, itu839, itu840, itu1510
from pytest import approx

import radioclim
from radio import p530, p838, raster, tiny_map
from radioclim import InputError
from support import BOX, cells, cli, manifest

LAT, LON, KM = 54.75, 22.25, 0.6
PATH = {"frequency_ghz": 23, "elevation_angle_deg": 30, "rain_rate": "itu"}
GRID = "[grid]\nregion = [22, 54, 25, 55]\nresolution_deg = 0.5\n"


def rate(percent=0.01, lat=LAT, lon=LON):
    return float(itu837.rainfall_rate(lat, lon, percent).value)


def first(array):
    return float(array[0, 0])


@pytest.fixture(scope="module")
def plateau(tmp_path_factory):
    terrain = raster(tmp_path_factory.mktemp("plateau") / "terrain.tif", 1000 * KM)
    return radioclim.make_grid(BOX, resolution_deg=0.5, elevation=terrain)


@pytest.mark.parametrize("keys", [{}, {"percent": 0.1}])
def test_rain_attenuation_takes_the_rate_at_its_own_percentage_with_its_error(keys):
    loss = tiny_map("rain_attenuation", rain_rate="itu", frequency_ghz=38, **keys)
    R = rate(**keys)
    assert first(loss.values) == approx(p838(R, 38), rel=1e-3)
    assert first(loss.stderr) == approx((p838(1.33 * R, 38) - p838(0.67 * R, 38)) / 2, rel=1e-3)
    assert (loss.meaning.percent, loss.warnings) == (keys.get("percent", 0.01), [])
    assert loss.parameters["rain_rate"] == "itu"
    assert "ITU-R P.837-7" in loss.details["itu"]["rain_rate"]


def test_a_path_starts_from_the_rate_that_its_method_needs():
    hop = {"rain_rate": "itu", "frequency_ghz": 23, "length_km": 10, "percent": 0.1}
    fade = tiny_map("terrestrial_fade", **hop)
    assert first(fade.values) == approx(p530(rate(), 10, percent=0.1), rel=1e-3)
    assert fade.warnings == []
    other = hop | {"method": "ccir", "rain_rate_percent": 0.1}
    same = tiny_map("terrestrial_fade", **other | {"rain_rate": rate(0.1)})
    assert first(tiny_map("terrestrial_fade", **other).values) == approx(first(same.values), 1e-3)


def test_coverage_takes_it_along_its_paths():
    keys = {
        "transmitters": {"latitude": 54.7, "longitude": 22.25, "tx_height_m": 300},
        "frequency_ghz": 23,
        "power_dbm": 60,
        "threshold_dbm": -90,
        "range_km": 20,
    }
    # Along a path, the climate is that of the cells which it crosses: here only the first.
    ours, same = (tiny_map("coverage", rain_rate=r, **keys) for r in ("itu", rate()))
    assert first(ours.values) == approx(first(same.values), abs=0.02)
    assert first(ours.stderr) > 1


@pytest.mark.parametrize(("percent", "of_clear_air"), [(0.1, 5), (10, 10)])
def test_a_slant_path_takes_all_from_itu(plateau, percent, of_clear_air):
    mapped = dict.fromkeys(["rain_height_km", "liquid_column_kg_m2", "surface_air"], "itu")
    keys = PATH | {"percent": percent, "antenna_diameter_m": 1.2}
    fade = radioclim.make_map("slant_fade", plateau, **keys, **mapped)
    numbers = {
        "rain_rate": rate(),
        "rain_height_km": itu839.rain_height(LAT, LON).value,
        "temperature_c": itu1510.surface_mean_temperature(LAT, LON).value - 273.15,
        "pressure_hpa": itu835.standard_pressure(KM).value,
        "vapour_density_g_m3": itu836.surface_water_vapour_density(
            LAT, LON, of_clear_air, KM
        ).value,
    }
    same = radioclim.make_map(
        "slant_fade", plateau, **keys | {k: float(v) for k, v in numbers.items()}
    )
    for cause in ("rain", "gas"):
        assert first(fade.parts[cause]) == approx(first(same.parts[cause]), rel=1e-4)
    cloud = itu840.cloud_attenuation(LAT, LON, 30, 23, of_clear_air).value
    assert first(fade.parts["cloud"]) == approx(cloud, rel=1e-3)
    flicker = itu618.scintillation_attenuation(LAT, LON, 23, 30, percent, 1.2, 0.5).value
    assert first(fade.parts["scintillation"]) == approx(flicker, rel=1e-3)
    assert fade.details["itu"].keys() == {*numbers, "liquid_column_kg_m2", "scintillation"}
    assert (fade.parameters["surface_air"], fade.warnings) == ("itu", [])


def test_only_the_air_that_is_not_given_is_itus(plateau):
    def noise(**keys):
        return radioclim.make_map("sky_noise", plateau, **PATH, liquid_column_kg_m2=0.1, **keys)

    used = noise(surface_air="itu", temperature_c=20).details["itu"]
    assert used.keys() == {"rain_rate", "pressure_hpa", "vapour_density_g_m3"}
    assert noise(temperature_c="itu", vapour_density_g_m3="itu").warning_codes == []
    assert noise(temperature_c="itu").warning_codes == ["standard_air"]
    assert noise(vapour_density_g_m3="itu").warning_codes == ["standard_air"]


def test_what_itu_does_not_map_is_refused():
    with pytest.raises(InputError, match="ITU has no map of `fog_attenuation`"):
        tiny_map(
            "terrestrial_fade", rain_rate=30, fog_attenuation="itu", frequency_ghz=23, length_km=5
        )
    with pytest.raises(InputError, match="ITU has no map of `maps`"):
        tiny_map("specific_attenuation", maps=[1, "itu"])
    with pytest.raises(InputError, match='write "itu"'):
        tiny_map("rain_attenuation", rain_rate="ITU", frequency_ghz=23)


def test_a_map_named_itu_wins():
    own = tiny_map("rain_rate", name="itu", method="itu_map", percent=0.1)
    loss = tiny_map("rain_attenuation", rain_rate=own, frequency_ghz=38)
    assert first(loss.values) == approx(p838(rate(0.1), 38), rel=1e-3)
    assert "itu" not in loss.details
    itself = tiny_map("rain_attenuation", name="itu", rain_rate="itu", frequency_ghz=38)
    assert first(itself.values) == approx(p838(rate(), 38), rel=1e-3)


def test_a_list_of_maps_named_itu_is_not_passed_over(tmp_path):
    maps = """
        [[map]]
        name = "itu"
        quantity = "rain_rate"
        method = "itu_map"
        percent = [0.1, 1]
        [[map]]
        quantity = "rain_attenuation"
        rain_rate = "itu"
        frequency_ghz = 38
    """
    (tmp_path / "w.toml").write_text(GRID + maps)
    with pytest.raises(InputError, match=r"Name one of: itu_0\.1pct, itu_1pct"):
        radioclim.build(tmp_path / "w.toml", tmp_path / "out")


def is_credited(folder):
    return "International Telecommunication Union" in (folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize("given", ["itu", 30])
def test_the_command_names_and_credits_itu(tmp_path, given):
    options = ["--region", "22,54,25,55", "resolution_deg=0.5", "--out", tmp_path]
    cli("map", "rain_attenuation", f"rain_rate={given}", "frequency_ghz=38", *options)
    is_itu = given == "itu"
    expected = p838(rate() if is_itu else given, 38)
    assert cells(tmp_path / "rain_attenuation.tif")[0, 0] == approx(expected, rel=1e-3)
    assert ("itu" in manifest(tmp_path)["maps"]["rain_attenuation"]["details"]) == is_itu
    assert is_credited(tmp_path) == is_itu


def test_a_register_takes_it_even_outside_the_region(tmp_path):
    (tmp_path / "links.csv").write_text(
        "from_latitude,from_longitude,to_latitude,to_longitude,frequency_ghz,fade_margin_db\n"
        "1.3,103.8,1.32,103.8,23,40\n"
    )
    (tmp_path / "w.toml").write_text(f'{GRID}[[links]]\npath = "links.csv"\nrain_rate = "itu"\n')
    out = radioclim.build(tmp_path / "w.toml", tmp_path / "out").folder
    found = pd.read_csv(out / "links.csv")["rain_rate_mm_h"]
    assert np.asarray(found) == approx(rate(lat=1.31, lon=103.8), rel=1e-3)
    assert "P.837-7" in manifest(out)["links"]["links"]["details"]["itu"]["rain_rate"]
    assert is_credited(out)
