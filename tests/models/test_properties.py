"""What holds for every model, and for every loss."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from model_samples import usual
from radioclim_models import (
    droplets,
    fog,
    gas,
    humidity,
    pressure,
    rain,
    slant,
    terrestrial,
    worst_month,
)
from radioclim_models.catalogue import MODELS


@pytest.mark.parametrize("name", MODELS)
def test_each_cell_is_treated_alone_in_float32_and_nan_passes(name):
    model = MODELS[name]
    for varied, value in usual(model).items():
        cells = np.multiply.outer([[1, 0.9], [np.nan, 0.97]], value)
        alone = [[model.function(**usual(model) | {varied: cell}) for cell in row] for row in cells]
        as_float32 = {
            key: array.astype("f4") for key, array in (usual(model) | {varied: cells}).items()
        }
        together = model.function(**as_float32)
        assert together.dtype == np.float32
        assert np.isnan(together).tolist() == [[False, False], [True, False]], varied
        np.testing.assert_allclose(together, alone, rtol=2e-3, atol=1e-5)


@pytest.mark.parametrize("name", MODELS)
def test_each_model_has_an_example(name):
    assert ">>>" in MODELS[name].function.__doc__


rates, frequencies = st.floats(0, 200), st.floats(10, 30)


@pytest.mark.parametrize("model", [rain.p838, rain.freeman, rain.maggiori, rain.tn101])
@given(rates, frequencies)
def test_loss_grows_with_the_rain(model, rate, f):
    assert 0 <= model(rate, f) < model(rate + 1, f)


@given(st.floats(0.03, 1), st.floats(30, 150), st.floats(-8, 20))
def test_fog_loss_grows_with_the_water(km, f, t):
    for coefficient in (droplets.p840, droplets.zhao_wu, droplets.slobin):
        assert (
            0
            < coefficient(f, t) * fog.water_content(km)
            < coefficient(f, t) * fog.water_content(0.9 * km)
        )


@given(st.floats(5, 100), st.floats(15, 80), st.floats(0.1, 20), st.floats(0.0011, 0.99))
def test_path_loss_grows_and_its_inverses_invert(rate, f, km, percent):
    loss = terrestrial.rain_p530(rate, f, 0, km, percent)
    assert 0 < loss < terrestrial.rain_p530(rate, f, 0, 1.1 * km, percent)
    assert terrestrial.hop_length_p530(rate, f, 0, loss, percent) == pytest.approx(km, rel=2e-3)
    assert terrestrial.outage_p530(rate, f, 0, km, loss) == pytest.approx(percent, rel=1e-6)
    assert terrestrial.outage_ccir(3, km, terrestrial.rain_ccir(3, km, percent)) == pytest.approx(
        percent, rel=1e-6
    )


@given(st.floats(1e-4, 90), st.floats(-30, 40), st.floats(1, 100), st.floats(0, 3000))
def test_other_inverses_invert(percent, t, rh, h):
    assert worst_month.to_annual(worst_month.from_annual(percent)) == pytest.approx(percent)
    assert humidity.relative_humidity(t, humidity.dew_point(t, rh)) == pytest.approx(rh, rel=1e-3)
    assert pressure.at_height(pressure.at_sea_level(700, t, h), t, h) == pytest.approx(700)


@pytest.mark.parametrize("f", [1, 22.235, 38, 57, 60, 118.75, 183.31, 350])
def test_the_fitted_gas_loss_keeps_its_bound(f):
    air = np.random.default_rng(0).uniform((-60, 450, 0), (55, 1100, 45), (4000, 3)).T
    np.testing.assert_allclose(gas.fitted_p676(f, *air), gas.total_p676(f, *air), rtol=5e-4)


def test_the_fitted_slant_loss_keeps_its_bound():
    angle, *air = (
        np.random.default_rng(0).uniform((5, -30, 700, 0.1), (90, 40, 1050, 25), (12, 4)).T
    )
    exact = slant.gas_p676(23, angle, 0, 100, *air)
    np.testing.assert_allclose(slant.fitted_clear_sky(23, angle, *air)[0], exact, rtol=1e-3)
