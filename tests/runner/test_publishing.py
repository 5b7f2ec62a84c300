"""Kills, a full disk and two builds at once lose nothing."""

import os
import shutil
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import radioclim
from radioclim.runner.lock import locked
from support import cells, cli, hashes, is_whole, manifest, refusal, small_workflow

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")

# Runs the command, and is killed at the nth call of a function.
KILLED = """
import os, pkgutil, signal, sys
from radioclim.cli import main
(where, _, name), calls = sys.argv.pop(1).rpartition("."), int(sys.argv.pop(1))
owner = pkgutil.resolve_name(where)
original = getattr(owner, name)
def dying(*args, **kwargs):
    global calls
    if not (calls := calls - 1):
        os.kill(os.getpid(), signal.SIGKILL)
    return original(*args, **kwargs)
setattr(owner, name, dying)
main()
"""


@pytest.fixture(scope="module")
def yesterday(tmp_path_factory):
    folder = tmp_path_factory.mktemp("yesterday")
    return radioclim.build(small_workflow(folder), folder / "out").folder


@pytest.fixture
def out(yesterday, tmp_path):
    return shutil.copytree(yesterday, tmp_path / "out")


def killed(function, calls, *arguments):
    run = subprocess.run(
        [sys.executable, "-c", KILLED, function, str(calls), "build", *arguments],
        capture_output=True,
    )
    assert run.returncode == -signal.SIGKILL, run.stderr


@posix
@pytest.mark.parametrize(
    "function",
    [
        "radioclim.readers.read_sources",
        "radioclim.runner.region.make_layer",
        "radioclim.writers.geotiff:GeoTiff.write",
        "radioclim.runner.region.write_overview",
    ],
)
def test_a_kill_before_publication_leaves_yesterdays_maps(out, tmp_path, function):
    before, workflow = hashes(out), small_workflow(tmp_path, scale=2)
    killed(function, 1, workflow, "--out", out)
    assert hashes(out) == before
    assert radioclim.build(workflow, out).built == ["rate", "loss"]
    assert not (out / ".radioclim-staging").exists()


@posix
@pytest.mark.parametrize("is_first", [False, True])
def test_a_publication_cut_short_shows_and_is_mended(out, tmp_path, is_first):
    old = cells(out / "rate.tif")
    if is_first:
        shutil.rmtree(out)
    killed("pathlib:Path.replace", 4, small_workflow(tmp_path, scale=2), "--out", out)
    assert np.nanmean(cells(out / "rate.tif")) > np.nanmean(old) + 10
    assert not (out / "manifest.json").exists() if is_first else not is_whole(out)
    radioclim.build(small_workflow(tmp_path), out)
    assert is_whole(out)
    np.testing.assert_array_equal(cells(out / "rate.tif"), old)


@posix
@pytest.mark.parametrize("room", [1000, 30_000, 100_000])
def test_a_full_disk_leaves_yesterdays_maps(out, tmp_path, room):
    before, workflow = hashes(out), small_workflow(tmp_path, scale=2)
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    code = f"import radioclim.runner.region, radioclim.cli; {limit}; radioclim.cli.main()"
    run = subprocess.run(
        [sys.executable, "-c", code, "build", workflow, "--out", out],
        capture_output=True,
        text=True,
    )
    assert (run.returncode, "Traceback" in run.stderr) == (1, False), run.stderr
    assert hashes(out) == before


def test_bad_new_input_leaves_yesterdays_maps(out, tmp_path):
    before = hashes(out)
    workflow = small_workflow(tmp_path, '[[map]]\nquantity = "refractivity"', scale=2)
    assert "no source has" in refusal("build", workflow, "--out", out)
    assert hashes(out) == before


def test_a_second_build_exits_or_waits(out, tmp_path):
    workflow = small_workflow(tmp_path, scale=2)
    second = threading.Thread(target=radioclim.build, args=(workflow, out), kwargs={"wait_s": 60})
    with locked(out, 0):
        assert "another build is running" in cli("build", workflow, "--out", out, status=1).stderr
        before = hashes(out)
        second.start()
        second.join(1)
        assert hashes(out) == before
    second.join()
    assert hashes(out) != before
    assert is_whole(out)


def test_two_builds_started_at_once_do_the_work_once(tmp_path):
    command = [
        sys.executable,
        "-m",
        "radioclim",
        "build",
        small_workflow(tmp_path),
        "--out",
        tmp_path / "out",
        "--wait",
        "100",
    ]
    runs = [
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        for _ in range(2)
    ]
    assert sorted("Built rate" in run.communicate()[0] for run in runs) == [False, True]
    assert [run.returncode for run in runs] == [0, 0]
    assert is_whole(tmp_path / "out")


def test_other_files_stay_but_stale_caches_go(out, tmp_path):
    (out / "notes.txt").write_text("mine")
    (out / "rate.tif.aux.xml").write_text("<PAMDataset/>")
    radioclim.build(small_workflow(tmp_path, scale=2), out)
    assert (out / "notes.txt").read_text() == "mine"
    assert not (out / "rate.tif.aux.xml").exists()
    (out / "mine.nc").write_text("mine")
    more = '[[map]]\nname = "mine"\nquantity = "specific_attenuation"\nmaps = ["loss"]'
    assert "no build made it" in refusal(
        "build", small_workflow(tmp_path, more), "--out", out, "--force"
    )
    assert (out / "mine.nc").read_text() == "mine"


@posix
def test_latest_switches_the_whole_set(tmp_path):
    out, workflow = tmp_path / "out", small_workflow(tmp_path, '[run]\ndated = true\nwrite = "tif"')
    first = radioclim.build(workflow, out).folder
    before = hashes(first)
    workflow.write_text(workflow.read_text().replace("= 38", "= 23"))
    killed("pathlib:Path.replace", 1, workflow, "--out", out)
    assert (out / "latest").resolve() == first
    second = radioclim.build(workflow, out)
    assert second.built == ["loss"]
    assert (out / "latest").resolve() == second.folder != first
    assert is_whole(out / "latest")
    assert hashes(first) == before
    assert manifest(out / "latest")["maps"]["loss"]["parameters"]["frequency_ghz"] == 23
