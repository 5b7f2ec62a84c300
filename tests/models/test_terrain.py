"""P.1812 and diffraction, against ITU-R Study Group 3's cases and against arithmetic."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

from radioclim import models
from radioclim_models import terrain
from radioclim_models.catalogue import MODELS
from support import cli, refusal

HILL = {"distance_km": [0, 2.5, 5, 7.5, 10], "height_m": [100, 120, 220, 130, 110]}
RADIO = {"frequency_ghz": 0.6, "tx_height_m": 50, "rx_height_m": 10}
PLACE = {"tx_latitude": 54.7, "tx_longitude": 25.2, "rx_latitude": 54.79, "rx_longitude": 25.2}
PATH = HILL | RADIO | PLACE | {"delta_n": 40, "n0": 320}


def each_case(folder, file, name, terms):
    """The table, and our terms for each of its rows."""
    table = pd.read_csv(folder / file)
    profiles = {n: pd.read_csv(folder / "profiles" / f"{n}.csv") for n in set(table["profile"])}
    inputs = table.filter(MODELS[name].parameters).to_dict("records")
    found = [terms(**profiles[n], **row) for n, row in zip(table["profile"], inputs, strict=True)]
    return table, pd.DataFrame(found)


@pytest.fixture
def cases(shared):
    return shared / "reference" / "terrain" / "p1812"


def test_p1812_gives_every_column_of_the_reference_cases(cases):
    table, found = each_case(cases, "cases.csv", "terrain.p1812", terrain.p1812_terms)
    assert len(table) == 112
    assert found.pop("loss_db").to_numpy() == approx(table["expected"].to_numpy(), abs=1e-6)
    assert len(found.columns) == 30
    for name in found:  # The table has ten digits.
        assert found[name].to_numpy() == approx(table[name].to_numpy(), abs=1e-6, rel=1e-9), name


def test_diffraction_gives_every_column_of_the_reference_cases(cases):
    table, found = each_case(
        cases, "diffraction.csv", "terrain.diffraction", terrain.diffraction_terms
    )
    assert len(table) == 32
    table = table.rename(columns={"expected": "diffraction_db"})
    for name in ("ae_km", "lbulla_db", "lbulls_db", "ldsph_db", "diffraction_db"):
        assert found[name].to_numpy() == approx(table[name].to_numpy(), abs=1e-6), name


@pytest.mark.parametrize(("name", "file"), [("p1812", "cases"), ("diffraction", "diffraction")])
def test_calc_takes_a_table_whose_rows_name_their_profiles(cases, name, file):
    printed = cli("calc", f"terrain.{name}", "--table", cases / f"{file}.csv").stdout
    table = pd.read_csv(io.StringIO(printed))
    assert table["result"].to_numpy() == approx(table["expected"].to_numpy(), abs=1e-6)


def test_a_clear_short_path_has_the_loss_of_free_space():
    level = {"distance_km": np.linspace(0, 0.3, 5), "height_m": np.zeros(5)}
    loss = terrain.p1812(**PATH | level | {"tx_height_m": 410})
    assert loss == approx(92.4 + 20 * np.log10(0.6 * 0.5), abs=1e-6)


def test_one_knife_edge_has_bullingtons_loss():
    """On a flat Earth, 30 m above the middle of 10 km at a wavelength of 0.03 m."""
    edge = {"distance_km": [0, 5, 10], "height_m": [0, 130, 0], "delta_n": 156.9}
    found = terrain.diffraction(
        **edge, frequency_ghz=0.2998 / 0.03, tx_height_m=100, rx_height_m=100
    )
    nu = 30 * np.sqrt(2 / 0.03 * (1 / 5000 + 1 / 5000))
    J = 6.9 + 20 * np.log10(np.hypot(nu - 0.1, 1) + nu - 0.1)
    assert found == approx(J + (1 - np.exp(-J / 6)) * 10.2, abs=2e-3)


def test_an_edge_that_just_grazes_the_ray_has_a_loss():
    bulge = 500 * 25 / (6371 * 4 / 3)
    found = terrain.diffraction([0, 5, 10], [0, 100 - bulge, 0], 10, 100, 100)
    assert found == approx(6.033 + (1 - np.exp(-6.033 / 6)) * 10.2, abs=2e-3)


def test_clutter_counts_between_the_ends_only():
    bare = terrain.p1812(**PATH)
    assert terrain.p1812(**PATH, clutter_m=[30, 0, 0, 0, 30]) == bare
    assert terrain.p1812(**PATH, clutter_m=15) > bare + 0.5


def test_locations_and_buildings_move_the_loss_by_the_normal_deviate():
    median, spread = terrain.p1812(**PATH), {"location_percent": 95, "location_sigma_db": 5.5}
    assert terrain.p1812(**PATH, **spread) == approx(median + 1.645 * 5.5, abs=3e-3)
    assert terrain.p1812(**PATH, building_loss_db=11) == approx(median + 11)
    at_sea = PATH | {"zone": ["inland"] * 4 + ["sea"]}
    assert terrain.p1812(**at_sea, **spread) == terrain.p1812(**at_sea)
    best = terrain.p1812_terms(**PATH, location_percent=1, location_sigma_db=30)
    assert best["loss_db"] == best["lb0p_db"]


def test_the_spread_between_locations_fades_above_the_clutter():
    sigma = (0.52 + 0.024 * 2) * 100**0.28
    found = terrain.location_sigma(2, 100, [5, 15, 19, 25, 40], clutter_m=15)
    assert found == approx(sigma * np.array([1, 1, 0.6, 0, 0]))
    assert terrain.location_sigma(2, 100, 40, building_sigma_db=6) == approx(np.hypot(sigma, 6))


def test_the_coast_is_found_from_the_zones_unless_it_is_given():
    km = np.arange(101.0)
    zone = np.where((km < 2) | (km > 99), "coastal", "sea")
    strait = PATH | {"distance_km": km, "height_m": 0 * km, "zone": zone, "percent": 1}

    def ducting(**coasts):
        return terrain.p1812_terms(**strait, **coasts)["ducting_db"]

    def coupling(dc, hs):  # Eq. 49.
        return -3 * np.exp(-0.25 * dc**2) * (1 + np.tanh(0.07 * (50 - hs)))

    far = ducting(tx_coast_km=500, rx_coast_km=500)
    assert ducting() - far == approx(coupling(1.5, 50) + coupling(0.5, 10))
    strait["zone"] = np.where(km < 2, "coastal", "sea")
    assert ducting(rx_coast_km=500) == ducting(rx_coast_km=0)


def test_high_mountains_do_not_overflow():
    km = np.linspace(0, 15, 31)
    peaks = {"distance_km": km, "height_m": 8000.0 * (np.arange(31) % 2), "frequency_ghz": 6}
    found = terrain.p1812_terms(**PATH | peaks | {"percent": 1})
    assert found["ducting_db"] > 1775  # Where exp(Lba / 2.5) overflows.
    assert np.isfinite(list(found.values())).all()


def test_a_void_or_a_value_out_of_range_gives_nan_for_its_path_only():
    heights = np.array([HILL["height_m"]] * 3, float)
    heights[0, 1], heights[1, 3] = np.nan, -32768
    found = terrain.p1812(**PATH | {"height_m": heights})
    np.testing.assert_array_equal(found, [np.nan, np.nan, terrain.p1812(**PATH)])
    assert np.isnan(terrain.p1812(**PATH, percent=99))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"distance_km": [0, 10], "height_m": [0, 0]}, "at least three points"),
        ({"distance_km": [1, 2, 3, 4, 5]}, "must start at 0"),
        ({"distance_km": [0, 2, 2, 4, 5]}, "rise at each point"),
        ({"height_m": [1, 2, 3]}, "a value for each point"),
        ({"zone": "lake"}, "sea, coastal or inland, and not 'lake'"),
        ({"zone": 2}, "and not '2'"),
        ({"polarisation": "circular"}, "horizontal or vertical"),
    ],
)
def test_what_is_no_profile_is_refused(keys, words):
    with pytest.raises(ValueError, match=words):
        terrain.p1812(**PATH | keys)


def test_a_labelled_profile_may_have_any_dimension_and_words():
    profile = pd.DataFrame(HILL | {"zone": ["sea", "sea", "coastal", "inland", "inland"]})
    sides = xr.DataArray(["horizontal", "vertical"], dims="side")
    keys = PATH | {"frequency_ghz": 0.03}
    found = models.terrain.p1812(**keys | dict(profile.to_xarray()), polarisation=sides)
    each = [terrain.p1812(**keys | dict(profile), polarisation=side) for side in sides.values]
    assert found.dims == ("side",)
    assert found.to_numpy() == approx(each)


def test_calc_reads_a_profile_from_a_file(tmp_path):
    pd.DataFrame(HILL | {"zone": "coastal"}).to_csv(tmp_path / "hill.csv", index=False)
    keys = [f"{key}={value}" for key, value in RADIO.items()]
    command = ["calc", "terrain.diffraction", f"profile={tmp_path / 'hill.csv'}", *keys]
    printed = cli(*command, "polarisation=vertical").stdout
    assert float(printed.split()[0]) == approx(terrain.diffraction(**HILL, **RADIO))
    assert "horizontal or vertical" in refusal(*command, "polarisation=up")
    assert "profile=FILE" in refusal(*command[:2], *keys, "--table", tmp_path / "hill.csv")
    (tmp_path / "hill.csv").write_text("distance_km,height_m\n0,1\n1,\n2,3\n")
    assert "hill.csv: a profile needs height_m in every row" in refusal(*command)


def test_numba_loads_only_when_a_profile_is_walked_and_needs_no_cache():
    code = """
import sys, radioclim.cli.calc, radioclim.runner.build, radioclim.runner.region
assert "numba" not in sys.modules
import numba.core.caching
numba.core.caching.CacheImpl._locator_classes.clear()  # As where no folder can be written.
import numpy as np
from radioclim_models.terrain import walks
assert walks.roughness(np.arange(3.0), np.array([0, 5.0, 0]), 1.0, 1.0) == 3
assert walks.roughness.stats.cache_path is None
"""
    subprocess.run([sys.executable, "-c", code], check=True)
