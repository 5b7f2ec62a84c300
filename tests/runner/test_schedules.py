"""Rebuilds, guards, logs, regions, clusters, and the shipped schedules."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml

import radioclim
from support import cells, cli, is_whole, manifest, refusal, series, small_workflow

MORE = """
[[source]]
path = "air.csv"

[[map]]
name = "total"
quantity = "specific_attenuation"
maps = ["loss", 0.1]

[[map]]
name = "air"
quantity = "field"
variable = "temperature_c"
period = "last 2 days"
uncertainty = false
"""


def write_air(folder, hours_old=0):
    end = pd.Timestamp.now("UTC").floor("h") - pd.Timedelta(hours=hours_old)
    records = series(
        pd.date_range(end=end, periods=72, freq="h"), temperature_c=lambda t: t["hour"] / 10
    )
    records.assign(station="air" + records["station"]).to_csv(folder / "air.csv", index=False)


def test_only_what_changed_is_rebuilt(tmp_path):
    write_air(tmp_path)
    workflow, out = small_workflow(tmp_path, MORE), tmp_path / "out"

    def built(**keys):
        return radioclim.build(workflow, out, **keys).built

    assert built() == ["rate", "loss", "total", "air"]
    pixels, stamps = (
        cells(out / "air.tif"),
        {path: path.stat().st_mtime_ns for path in (out, *out.iterdir())},
    )
    os.utime(tmp_path / "rain.csv")
    assert built() == []
    assert stamps == {path: path.stat().st_mtime_ns for path in stamps}
    workflow.write_text(workflow.read_text().replace("= 38", "= 23"))
    assert built() == ["loss", "total"]
    assert (out / "rate.tif").stat().st_mtime_ns == stamps[out / "rate.tif"]
    write_air(tmp_path, 1)
    assert built() == ["air"]
    (out / "loss.nc").unlink()
    assert built() == ["loss"]
    assert built(only="air", force=True) == ["air"]
    np.testing.assert_array_equal(cells(out / "air.tif"), pixels)
    assert len(manifest(out)["maps"]) == 4
    assert is_whole(out)


def test_only_says_what_it_leaves_out_of_date(tmp_path):
    radioclim.build(small_workflow(tmp_path), tmp_path / "out")
    result = radioclim.build(small_workflow(tmp_path, scale=2), tmp_path / "out", only="rate")
    assert result.manifest["warnings"] == ["Out of date, since --only left them out: loss."]
    assert radioclim.build(tmp_path / "w.toml", tmp_path / "out").built == ["loss"]


def test_guards_fail_a_build_and_the_logs_say_so(tmp_path):
    write_air(tmp_path, hours_old=30)
    workflow, logs = (
        small_workflow(tmp_path, MORE),
        ["--log", tmp_path / "log", "--json-log", tmp_path / "json"],
    )
    command = ["build", workflow, "--out", tmp_path / "out", "--only", "air", *logs]
    cli(*command)
    for guard, words in (("max_age_hours = 24", "stale"), ("min_stations = 9", "only 8 stations")):
        small_workflow(tmp_path, f"{MORE}[guards]\n{guard}")
        assert words in refusal(*command)
    events = [json.loads(line) for line in (tmp_path / "json").read_text().splitlines()]
    assert [event["status"] for event in events if "status" in event] == [0, 2, 2]
    assert "Built air" in (tmp_path / "log").read_text()


def test_one_regions_failure_does_not_stop_the_others(tmp_path):
    workflow = small_workflow(tmp_path)
    workflow.write_text(workflow.read_text().replace("[22, 54, 25, 55]", '["Portugal", "LT"]'))
    assert "1 of 2 regions failed. portugal: no station" in refusal(
        "build", workflow, "--out", tmp_path / "out"
    )
    assert is_whole(tmp_path / "out" / "lt")


def test_a_cluster_gives_the_same_maps_though_a_worker_dies(workflows, lithuania, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        distributed.LocalCluster(**options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        client.run(exec, "import rasterio; rasterio.open = None")  # As if they had no files.
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(name, share):
            if share and victims:
                os.kill(victims.pop(), 9)

        radioclim.build(
            workflows / "lithuania.toml",
            tmp_path,
            scheduler=cluster.scheduler_address,
            progress=kill_one,
            write="tif",
        )
        assert not victims
        assert cluster.scheduler.n_tasks > 20
    for name in ("rain_rate", "rain_38ghz_stderr", "refractivity"):
        np.testing.assert_allclose(
            cells(tmp_path / f"{name}.tif"), cells(lithuania / f"{name}.tif"), atol=1e-3
        )


def scheduled_command(workflows, name):
    text = (workflows / name).read_text()
    if name.endswith(".yml"):
        steps = yaml.safe_load(text)["jobs"]["build"]["steps"]
        return next(step["run"] for step in steps if step.get("run", "").startswith("radioclim"))
    line = next(line for line in text.splitlines() if "radioclim build" in line)
    return line.split(maxsplit=5)[5] if name.endswith(".cron") else line.removeprefix("ExecStart=")


@pytest.mark.parametrize("name", ["nightly.cron", "radioclim.service", "github-actions.yml"])
def test_the_schedules_commands_run(workflows, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    _, *arguments = shlex.split(scheduled_command(workflows, name).replace("/srv/radioclim/", ""))
    cli(arguments[0], small_workflow(tmp_path), *arguments[2:])
    assert list(tmp_path.glob("maps/**/loss.tif"))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_its_units(workflows, tmp_path):
    for name in ("radioclim.service", "radioclim.timer"):
        text = (workflows / name).read_text()
        (tmp_path / name).write_text(text.replace("/opt/radioclim/bin/radioclim", sys.executable))
    run = subprocess.run(
        ["systemd-analyze", "verify", *tmp_path.iterdir()], capture_output=True, text=True
    )
    assert (run.returncode, "radioclim" in run.stderr) == (0, False), run.stderr
