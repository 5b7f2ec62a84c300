"""What an ascent says, and the maps of it, in an atmosphere whose answers are arithmetic."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from itur.models import itu453, itu676
from pytest import approx
from scipy.integrate import trapezoid
from scipy.optimize import brentq

import radioclim
from radio import raster
from radioclim.quantities.ascents import Ascents
from sondes import LEVELS_KM, Air, ccir_1983_db, write_igra
from support import BOX, cells, cli, manifest, refusal, stations

AIR = Air()
ON_BOX = ["--region", "22,54,25,55", "resolution_deg=0.5"]


def answers(*ascents):
    """A row for each ascent: its column, and its gradients over 100 m and 1 km."""
    found = Ascents(pd.concat(ascents, ignore_index=True))
    return np.c_[found.vapour_column(), found.gradient(100), found.gradient(1000)].squeeze()


def right(air, top_km=9):
    return [air.column(top_km), air.gradient(0.1), air.gradient(1)]


def test_column_and_gradients():
    assert answers(AIR.levels()) == approx(right(AIR), rel=3e-4)


def test_ascents_are_kept_apart_in_whatever_order_their_levels_come():
    airs = [Air(12), Air(4, 1.5), Air(7)]
    names = [("A", 0), ("A", 1), ("B", 0)]
    levels = pd.concat(air.levels(LEVELS_KM, *name) for air, name in zip(airs, names, strict=True))
    found = answers(levels.sample(frac=1, random_state=0))
    assert found == approx(np.array([right(air) for air in airs]), rel=3e-4)


def test_a_dew_point_serves_before_a_relative_humidity():
    def dew_point(km):
        e, P = AIR.vapour_hpa(km), AIR.pressure(km)
        return brentq(lambda t: itu453.saturation_vapour_pressure(t, P).value - e, -70, 30)

    levels = AIR.levels().assign(dew_point_c=list(map(dew_point, LEVELS_KM)), humidity_pct=5.0)
    assert answers(levels) == approx(right(AIR), rel=3e-4)


def test_air_holds_no_more_than_saturates_it():
    levels = AIR.levels()
    saturated = answers(levels.assign(humidity_pct=100.0))
    assert answers(levels.assign(humidity_pct=104.0)) == approx(saturated)
    assert answers(levels.assign(dew_point_c=levels["temperature_c"] + 2)) == approx(saturated)


def test_vapour_that_does_not_fall_off_is_summed_too():
    even = Air(0.2, np.inf)
    assert answers(even.levels())[0] == approx(0.2 * 9, rel=3e-4)


@pytest.mark.parametrize(
    "wrong",
    [
        {"temperature_c": 61.0},
        {"temperature_c": -111.0},
        {"level_pressure_hpa": 1010.0},
        {"level_pressure_hpa": 1101.0, "is_surface": True},
        {"level_pressure_hpa": 1000.0},
    ],
)
def test_a_level_that_is_impossible_underground_or_repeated_is_passed_over(wrong):
    assert answers(AIR.levels([0.5]).assign(**wrong), AIR.levels()) == approx(right(AIR), rel=5e-4)


def test_a_level_without_humidity_is_passed_over():
    """Its air is weighed as dry, which lowers the levels above it by a metre."""
    dry = AIR.levels([0.5]).assign(humidity_pct=np.nan)
    assert answers(dry, AIR.levels()) == approx(right(AIR), rel=2e-3)


def test_an_ascent_needs_its_ground_level_with_humidity():
    levels = AIR.levels()
    dry = levels.assign(humidity_pct=levels["humidity_pct"].mask(levels["is_surface"]))
    found = answers(dry, AIR.levels(LEVELS_KM[1:], time=1), AIR.levels(time=2))
    assert found == approx(np.array([[np.nan] * 3, right(AIR)]), rel=3e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("last_hpa", "top_hpa"),
    [
        ([401], None),
        ([400], 400),
        ([400, 300], 300),
        ([400, 299], 400),
        ([300], 300),
        ([299], None),
    ],
)
def test_the_column_ends_at_300_hpa_and_must_reach_400(last_hpa, top_hpa):
    levels = AIR.levels([0, 1, 3, 5, *map(AIR.height_km, last_hpa)])
    expected = AIR.column(AIR.height_km(top_hpa)) if top_hpa else np.nan
    assert answers(levels)[0] == approx(expected, rel=5e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("layer_m", "km", "can_tell"),
    [
        (100, [0, 0.06, 1.05], True),
        (100, [0, 0.06, 1.07], False),
        (100, [0, 0.11, 0.3], False),
        (1000, [0, 0.6, 2.09], True),
        (1000, [0, 0.6, 2.11], False),
        (1000, [0, 1.01, 1.2], False),
        (1000, [0, 0.5, 0.99], False),
    ],
)
def test_a_gradient_needs_a_level_within_the_layer_and_one_not_far_above(layer_m, km, can_tell):
    N, top = AIR.refractivity(np.array(km)), layer_m / 1000
    expected = (np.interp(top, km, N) - N[0]) / top if can_tell else np.nan
    assert Ascents(AIR.levels(km)).gradient(layer_m) == approx([expected], rel=5e-4, nan_ok=True)


def test_zenith_loss_is_the_specific_loss_summed_upward():
    km = np.linspace(0, 9, 91)
    dry_hpa = AIR.pressure(km) - AIR.vapour_hpa(km)
    db_km = itu676.gammaw_exact(20, dry_hpa, AIR.density(km), AIR.kelvin(km)).value
    found = Ascents(AIR.levels())
    assert found.zenith_attenuation("gas.vapour_p676", 20) == approx(trapezoid(db_km, km), rel=2e-3)
    # Salonen's method gives 0.0173 dB for each kg/m² at its reference frequency.
    salonen = found.zenith_attenuation("gas.zenith_vapour_salonen", 20.6)
    assert salonen == approx(0.0173 * AIR.column(), rel=3e-4)


#: Six stations at the middles of cells, each with eleven days of ever moister air.
PLACES = [(y, x) for y in (54.75, 54.25) for x in (22.25, 23.25, 24.75)]
DAYS = [[Air(base + day / 2) for day in range(11)] for base in (4, 6, 5, 7, 4.5, 5.5)]
MAPS = {
    "column": 'quantity = "vapour_column"',
    "zenith": 'quantity = "zenith_attenuation", method = "vapour_ccir_1983", frequency_ghz = 30',
    "low": 'quantity = "refractivity_gradient", layer_m = 100',
    "gradient": 'quantity = "refractivity_gradient", percent = 80',
    "k": 'quantity = "k_factor", percent = 20',
    "mean_k": 'quantity = "k_factor"',
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """The first station has a twelfth ascent, which ends at 50 m."""
    folder = tmp_path_factory.mktemp("soundings")
    ascents = {
        place: [air.levels() for air in days] for place, days in zip(PLACES, DAYS, strict=True)
    }
    ascents[PLACES[0]].append(AIR.levels([0, 0.05]))
    write_igra(folder / "sondes.txt", ascents)
    raster(folder / "terrain.tif", 100)
    maps = ", ".join(f'{{ name = "{name}", {keys} }}' for name, keys in MAPS.items())
    (folder / "w.toml").write_text(f"""
        grid = {{ region = {BOX}, resolution_deg = 0.5, elevation = "terrain.tif" }}
        source = [{{ path = "sondes.txt" }}]
        map = [{maps}]
    """)
    return radioclim.build(folder / "w.toml", folder / "out", write="tif,nc,gpkg").folder


def station_table(out, name):
    return gpd.read_file(out / f"{name}.gpkg", layer="stations").sort_values("station")


def k_of(gradient):
    return 157 / (157 + gradient)


@pytest.mark.parametrize(
    ("name", "of_days", "tolerance"),
    [
        ("column", lambda days: np.mean([air.column() for air in days]), 1e-3),
        ("zenith", lambda days: ccir_1983_db(30, days[5].column()), 1e-3),
        ("low", lambda days: np.mean([air.gradient(0.1) for air in days]), 1e-2),
        # The moister the air, the steeper its gradient and the larger k.
        ("gradient", lambda days: days[8].gradient(1), 2e-3),
        ("k", lambda days: k_of(days[8].gradient(1)), 1e-3),
        ("mean_k", lambda days: k_of(np.mean([air.gradient(1) for air in days])), 1e-3),
    ],
)
def test_each_station_has_the_statistic_of_its_ascents(out, name, of_days, tolerance):
    expected = np.array([of_days(days) for days in DAYS])
    assert station_table(out, name)["value"].to_numpy() == approx(expected, rel=tolerance)
    found = cells(out / f"{name}.tif")
    assert found.mean() == approx(expected.mean(), abs=np.ptp(expected) / 5)
    assert any("1 of 67 ascents" in text for text in manifest(out)["maps"][name]["warnings"])


def test_k_and_its_error_are_those_of_the_gradient_at_the_other_end(out):
    gradient, error = cells(out / "gradient.tif"), cells(out / "gradient_stderr.tif")
    assert cells(out / "k.tif") == approx(k_of(gradient), rel=1e-5)
    assert error.min() > 0.1
    assert cells(out / "k_stderr.tif") == approx(error * 157 / (157 + gradient) ** 2, rel=1e-3)
    left_out = station_table(out, "k")["predicted"].to_numpy()
    assert left_out == approx(k_of(station_table(out, "gradient")["predicted"].to_numpy()))
    entry = manifest(out)["maps"]["k"]
    errors = left_out - station_table(out, "k")["value"]
    assert entry["cross_validation"]["rmse"] == approx(np.sqrt(np.mean(errors**2)), rel=1e-3)
    assert "exceeded 20 %" in entry["title"]
    assert not any("no meaning" in text for text in entry["warnings"])


def test_k_ends_where_a_duct_begins(tmp_path):
    def command(gradient):
        air = Air(10, brentq(lambda km: Air(10, km).gradient(0.1) - gradient, 0.2, 2))
        path = write_igra(tmp_path / "sondes.txt", dict.fromkeys(PLACES[:2], [air.levels()] * 2))
        options = [*ON_BOX, "--out", tmp_path / "out"]
        return "map", "k_factor", path, "layer_m=100", *options

    said = cli(*command(-155)).stderr
    assert "no meaning" not in said and "Left out" not in said
    assert 157 / cells(tmp_path / "out" / "k_factor.tif") - 157 == approx(-155, abs=0.5)
    assert "12 cells: the gradient is below" in refusal(*command(-159))


def test_a_polar_column_is_mapped_as_dry_as_it_is(tmp_path):
    dry = Air(0.3)
    path = write_igra(tmp_path / "sondes.txt", dict.fromkeys(PLACES[:2], [dry.levels()] * 2))
    cli("map", "vapour_column", path, *ON_BOX, "--out", tmp_path / "out", "--write=tif")
    assert cells(tmp_path / "out" / "vapour_column.tif") == approx(dry.column(), rel=0.02)


def test_a_map_needs_the_soundings_of_several_stations(tmp_path, grid):
    path = write_igra(tmp_path / "one.txt", {PLACES[0]: [AIR.levels()]})
    options = [*ON_BOX, "--out", tmp_path / "out"]
    assert "radioclim site" in refusal("map", "k_factor", path, *options)
    with pytest.raises(radioclim.InputError, match="needs soundings"):
        radioclim.make_map("vapour_column", grid, stations(temperature_c=10))
