"""Any angle, written in any usual way, reads back as itself."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radioclim.readers.parsing.angles import angle

LAYOUTS = [
    "{d}°{m:02}′{s:04.1f}″{side}",
    "{d}° {m}' {s:.1f}\" {side}",
    "{side} {d} {m} {s:.1f}",
    "{sign}{d}:{m:02}:{s:04.1f}",
    "{sign}{d}-{m:02}-{s:04.1f}",
    "{d}-{m:02}-{s:04.1f}{side}",
    "{d}d{m}m{s:.1f}s{side}",
    "{d:02}{m:02}{s:04.1f}{side}",
    "{d:03}{m:02}{s:04.1f}{side}",
    "{d:03}{minutes:09.6f}{side}",
    "{d}°{minutes:.6f}'{side}",
    "{degrees:.8f} {side}",
    "{sign}{degrees:.8f}",
]


@pytest.mark.parametrize("layout", LAYOUTS)
@given(tenths=st.integers(0, 180 * 36000), side=st.sampled_from("NSEW"), mark=st.sampled_from(".,"))
def test_round_trip(layout, tenths, side, mark):
    (d, rest), sign = divmod(tenths, 36000), "-" * (side in "SW")
    parts = {"d": d, "m": rest // 600, "s": rest % 600 / 10, "minutes": rest / 600}
    text = layout.format(**parts, degrees=tenths / 36000, side=side, sign=sign)
    expected = tenths / 36000 * (-1 if sign else 1)
    assert angle(text.replace(".", mark)) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("text", ["54°75′N", "54.5°30′", "north", "81.77-", "", "547500N"])
def test_what_is_no_angle(text):
    assert math.isnan(angle(text))
