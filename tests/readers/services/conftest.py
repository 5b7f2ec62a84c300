from dataclasses import dataclass

import pandas as pd
import pytest

from radioclim.checks import check_records
from radioclim.readers import Reading, read_sources
from radioclim.workflow.source import Source


@dataclass
class Result:
    reading: Reading
    #: After the checks.
    records: pd.DataFrame
    rejected: pd.DataFrame

    def at(self, time, *names):
        """The values at a time in UTC, with None for a missing one."""
        rows = self.records[self.records["time"] == pd.Timestamp(time, tz="UTC")]
        row = rows.reindex(columns=list(names)).iloc[0] if len(rows) else [None] * len(names)
        values = [None if pd.isna(value) else value for value in row]
        values = [round(value, 4) if isinstance(value, float) else value for value in values]
        return values[0] if len(names) == 1 else tuple(values)

    @property
    def rain(self):
        """Each period as its end, its millimetres and its minutes."""
        rows = self.records.dropna(subset="rain_mm")
        ends = rows["time"].dt.strftime("%Y-%m-%d %H:%M")
        return list(zip(ends, rows["rain_mm"].round(4), rows["rain_period_min"], strict=True))

    @property
    def columns(self):
        """The first file's columns, and what each is used as."""
        return {column["name"]: column["used_as"] for column in self.reading.files[0]["columns"]}


@pytest.fixture
def read(tmp_path):
    """Write a file, unless `content` is None, and read and check it with these keys."""

    def read(content, name="download.csv", **keys):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        reading = read_sources([Source(path=tmp_path / name, **keys)])
        checked = check_records(reading.records)
        return Result(reading, checked.records, checked.rejected)

    return read
