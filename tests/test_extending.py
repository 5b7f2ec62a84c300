"""The page on extending radioclim, carried out on a copy of the code."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from radioclim_models import rain
from support import cells, manifest

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "extending.md").read_text("utf-8")
EDITS = re.findall(r"(Save|Add)\s+this\s+\w+\s+`([\w./]+)`:\s+```\w+\n(.*?)```", PAGE, re.DOTALL)
COMMANDS = re.findall(r"(?m)^radioclim (.*)", PAGE)
GAIN = next(command for command in COMMANDS if command.startswith("map polarisation_gain"))

#: Runs each command in turn, and gives its status and all that it printed.
RUNNER = """
import contextlib, io, json, sys
from radioclim.cli import main

results = {}
for name, arguments in json.loads(sys.argv[1]).items():
    sys.argv[1:], text = arguments, io.StringIO()
    with contextlib.redirect_stdout(text), contextlib.redirect_stderr(text):
        try:
            main()
        except SystemExit as stop:
            results[name] = stop.code or 0, text.getvalue()
print(json.dumps(results))
"""

pytestmark = pytest.mark.xdist_group("extending")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    for part in ("pipeline", "models", "inputs"):
        shutil.copytree(ROOT / part, folder / part)
    for verb, name, text in EDITS:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("x" if verb == "Save" else "a", encoding="utf-8") as file:
            file.write(text)
    services = folder / "pipeline/radioclim/readers/services/__init__.py"
    listed = "from .example_met import EXAMPLE_MET\nSERVICES = (EXAMPLE_MET,"
    services.write_text(services.read_text("utf-8").replace("SERVICES = (", listed), "utf-8")
    return folder


@pytest.fixture(scope="module")
def ran(clone):
    trials = {command: command for command in COMMANDS} | {
        "first": f"{GAIN} --out again",
        "same": f"{GAIN} --out again",
        "other key": f"{GAIN.replace('=38', '=23')} --out again",
        "other input": f"{GAIN.replace('=38', '=23')} interpolation=idw --out again",
        "misspelt": GAIN.replace("frequency_ghz", "frequncy_ghz"),
        "out of range": GAIN.replace("=38", "=0.5"),
        "wrong unit": "map polarisation_gain outputs/cloud_base/cloud_base.tif frequency_ghz=38 "
        "--region Czechia resolution_m=10000 --out wrong",
    }
    arguments = {
        name: shlex.split(f"{text} --write tif,nc,gpkg" if text.startswith("map") else text)
        for name, text in trials.items()
    }
    done = subprocess.run(
        [sys.executable, "-c", RUNNER, json.dumps(arguments)],
        cwd=clone,
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join(["pipeline", "models"]), "RADIOCLIM_MIRROR": "mirror"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def printed(ran, start):
    return next(text for name, (_, text) in ran.items() if name.startswith(start))


def test_every_block_is_used_and_every_command_succeeds(ran):
    assert len(EDITS) == len(re.findall("```(?:python|csv)", PAGE))
    assert {command: ran[command][1] for command in COMMANDS if ran[command][0]} == {}


def test_a_quantity_is_one_new_file_and_one_line_elsewhere():
    new, line = (edit for edit in EDITS if "polarisation" in edit[1] + edit[2])
    assert (new[0], line[0], len(line[2].splitlines())) == ("Save", "Add", 1)


def test_the_quantity_is_listed(ran):
    assert "rain_rate (required), frequency_ghz (required)" in printed(ran, "list")


@pytest.mark.parametrize(
    ("trial", "cause"),
    [("misspelt", "'frequency_ghz'?"), ("out of range", "1 to 1000 GHz"), ("wrong unit", "mm/h")],
)
def test_its_keys_are_validated(ran, trial, cause):
    status, text = ran[trial]
    assert status == 2
    assert cause in text


def test_its_values_and_standard_error_follow_from_the_rain_map(ran, clone):
    out = clone / "outputs" / "polarisation_gain"
    rate, error = (cells(out / f"rain_rate{end}.tif").astype(float) for end in ("", "_stderr"))

    def gain(rate):
        return rain.p838(rate, 38, 0) - rain.p838(rate, 38, 90)

    slope = (gain(rate + 0.01) - gain(rate)) / 0.01
    assert np.nanmin(slope * error) > 0
    np.testing.assert_allclose(cells(out / "polarisation_gain.tif"), gain(rate), rtol=1e-4)
    np.testing.assert_allclose(
        cells(out / "polarisation_gain_stderr.tif"), slope * error, rtol=0.01
    )


def test_it_is_rebuilt_when_a_key_or_an_input_changes_and_only_then(ran):
    trials = ("first", "same", "other key", "other input")
    assert [(ran[trial][0], re.findall(r"Built (\w+)", ran[trial][1])) for trial in trials] == [
        (0, ["rain_rate", "polarisation_gain"]),
        (0, []),
        (0, ["polarisation_gain"]),
        (0, ["rain_rate", "polarisation_gain"]),
    ]


def test_the_quantity_from_stations_is_cross_validated(ran, clone):
    entry = manifest(clone / "outputs" / "cloud_base")["maps"]["cloud_base"]
    assert 0 < entry["cross_validation"]["rmse"] < entry["statistics"]["mean"]
    assert "cloud_base_stderr.tif" in entry["files"]


def test_the_download_service_is_read(ran):
    assert "ok: 1 record of 1 station" in printed(ran, "services")


def test_the_model_runs(ran):
    # Half the root of 0.0299792458 m × 10,000 m.
    assert printed(ran, "calc").startswith("8.65725")


def test_the_service_is_recognised_and_converted(ran):
    rows = [line for line in printed(ran, "inspect").splitlines() if line.startswith("0042")]
    assert [row.split(",")[-2:] for row in rows] == [["15.05", "1001.3"], ["", "1001.1"]]
