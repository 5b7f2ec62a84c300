"""The outside lists of misread downloads: one right value for each file."""

import pandas as pd
import pytest

from radioclim.checks import check_records
from radioclim.readers import read_sources
from radioclim.workflow.source import Source

#: What a file does not say about itself.
KEYS = {
    "99901_2025.csv": {"stations": "stations.db"},
    "bom_daily_rain.csv": {"timezone": "UTC+10"},
    "davis_weatherlink.txt": {"timezone": "UTC"},
    "eccc_hourly.csv": {"timezone": "America/Edmonton"},
    "hobo_rain_events.csv": {"tip_mm": 0.2},
    "noaa_lcd.csv": {"timezone": "America/New_York"},
    "toa5_logger.dat": {"timezone": "UTC"},
}


def miss(folder, case):
    """What is found in place of the right value, or None."""
    keys = {k: folder / v if k == "stations" else v for k, v in KEYS.get(case.file, {}).items()}
    reading = read_sources([Source(path=folder / case.file, **keys)])
    table = check_records(reading.records).records
    if case.variable.startswith("level_"):
        table = reading.soundings.drop_duplicates(["station", "time"], keep="last")
    if case.time_utc:
        table = table[table["time"] == pd.Timestamp(case.time_utc)]
    found = table.reindex(columns=[case.variable])[case.variable].dropna().tolist()
    if not case.value:
        return found or None
    right = (
        case.value if case.variable == "station" else pytest.approx(float(case.value), abs=0.006)
    )
    return None if found[:1] == [right] else found


@pytest.mark.parametrize("name", ["readers", "downloads"])
def test_each_case_gives_its_right_value(shared, name):
    folder = shared / "faults" / name
    cases = pd.read_csv(folder / "cases.csv", dtype=str, keep_default_na=False)
    misses = {case.file: miss(folder, case) for case in cases.itertuples()}
    assert {file: found for file, found in misses.items() if found is not None} == {}
