"""Any time, written in any usual way, reads back as itself."""

from datetime import datetime, timedelta, timezone

import pandas as pd
import pytest
from babel.dates import format_date
from hypothesis import given
from hypothesis import strategies as st

from radioclim import InputError
from radioclim.readers.parsing.dates import parse_times

MINUTES = st.datetimes(datetime(1950, 1, 1), datetime(2026, 12, 30)).map(
    lambda time: time.replace(second=0, microsecond=0)
)
LAYOUTS = {
    "%Y-%m-%dT%H:%M": None,
    "%Y/%m/%d %H%M": None,
    "%Y%m%d%H%M": None,
    "%Y%m%dT%H%M%S": None,
    "%d.%m.%Y %H.%M": None,
    "%d/%m/%y %Hh%M": "dmy",
    "%m/%d/%Y %I:%M:%S %p": "mdy",
    "%y-%m-%d %H:%M": "ymd",
    "%d-%b-%Y %H:%M": None,
    "%d%b%Y:%H:%M:%S": None,
    "%d-%b-%y %H:%M": None,
    "%A, %B %d, %Y at %I:%M %p": None,
    "%a %b %d %H:%M:%S %Y": None,
    "%Y年%m月%d日 %H時%M分": None,
}


def parsed(*cells, order=None):
    return parse_times(pd.Series(cells, dtype="str", name="when"), order).tolist()


@pytest.mark.parametrize("layout", LAYOUTS)
@given(times=st.lists(MINUTES, min_size=1, max_size=3), case=st.sampled_from("Ulp"))
def test_round_trip(layout, times, case):
    spell = {"U": str.upper, "l": str.lower, "p": str}[case]
    assert parsed(*(spell(f"{time:{layout}}") for time in times), order=LAYOUTS[layout]) == times


@given(time=MINUTES, quarters=st.integers(-48, 56), layout=st.sampled_from(["%z", " %z", " %Z"]))
def test_round_trip_of_offsets(time, quarters, layout):
    zoned = time.replace(tzinfo=timezone(timedelta(minutes=15 * quarters)))
    assert parsed(f"{zoned:%d.%m.%Y %H:%M{layout}}") == [zoned]


@pytest.mark.parametrize("language", ["de", "fr", "es", "pt", "pl", "cs", "hr", "lt", "ru", "tr"])
@pytest.mark.parametrize("layout", ["d MMMM y", "dd-MMM-y"])
def test_a_year_of_month_names(language, layout):
    days = [datetime(2021, month, 9) for month in range(1, 13)]
    assert parsed(*(format_date(day, layout, language) for day in days)) == days


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            ["2022-10-30 03:00 EEST", "2022-10-30 03:00 EET"],
            ["2022-10-30 00:00Z", "2022-10-30 01:00Z"],
        ),
        (
            ["2021-03-14 01:00 CST", "2021-03-14 03:00 CDT"],
            ["2021-03-14 07:00Z", "2021-03-14 08:00Z"],
        ),
        (["2021-03-14 01:00 CST"], ["2021-03-14 01:00"]),  # China's or America's.
        (["2020-12-31 24:00"], ["2021-01-01"]),
        (["2020123124"], ["2021-01-01"]),
        (["9 de marzo de 2021"], ["2021-03-09"]),
        (["44264.5"], ["2021-03-09 12:00"]),
    ],
)
def test_special_forms(cells, expected):
    assert parsed(*cells) == [pd.Timestamp(time) for time in expected]


@pytest.mark.parametrize("cell", ["2021-02-30", "2021-03-09 25:00", "9 Foo 2021", "12:00", "May"])
def test_nothing_is_made_up(cell):
    with pytest.raises(InputError, match="is not a time"):
        parsed(cell)


def test_a_year_of_two_figures_is_not_far_ahead():
    year = datetime.now().year + 5
    assert parse_times(pd.Series([f"13/01/{year % 100:02}"]))[0].year == year - 100
