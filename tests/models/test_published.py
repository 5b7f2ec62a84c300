"""The papers' own figures, faults that ITU-Rpy 0.4.0 has, and `calc`."""

import warnings

import numpy as np
import pytest

from radioclim_models import (
    cloud,
    droplets,
    fog,
    humidity,
    rain_rate,
    ray,
    refractivity,
    slant,
    terrestrial,
)
from support import cli, refusal


def test_the_cloud_papers_figures():
    # Tamošiūnaitė et al. (2008): 0.54 g/m³ at 273 K and 70 GHz; Table 3 at 2.5 km.
    assert 0.54 * droplets.slobin(70, -0.15) == pytest.approx(2.46, abs=0.01)
    assert cloud.temperature(15, 2.5, profile="high_summer") + 273.15 == pytest.approx(
        274.01, abs=0.01
    )


def test_the_visibility_and_cloud_base_tables():
    # Tamošiūnaitė et al. (2011), Table 2, and (2008), Tables 1 and 2.
    assert fog.water_content(0.3) == pytest.approx(0.02, abs=8e-4)
    np.testing.assert_allclose(cloud.base_ito([6.95, 8.45, 5.35]), [2.06, 2.31, 1.8], atol=0.0051)


def test_the_closed_forms_of_technical_note_101():
    assert ray.rain_distance(1.1, 90, 50) == pytest.approx(
        np.sqrt(np.pi / (0.2 * 1.1)) / 2, rel=1e-3
    )
    assert slant.sky_noise_isothermal(3, 275) == pytest.approx(275 * (1 - 10**-0.3))


def test_p837_does_not_mix_sites():
    mm, t = np.outer([1, 1.5, 0.7], np.linspace(30, 80, 12)), np.linspace(-4, 18, 12)
    together = rain_rate.p837(mm, t, 0.1)
    np.testing.assert_allclose(together, [rain_rate.p837(site, t, 0.1) for site in mm])
    assert together[2] < together[0] < together[1]


def test_p530_is_not_negative_on_a_long_path_in_light_rain():
    assert terrestrial.rain_p530(5, 2, 0, 60) > 0


def test_slant_gas_follows_the_surface():
    # ITU's example for standard air, and the same geometry in other air.
    assert slant.gas_p676(28, 30) == pytest.approx(0.4708, abs=2e-4)
    low, high = slant.gas_p676(28, 30, 0, 100, 15, np.array([800, 1013]), 7.5)
    cold, warm = slant.gas_p676(28, 30, 0, 100, np.array([0, 30]), 1013, 4)
    assert low < 0.9 * high
    assert warm < 0.95 * cold


def test_angles_and_percentages_broadcast_and_the_zenith_does_not_warn():
    with warnings.catch_warnings(action="error"):
        loss = slant.rain_p618(30, 20, 45, [[30], [90]], 50, 0, 3, [0.01, 0.1, 1])
    assert loss.shape == (2, 3)
    assert (loss > 0).all()


def test_the_wet_term():
    e = humidity.vapour_pressure(20, 90, 1013)
    assert refractivity.wet_p453(20, e) == pytest.approx(97.4, abs=0.05)  # ITU-R P.453-14.


def test_calc_prints_warns_and_refuses():
    # ITU-R P.838-3, Table 5, at 38 GHz: k = 0.4001 and α = 0.8816.
    value, units = cli("calc", "rain.p838", "rain_rate_mm_h=30", "frequency_ghz=38").stdout.split()
    assert (float(value), units) == (pytest.approx(0.4001 * 30**0.8816, rel=5e-4), "dB/km")
    assert (
        "advised range"
        in cli("calc", "droplets.slobin", "frequency_ghz=70", "temperature_c=0").stderr
    )
    assert "outside the range" in refusal(
        "calc", "droplets.altshuler", "frequency_ghz=10", "temperature_c=0"
    )
    assert "needs frequency_ghz" in refusal("calc", "rain.p838", "rain_rate_mm_h=30")
    assert "rain.p838" in refusal("calc", "rain.p883")


def test_list_names_methods_and_ranges():
    shown = cli("list").stdout
    assert "p838 (default), freeman" in shown
    assert "advised" in shown
