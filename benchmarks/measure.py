"""Time and peak memory of a process, and made-up stations to run on."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

# Linux hands a child its parent's peak memory, so a small parent stands between. While the child
# has a copy of itself, their memory is summed, with the pages that they share counted once.
_PARENT = """
import os, re, subprocess, sys, threading, time
child, together = subprocess.Popen(sys.argv[1:]), [0]

def watch():
    while True:
        time.sleep(0.25)
        try:
            if copies := open(f"/proc/{child.pid}/task/{child.pid}/children").read().split():
                texts = [open(f"/proc/{pid}/smaps_rollup").read() for pid in (child.pid, *copies)]
                together.append(sum(map(int, re.findall(r"(?m)^Pss: +(\\d+)", "".join(texts)))))
        except OSError:
            pass

threading.Thread(target=watch, daemon=True).start()
_, status, used = os.wait4(child.pid, 0)
print(max(used.ru_maxrss, *together), used.ru_utime + used.ru_stime)
sys.exit(bool(status))
"""


class Run(NamedTuple):
    seconds: float
    peak_gb: float
    cores: float
    output: str


def python(*arguments: object) -> Run:
    start = time.perf_counter()
    command = [sys.executable, "-S", "-c", _PARENT, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise RuntimeError(done.stderr)
    *output, usage = done.stdout.splitlines()
    peak_kb, cpu_seconds = map(float, usage.split())
    return Run(seconds, peak_kb / 2**20, cpu_seconds / seconds, "\n".join(output))


def radioclim(*arguments: object) -> Run:
    return python("-m", "radioclim", *arguments)


def median_of_three(run: Callable[[], Run]) -> Run:
    """For a short job, whose time varies from run to run."""
    return sorted(run() for _ in range(3))[1]


def timed(function: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest time, and the result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def outside() -> Path | None:
    folder = os.environ.get("RADIOCLIM_SHARED")
    return Path(folder, "data", "outside") if folder else None


def weather(count: int, box: list[float], hours: int = 1) -> pd.DataFrame:
    """Smooth weather with a little noise, at stations scattered over a box."""
    random, (west, south, east, north) = np.random.default_rng(0), box
    longitude, latitude = random.uniform(west, east, count), random.uniform(south, north, count)
    places = {
        "station": [f"S{n}" for n in range(count)],
        "latitude": latitude.round(4),
        "longitude": longitude.round(4),
    }
    times = pd.date_range("2020-01-01", periods=hours, freq="h", tz="UTC")
    table = pd.DataFrame(places).merge(
        pd.DataFrame({"time": times, "hour": range(hours)}), how="cross"
    )
    x, y, day = table["longitude"] / 2, table["latitude"] / 2, table.pop("hour") / 3.82

    def noise(size: float) -> np.ndarray:
        return random.normal(0, size, len(table))

    return table.assign(
        temperature_c=(15 + 3 * np.sin(x) * np.cos(y) + 3 * np.sin(day) + noise(0.2)).round(1),
        dew_point_c=(6 + 2 * np.cos(x + y + day / 7) + noise(0.2)).round(1),
        sea_level_pressure_hpa=(1013 + 5 * np.sin((x - y) / 3 + day / 20) + noise(0.1)).round(1),
    )


def show(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    show(*cells)
    print("|---" * len(cells) + "|")
