"""Multipath on link maps and registers against ITU-Rpy, and clearance against geometry."""

import numpy as np
import pandas as pd
import pytest
from itur.models import itu453, itu530
from pytest import approx

import radioclim
from landscapes import GEOD, LAND, Landscape
from radio import free_space, only, raster, warns
from radioclim import InputError
from radioclim.quantities import Context, make_register
from radioclim.runner.workflow import parse_workflow
from radioclim_models import multipath, terrain

YEAR_MIN = 365.25 * 1440
RADIO = {"rain_rate": 35, "frequency_ghz": 11, "fade_margin_db": 28}
AIR = {"multipath": True, "dn1": -400, "sa_m": 30}
LINK = {"from_latitude": 54, "from_longitude": 24.1, "to_latitude": 54.1, "to_longitude": 24.1}
KM = GEOD.inv(24.1, 54, 24.1, 54.1)[2] / 1000


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """One, 200 m high at 54.05° N."""
    path = raster(tmp_path_factory.mktemp("cell") / "t.tif", 200, LAND, 0.01)
    return radioclim.make_grid([24, 54, 24.1, 54.1], resolution_deg=0.1, elevation=path)


def percent(km, fade_db=28, altitudes=(230, 230), f=11, year=True):
    return multipath.p530(km, f, *altitudes, -400, fade_db, 30, 54.05, year=year)


@pytest.mark.parametrize("worst_month", [False, True])
def test_availability_shows_rain_and_multipath_apart_and_summed(cell, worst_month):
    keys = RADIO | {"length_km": 40, "worst_month": worst_month}
    dry = radioclim.make_map("availability", cell, **keys)
    found = radioclim.make_map("availability", cell, tx_height_m=80, **keys | AIR)
    minutes = YEAR_MIN / (12 if worst_month else 1)
    rain, fading = only(dry.parts["outage"]), percent(40, 28, (280, 230), year=not worst_month)
    assert only(found.parts["rain_outage"]) == approx(rain)
    assert only(found.parts["multipath_outage"]) == approx(fading / 100 * minutes, rel=1e-4)
    assert only(found.parts["outage"]) == approx(rain + fading / 100 * minutes, rel=1e-4)
    assert only(found.values) == approx(only(dry.values) - fading, abs=2e-5)
    assert "rain and multipath" in found.subtitle
    assert set(dry.parts) == {"outage", "limit"}


def test_by_default_the_climate_is_itus_as_in_itu_rpy(cell):
    keys = RADIO | {"length_km": 40, "worst_month": True, "multipath": True}
    found = radioclim.make_map("availability", cell, **keys)
    dn1, sa = itu453.DN65(54.05, 24.05, 1).value, itu530._ITU530_17_.s_a(*np.array([54.05, 24.05]))
    expected = multipath.p530(40, 11, 230, 230, dn1, 28, sa) / 100 * YEAR_MIN / 12
    assert only(found.parts["multipath_outage"]) == approx(expected, rel=1e-3)
    assert set(found.details["itu"]) == {"dn1", "sa_m"}


@pytest.mark.parametrize("f", [6, 11])
def test_the_longest_hop_has_the_outage_that_is_allowed(cell, f):
    keys = RADIO | AIR | {"frequency_ghz": f}
    hop = radioclim.make_map("hop_length", cell, percent=0.01, **keys)
    at_most = radioclim.make_map("availability", cell, length_km=only(hop.values), **keys)
    assert only(at_most.parts["outage"]) == approx(YEAR_MIN / 1e4, rel=2e-3)
    causes = [only(hop.parts[f"{cause}_outage"]) for cause in ("rain", "multipath")]
    assert sum(causes) == approx(YEAR_MIN / 1e4, rel=2e-3)
    assert min(causes) > 5


def test_five_nines_leave_half_for_multipath_where_rain_is_too_rare_to_tell(cell):
    hop = radioclim.make_map(
        "hop_length", cell, percent=0.001, **RADIO | AIR | {"frequency_ghz": 4}
    )
    assert percent(only(hop.values), f=4) == approx(0.0005, rel=2e-3)


def test_a_low_frequency_without_multipath_is_warned_of(cell):
    def is_warned(quantity="availability", **keys):
        return warns(radioclim.make_map(quantity, cell, **RADIO | keys), "multipath = true")

    assert is_warned(frequency_ghz=9.9, length_km=20)
    assert is_warned("hop_length", frequency_ghz=7)
    assert not is_warned(frequency_ghz=10, length_km=20)
    assert not is_warned(frequency_ghz=7, length_km=5)
    assert not is_warned(frequency_ghz=7, length_km=20, **AIR)


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"dn1": -300}, "needs multipath = true"), (AIR | {"dn1": 300}, "dn1 = 300 is outside")],
)
def test_keys_of_multipath_that_cannot_be_right(cell, keys, words):
    with pytest.raises(InputError, match=words):
        radioclim.make_map("availability", cell, length_km=20, **RADIO | keys)


@pytest.fixture
def assess(tmp_path):
    def register(grid, *rows, **keys):
        pd.DataFrame([LINK | row for row in rows or [{}]]).to_csv(tmp_path / "l.csv", index=False)
        table = {k: v for k, v in ({"path": "l.csv"} | RADIO | keys).items() if v is not None}
        spec = parse_workflow({"links": [table | {"polarisation": "horizontal"}]}, tmp_path).links[
            0
        ]
        return make_register(Context(grid), spec)

    return register


def test_a_register_counts_multipath_with_each_links_own_antennas(assess, cell):
    heights = {"Antenna height A (m)": 60, "Antenna height B (ft)": 100}
    keys = {"gas_attenuation": 0.1, "dn1": -800, "percent": 0.02}
    (row,) = assess(cell, heights, **AIR | keys).links.to_dict("records")
    rain = assess(cell, gas_attenuation=0.1).links["outage_min_year"][0]

    def fading(fade_db):
        return multipath.p530(KM, 11, 260, 230.48, -800, fade_db, 30, 54.05, year=True)

    assert row["rain_outage_min_year"] == approx(rain)
    assert row["multipath_outage_min_year"] == approx(fading(28 - 0.1 * KM) / 100 * YEAR_MIN, 1e-4)
    assert row["outage_min_year"] == approx(rain + row["multipath_outage_min_year"])
    assert fading(row["multipath_db"]) == approx(0.02, rel=1e-3)
    exact = assess(cell, heights, **AIR | keys | {"fade_margin_db": row["fade_db"]}).links
    assert exact["availability_pct"][0] == approx(99.98, abs=1e-5)


def test_a_register_says_what_it_lacks(assess, cell):
    rows = {"frequency_ghz": 7}, {"frequency_ghz": 23}
    assert warns(assess(cell, *rows), "1 link is below 10 GHz")
    assert assess(cell, rows[1]).warnings == []
    assert warns(assess(cell, *rows, **AIR), "an antenna height of 30 m is taken for 2 links")
    coarse = radioclim.make_grid([24, 54, 24.2, 54.1], resolution_deg=0.1)
    found = assess(coarse, {"height_m": 30})
    assert (found.warnings, "diffraction_db" in found.links) == ([], False)
    with pytest.raises(InputError, match="too coarse"):
        assess(coarse, {"height_m": 30}, clutter=10)


def test_clearance_and_diffraction_over_a_ridge(assess, tmp_path):
    """Its top is 50 m above the plain, and 900 m wide about the path's middle."""
    ridge = Landscape(tmp_path, lambda x, y: 200 + 50 * (abs(y - 54.05) < 0.0045))
    budget = {"power_dbm": 20, "tx_gain_dbi": 35, "rx_gain_dbi": 35, "threshold_dbm": -80}
    heights = [80, 55, 40]
    rows = [budget | {"height_m": h} for h in heights] + [{"height_m": 40, "fade_margin_db": 30}]
    rows.append(rows[0] | {"to_longitude": 24.5})
    register = assess(ridge.grid, *rows, fade_margin_db=None, k_factor=4 / 3, profile_step_m=100)
    found = register.links
    # ITU-R P.530, eq. 3, and the bulge of an Earth of 4/3 radii.
    radius, bulge = 17.3 * np.sqrt(KM / 4 / 11), KM**2 / 8 / (4 / 3 * 6.371)
    clearance = np.subtract(heights, 50) - bulge
    assert found["clearance_m"][:3].to_numpy() == approx(clearance, abs=0.02)
    assert found["fresnel_clearance"][:3].to_numpy() == approx(clearance / radius, rel=0.01)
    assert found["clearance_at_km"][:3].to_numpy() == approx(KM / 2, abs=0.5)
    profile = ridge.profile((24.1, 54), (24.1, 54.1))
    loss = terrain.diffraction(*profile, 11, heights, heights)
    assert found["diffraction_db"][:3].to_numpy() == approx(loss, abs=0.01)
    assert loss[0] == 0 < loss[1] < loss[2]
    margins = [*(170 - free_space(11, KM) - loss), 30]
    assert found["fade_margin_db"][:4].to_numpy() == approx(margins, abs=0.01)
    for row, words in enumerate(["60 % of the first", "no line", "no line", "is unknown"], 1):
        assert words in found["remark"][row]
    assert np.isnan(found["diffraction_db"][4])
    assert [text[:7] for text in register.warnings] == ["2 links", "1 link:", "1 link:"]
