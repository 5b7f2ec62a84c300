"""Small tables typed into a test, with | for a line's end."""

import pandas as pd

from radioclim.readers import read_sources
from radioclim.workflow.source import Source

UTC = {"timezone": "UTC"}


def written(folder, text, name="table.csv"):
    (folder / name).write_text(text.replace("|", "\n") + "\n", "utf-8")
    return folder / name


def reading(folder, text, name="table.csv", **keys):
    return read_sources([Source(path=written(folder, text, name), **keys)])


def read(folder, text, name="table.csv", **keys):
    return reading(folder, text, name, **keys).records


def utc(*times):
    return [pd.Timestamp(time, tz="UTC") for time in times]
