"""Any number, written in any usual way, reads back as itself."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.tables.measures import figures

FLOATS = st.floats(allow_nan=False, allow_infinity=False)


@given(value=FLOATS, mark=st.sampled_from(".,"), minus=st.sampled_from("-−"))
def test_round_trip(value, mark, minus):
    text = repr(abs(value)).replace(".", mark)
    assert numbers(pd.Series([f" {minus * (value < 0)}{text.upper()}"])).tolist() == [value]


@pytest.mark.parametrize(("group", "mark"), [(",", "."), (".", ","), (" ", ","), ("'", ".")])
@given(cents=st.integers(-900_00, 10**12))
def test_round_trip_of_grouped_thousands(group, mark, cents):
    text = f"{cents / 100:,.2f}".translate({ord(","): group, ord("."): mark})
    assert figures(pd.Series([text], dtype="str")).tolist() == [cents / 100]
