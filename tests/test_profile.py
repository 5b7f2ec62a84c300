"""`radioclim profile`, against the models on a profile that is taken straight."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from landscapes import AIR, RADIO, Landscape, hills
from radio import free_space, p530
from radioclim_models import terrain
from support import cli, refusal

#: Inland in Argentina, so that both coordinates start with a minus sign.
ENDS = "-31.08,-64.18", "-31.02,-64.03"


@pytest.fixture(scope="module")
def land(tmp_path_factory):
    box = [-64.2, -31.1, -64, -31]
    return Landscape(tmp_path_factory.mktemp("land"), hills, (-64.3, -31.2, -63.9, -30.9), box)


def words(land, **keys):
    keys = {"elevation": land.path, "profile_step_m": 100} | keys
    return [f"{key}={value}" for key, value in keys.items() if value is not None]


def run(land, folder, **keys):
    said = cli("profile", *ENDS, *words(land, **keys), "--out", folder)
    assert said.stderr == ""
    assert "Basic transmission loss" in said.stdout
    return pd.read_csv(folder / "losses.csv", index_col="term")["value"]


def test_the_losses_are_those_of_p1812_and_add_up(land, tmp_path):
    keys = RADIO | AIR | {"clutter": 10, "time_percent": 10, "power_dbm": 50, "threshold_dbm": -90}
    found = run(land, tmp_path, **keys)
    km, h = land.profile((-64.18, -31.08), (-64.03, -31.02))
    ends = -31.08, -64.18, -31.02, -64.03
    terms = terrain.p1812_terms(km, h, *RADIO.values(), *ends, **AIR, clutter_m=10, percent=10)
    assert found["Basic transmission loss"] == approx(terms["loss_db"], abs=0.01)
    assert found["Diffraction"] == approx(terms["diffraction_db"], abs=0.01)
    assert found["Free space":"Locations and buildings"].sum() == approx(terms["loss_db"], abs=0.01)
    assert found["Margin"] == approx(140 - terms["loss_db"], abs=0.01)
    points = pd.read_csv(tmp_path / "profile.csv")
    assert points["height_m"].to_numpy() == approx(h, abs=0.05)
    assert points["bulge_m"].max() == approx(km[-1] ** 2 / 8 / (6.371 * 157 / 112), rel=1e-3)
    assert points["fresnel_m"].max() == approx(17.31 * np.sqrt(km[-1] / 4 / 0.8), rel=1e-3)
    assert (tmp_path / "profile.png").stat().st_size > 20_000


def test_above_6_ghz_it_is_diffraction_and_the_weather(land, tmp_path):
    keys = {"frequency_ghz": 23, "rain_rate": 35, "gas_attenuation": 0.2, "k_factor": 4 / 3}
    found = run(land, tmp_path, **keys)
    km, h = land.profile((-64.18, -31.08), (-64.03, -31.02))
    parts = [free_space(23, km[-1]), terrain.diffraction(km, h, 23, 30, 10), p530(35, km[-1])]
    expected = [*parts, 0.2 * km[-1], sum(parts) + 0.2 * km[-1]]
    assert found["Free space":].to_numpy() == approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("ends", "keys", "message"),
    [
        (("-31.08", ENDS[1]), {}, "is no place"),
        (("-131.08,24", ENDS[1]), {}, "latitude first"),
        ((ENDS[0], ENDS[0]), {}, "0.00 km apart"),
        ((ENDS[0], "-31.02,-63.8"), {}, "terrain.tif has no height at its far end"),
        (("-31.02,-63.8", ENDS[0]), {}, "terrain.tif has no height where it stands"),
        (ENDS, {"elevation": None}, "too coarse"),
        (ENDS, {"frequency_ghz": None}, "'frequency_ghz' is missing"),
        (ENDS, {"tx_heigth_m": 5}, "Did you mean 'tx_height_m'"),
        (ENDS, {"threshold_dbm": -90}, "only with `power_dbm`"),
    ],
)
def test_bad_input(land, tmp_path, ends, keys, message):
    given = words(land, **{"frequency_ghz": 0.8} | keys)
    assert message in refusal("profile", *ends, *given, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()
