"""A service that is only a table is a declaration, which the user's keys override."""

import numpy as np
import pytest

import radioclim
from radioclim.readers import FORMATS
from radioclim.readers.tables.declared import Column, Dialect
from radioclim.readers.tables.service import table_service
from small_files import read, reading, utc

RAIN = Column("rain_mm", scale=0.1, zero=(-1,), missing=(777,), quality="Q", bad="[23]")
DIALECT = Dialect(
    {"NR": "station", "TAG": "date", "RH": RAIN},
    zone="UTC+1",
    rain_day_ends_h=31,
    unused={"TX": "a maximum"},
)
TEXT = "# NR,TAG,RH,Q,T,TX|" + "|".join(
    f"7,2021060{day},{cell},{code},5,6"
    for day, (cell, code) in enumerate([(143, 1), (-1, 1), (777, 1), (50, 3)], 1)
)


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    form = table_service("made_up", None, header=("NR", "TAG"), dialect=DIALECT)
    monkeypatch.setitem(FORMATS, "made_up", form)


def test_its_columns_codes_flags_and_clock(tmp_path):
    found = reading(tmp_path, TEXT, format="made_up")
    records, rejected = radioclim.check(found.records)
    np.testing.assert_equal(records["rain_mm"].tolist(), [14.3, 0, np.nan, np.nan])
    assert records["time"][0] == utc("2021-06-02 06:00")[0]
    assert rejected["value"].tolist() == [5]
    assert "temperature_c" not in records
    assert [c["resembles"] for c in found.files[0]["columns"][-2:]] == ["temperature_c", None]
    assert found.warnings == []


def test_the_keys_of_a_source_override_it(tmp_path):
    keys = {"timezone": "UTC", "rain_day_ends": "09:00", "scale": {"rain_mm": 1}}
    first = read(tmp_path, TEXT, format="made_up", columns={"temperature_c": "T"}, **keys)
    assert first.loc[0, "temperature_c"] == 5
    assert first.loc[1, ["time", "rain_mm"]].tolist() == [*utc("2021-06-01 09:00"), 143]
