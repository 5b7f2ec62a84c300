"""Which names in several files are one station."""

import pytest

from radioclim.readers import read_sources
from radioclim.workflow.source import Source
from small_files import written


def stations(folder, *files):
    """The station of each row, in the order in which the rows were written."""
    paths, day = [], 0
    for number, names in enumerate(files):
        rows = [f"{name},2020-01-{day + n + 1:02},{day + n}" for n, name in enumerate(names)]
        paths.append(written(folder, "|".join(["station,date,rain_mm", *rows]), f"{number}.csv"))
        day += len(names)
    return read_sources([Source(path=paths)]).records.sort_values("time")["station"].tolist()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ([["Kaunas"], ["KAUNAS"]], ["Kaunas", "Kaunas"]),
        ([["Děčín"], ["De\u030cc\u030ci\u0301n"]], ["Děčín", "Děčín"]),
        ([["007"], ["7"], ["7.0"]], ["007", "007", "007"]),
        # A file that has both makes them two stations, and so they are in every other file.
        ([["7"], ["007"], ["007", "7"]], ["7", "007", "007", "7"]),
        ([["007", "7"], ["007"], ["7"]], ["007", "7", "007", "7"]),
        ([["7"], ["007", "7"], ["007"]], ["7", "007", "7", "007"]),
        ([["007", "7"], ["07"]], ["007", "7", "07"]),
    ],
)
def test_spellings_of_one_station(tmp_path, files, expected):
    assert stations(tmp_path, *files) == expected
