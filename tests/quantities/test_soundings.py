"""Ascents through an exponential atmosphere, whose answers are arithmetic."""

import numpy as np
import pandas as pd
import pytest

from radioclim.quantities.ascents import Ascents
from radioclim_models import humidity, refractivity
from support import cells, cli, manifest, refusal

T_C, SCALE_KM = 10.0, 8.288  # Dry air at 283.15 K.


def ascent(km, rho=5.0):
    km = np.array(km, float)
    e = humidity.partial_pressure(T_C, rho * np.exp(-km / 2))
    P = 1000 * np.exp(-km / SCALE_KM)
    percent = 100 * e / humidity.saturation_p453(T_C, P)
    levels = {"level_pressure_hpa": P, "humidity_pct": percent, "is_surface": km == 0}
    table = pd.DataFrame(levels).assign(station="A", time=0, temperature_c=T_C, dew_point_c=np.nan)
    return table, refractivity.p453(T_C, P, e)


def test_column_and_gradients():
    levels, N = ascent([0, 0.05, 0.1, 0.2, 0.9, 1, 1.1, 3, 6, 9.9, 12])
    found = Ascents(levels)
    assert found.vapour_column() == pytest.approx(10 * (1 - np.exp(-9.9 / 2)), rel=3e-3)
    assert found.gradient(100) == pytest.approx((N[2] - N[0]) / 0.1, rel=5e-3)
    assert found.gradient(1000) == pytest.approx(N[5] - N[0], rel=5e-3)


def test_levels_that_cannot_tell_give_nothing():
    found = Ascents(ascent([0, 0.3, 0.8, 1.5, 3])[0])
    assert np.isnan([found.gradient(100), found.vapour_column()]).all()
    assert np.isfinite(found.gradient(1000)).all()


def write_igra(path, places):
    lines = []
    for number, (latitude, longitude) in enumerate(places):
        for day in range(1, 21):
            lines.append(
                f"#XXM0000000{number} 2020 01 {day:02} 12 1130    6 ncdc-gts          "
                f"{latitude * 10000:7} {longitude * 10000:8}"
            )
            for level in ascent([0, 0.05, 0.2, 0.9, 1.2, 9], 3 + day / 10 + number)[0].itertuples():
                pascals, tenths = (
                    round(100 * level.level_pressure_hpa),
                    round(10 * level.humidity_pct),
                )
                lines.append(
                    f"2{int(level.is_surface)} -9999 {pascals:6} -9999   100 {tenths:5} -9999 "
                    "-9999 -9999"
                )
    path.write_text("\n".join(lines) + "\n")
    return path


def test_maps_need_several_stations(tmp_path):
    several = write_igra(tmp_path / "several.txt", [(54, 22), (55, 24), (54, 25)])
    keys = ["resolution_m=10000", "--out", tmp_path / "out"]
    cli("map", "refractivity_gradient", several, "percent=90", *keys)
    cli("map", "k_factor", several, "percent=10", *keys)
    cli("map", "zenith_attenuation", several, "frequency_ghz=20", *keys)
    cli("map", "vapour_column", several, *keys)
    gradient, k = (
        cells(tmp_path / "out" / f"{n}.tif") for n in ("refractivity_gradient", "k_factor")
    )
    np.testing.assert_allclose(k, 157 / (157 + gradient), rtol=1e-5)
    assert manifest(tmp_path / "out")["maps"]["vapour_column"]["statistics"][
        "mean"
    ] == pytest.approx(10, abs=1)
    assert "radioclim site" in refusal(
        "map", "k_factor", write_igra(tmp_path / "one.txt", [(54, 22)]), *keys
    )
