"""Reading and checking as plain functions. Their keywords are the workflow's keys."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

import pandas as pd

from radioclim.readers import read_sources
from radioclim.readers.sources import from_table
from radioclim.runner.events import warn
from radioclim.workflow.checks import Checks
from radioclim.workflow.messages import validated
from radioclim.workflow.source import Source

PathName = str | PathLike[str]


def read(path: PathName | Iterable[PathName], **keys: Any) -> pd.DataFrame:
    """The records of files, unchecked. The keys are those of a `[[source]]`."""
    paths = [path] if isinstance(path, str | PathLike) else list(path)
    reading = read_sources([validated(Source, {"path": paths, **keys}, "source")])
    for warning in reading.warnings:
        warn(warning)
    return reading.records


def check(records: pd.DataFrame, **keys: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The records with wrong values blanked, and a table of those. The keys are of `[checks]`."""
    from radioclim.checks import check_records

    checked = check_records(from_table(records), validated(Checks, keys, "checks"))
    for warning in checked.warnings:
        warn(warning)
    return checked.records, checked.rejected
