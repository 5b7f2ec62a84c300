"""Helpers that the tests share."""

import hashlib
import io
import json
import os
import subprocess
import sys
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import rasterio

from radioclim.cli import main

BOX = [22, 54, 25, 55]
#: What to write where a test looks at no picture or page. They are most of a small build's time.
NUMBERS = "tif,nc,gpkg"


def cli(*arguments, status=0):
    """Run the command in this process, and check its exit status."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["radioclim", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            code = stop.code or 0
    assert code == status, err.getvalue()
    return SimpleNamespace(stdout=out.getvalue(), stderr=err.getvalue())


ON_TWO_CORES = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs Linux and two cores"
)
_FORKING = "import os, sys, time\nfrom radioclim.core.forking import can_fork, meanwhile\n"
#: The command, which says "forked" each time that it does.
WATCHED = """
os.register_at_fork(after_in_parent=lambda: print("forked", flush=True))
from radioclim.cli import main
main()
"""


def new_python(code, *arguments, head=_FORKING, **keys):
    """Run code in a process that has no threads yet, and so may fork."""
    command = [sys.executable, "-c", head + textwrap.dedent(code), *map(str, arguments)]
    keys = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keys
    return subprocess.run(command, text=True, timeout=120, check=False, **keys)


def refusal(*arguments):
    """The one message with which the command refuses its input."""
    lines = cli(*arguments, status=2).stderr.splitlines()
    errors = [line for line in lines if line.startswith("error: ")]
    assert errors == lines[-1:]
    return errors[0]


def cells(path):
    """A raster's values, as (y, x) or (band, y, x)."""
    with rasterio.open(path) as file:
        return file.read().squeeze(0) if file.count == 1 else file.read()


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text("utf-8"))


def write_raster(path, values, transform, crs):
    with rasterio.open(
        path, "w", "GTiff", *values.shape[::-1], 1, crs, transform, "float32"
    ) as file:
        file.write(values.astype("float32"), 1)
    return path


def stations(count=30, seed=0, **columns):
    """Stations scattered over BOX. A column is a value, or a function of the table."""
    random = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "station": [f"S{n:02}" for n in range(count)],
            "latitude": random.uniform(54, 55, count).round(4),
            "longitude": random.uniform(22, 25, count).round(4),
            "elevation_m": random.uniform(20, 250, count).round(),
        }
    )
    return table.assign(**columns)


def series(times, count=8, **columns):
    """The same with a row for each time. `hour` counts the hours from the first."""
    times = pd.DataFrame({"time": times, "hour": (times - times[0]) / pd.Timedelta(hours=1)})
    return stations(count).merge(times, how="cross").assign(**columns).drop(columns="hour")


SMALL_WORKFLOW = """
[grid]
region = [22, 54, 25, 55]
resolution_m = 10000

[[source]]
path = "rain.csv"

[[map]]
name = "rate"
quantity = "rain_rate"
method = "lithuania"
uncertainty = false

[[map]]
name = "loss"
quantity = "rain_attenuation"
rain_rate = "rate"
frequency_ghz = 38
"""


def small_workflow(folder, more="", scale=1.0, head="", write=NUMBERS):
    """Two quick maps, `rate` and `loss`, whose values go with `scale`."""
    if write and "[run]" not in more:
        more += f'\n[run]\nwrite = "{write}"\n'
    rain = stations(summer_rain_mm=lambda t: scale * (100 + 10 * t["longitude"]))
    rain.to_csv(folder / "rain.csv", index=False)
    (folder / "w.toml").write_text(head + SMALL_WORKFLOW + more, "utf-8")
    return folder / "w.toml"


def hashes(folder):
    files = (path for path in folder.glob("[!.]*") if path.is_file())
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def is_whole(folder):
    return manifest(folder)["files"].items() <= hashes(folder).items()
