"""P.530's multipath, against ITU-Rpy's figures and the printed equations."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from radioclim_models import multipath
from radioclim_models.catalogue import MODELS

LINK = {
    "length_km": 40,
    "frequency_ghz": 6,
    "tx_altitude_m": 300,
    "rx_altitude_m": 350,
    "dn1": -400,
}


def test_every_column_of_the_reference_cases(shared):
    table = pd.read_csv(shared / "reference" / "terrain" / "multipath.csv")
    inputs = table.filter(MODELS["multipath.p530"].parameters)
    found = multipath.p530_terms(**inputs)
    found |= {
        "expected": found.pop("percent"),
        "expected_year": multipath.p530(**inputs, year=True),
    }
    assert (len(table), len(found)) == (54, 6)
    for name, values in found.items():
        assert values == approx(table[name].to_numpy(), rel=1e-7), name


def test_shallow_and_deep_fades_are_those_of_itu_rpy():
    found = multipath.p530(**LINK, sa_m=50, fade_db=[0, 3, 40])
    assert found == approx([63.21205588, 10.51445458, 21.9193364e-4])


def test_the_curve_falls_steadily_through_the_transition():
    found = multipath.p530(**LINK, sa_m=50, latitude=55, year=True, fade_db=np.arange(0, 50, 0.01))
    assert -0.02 < np.diff(np.log(found)).min() < np.diff(np.log(found)).max() < 0


def test_the_quick_form_needs_no_terrain():
    p0 = 10 ** (-4.6 + 1.08) * 40**3.1 * 2.25**-1.29 * 6**0.8 * 10**-0.267
    assert multipath.p530(**LINK, fade_db=40) == approx(p0 * 1e-4)


@pytest.mark.parametrize(
    ("latitude", "climate"), [(0, 2.1), (-30, 1.1 + 0.5**0.7), (60, 1.1 - 0.5**0.7)]
)
def test_the_year_is_quieter_than_its_worst_month(latitude, climate):
    keys = LINK | {"fade_db": 40, "latitude": latitude}
    delta_g = 10.5 - 5.6 * np.log10(climate) - 2.7 * np.log10(40) + 1.7 * np.log10(2.25)
    assert multipath.p530(**keys, year=True) / multipath.p530(**keys) == approx(
        10 ** (-delta_g / 10)
    )


def test_that_difference_is_at_most_10_8_db():
    assert multipath.p530_terms(**LINK, fade_db=40, latitude=85)["delta_g_db"] == 10.8


def test_a_short_path_has_none_and_a_rising_gradient_is_no_dn1():
    assert multipath.p530(**LINK | {"length_km": 5}, fade_db=10) == 0
    assert np.isnan(multipath.p530(**LINK | {"dn1": 400}, fade_db=10))
    with pytest.raises(ValueError, match="needs `latitude`"):
        multipath.p530(**LINK, fade_db=10, year=True)
