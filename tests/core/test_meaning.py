"""What a value says that it is, and the check of that."""

import json

import pytest

from radioclim import InputError
from radioclim.core.meaning import Meaning, Span
from radioclim.engine.titles import when

YEAR = Span("2021", "2021-01-01T00:00:00Z", "2021-12-31T23:00:00Z")
FULL = Meaning("dB", "exceeded", 0.01, True, "month", YEAR, 38, 0, 60)


@pytest.mark.parametrize("meaning", [FULL, Meaning("dB"), Meaning("dB", period=Span("normals"))])
def test_it_comes_back_from_attributes_and_from_tags(meaning):
    attrs = meaning.to_attrs()
    assert None not in attrs.values()
    assert Meaning.from_attrs(attrs, "dB") == meaning
    assert Meaning.from_attrs({key: str(value) for key, value in attrs.items()}, "dB") == meaning


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        ({"statistic": "mean"}, "is not a value mean"),
        ({"percent": 0.0100002}, "0.01 % of the time, not 0.0100002"),
        ({"worst_month": False}, "share of the year"),
        ({"by": None, "frequency_ghz": 23}, "38 GHz, not 23"),
        ({"tilt_deg": 90}, "0°, not 90°"),
        ({"integration_min": 1}, "60 minutes, not 1"),
    ],
)
def test_what_states_something_else_is_refused(wanted, words):
    with pytest.raises(InputError, match=f"^It .*{words}.* Mend it.$"):
        FULL.require("It", "Mend it.", **wanted)
    FULL.require("It", "", statistic="exceeded", percent=0.01000005, frequency_ghz=None)
    Meaning().require("It", "", **wanted)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"statistic": "mean"}, Meaning("", "mean")),
        ({"conversion": "none", "integration_min": 60}, Meaning(integration_min=60)),
        ({"conversion": "none", "integration_min": [10, 60]}, Meaning(integration_min=60)),
        ({"conversion": "moupfouma", "integration_min": 60}, Meaning()),
    ],
)
def test_a_file_of_the_first_release_tells_by_its_parameters(keys, expected):
    assert Meaning.from_attrs({"parameters": json.dumps(keys)}, "") == expected


def test_foreign_tags():
    tags = {"percent": "1", "frequency_ghz": "Ka", "parameters": "none", "worst_month": "0"}
    assert Meaning.from_attrs(tags, "") == Meaning("", "exceeded", 1)


@pytest.mark.parametrize(
    ("meaning", "phrase"),
    [
        (FULL, " from 60-minute rain, exceeded 0.01 % of the worst month, by month"),
        (Meaning("", "available", 1, integration_min=1), ", available 99 % of the time"),
        (Meaning("", "kept", 1, integration_min=2), " from 2-minute rain for 99 % of the time"),
        (Meaning("", "snapshot", period=YEAR), ", snapshot at 2021"),
        (Meaning("", "mixed"), ""),
    ],
)
def test_a_title_follows_from_it(meaning, phrase):
    assert when(meaning) == phrase
