"""Maps that are built side by side are those that one process builds."""

import os
import re
from contextlib import contextmanager

import pytest

from radioclim.runner import sharing
from support import ON_TWO_CORES, WATCHED, hashes, manifest, new_python, small_workflow

#: Each map with those that it is made from.
NEEDS = {"rate": "", "a": "rate", "b": "rate", "c": "rate", "gas": "", "hop": "a gas", "fog": ""}
#: After `rate` and `loss`. A copy takes `other`, and then `far`, which is made from it.
MORE = """
[[map]]
name = "other"
quantity = "rain_rate"
method = "lithuania"
percent = 0.01

[[map]]
name = "near"
quantity = "rain_attenuation"
rain_rate = "other"
frequency_ghz = 18

[[map]]
name = "far"
quantity = "rain_attenuation"
rain_rate = "other"
frequency_ghz = 80
"""
#: Says who has written each map. With `dies`, a copy is killed with half a GeoTIFF written.
TELLING = """
os.environ["OPENBLAS_NUM_THREADS"] = "1"
from radioclim.core.forking import is_copy
from radioclim.runner import region
import rasterio

def write_map(layer, grid, folder, *more, write=region.write_map):
    if {dies} and is_copy():
        (folder / (layer.name + ".tif")).write_bytes(b"II*\\0\\xff\\xff\\0\\0")
        os.kill(os.getpid(), 9)
    if is_copy() and layer.name == "far":  # A read before the writing, as of the terrain.
        rasterio.open(folder.parent / "rate.tif").read()
    entry = write(layer, grid, folder, *more)
    print("copy:" * is_copy() + layer.name, flush=True)
    return entry

region.write_map = write_map
"""


@pytest.mark.parametrize(
    ("movable", "shares"),
    [
        (list(NEEDS), [["gas", "fog"]]),
        (["a", "b", "c", "hop"], [["b", "c"]]),
        (["rate", "a", "b", "c"], [["b", "c"]]),
        (["rate", "hop"], []),
    ],
)
def test_a_copy_takes_the_later_half_of_the_maps_that_wait_for_none(
    monkeypatch, tmp_path, movable, shares
):
    taken, told = [], []

    @contextmanager
    def at_once(work):
        taken.append(list(made := work()))
        yield lambda: made

    def make(name, folder):
        assert set(NEEDS[name].split()) <= set(told)
        (folder / name).touch(exist_ok=False)
        return name

    monkeypatch.setattr(sharing, "can_fork", lambda: True)
    monkeypatch.setattr(sharing, "meanwhile", at_once)
    needs = {name: own.split() for name, own in NEEDS.items()}
    for name in sharing.made_in_turn(needs, movable, make, tmp_path):
        told.append(name)
    assert (told, taken) == (list(NEEDS), shares)
    assert {file.name for file in tmp_path.iterdir()} == set(NEEDS)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    workflow = small_workflow(folder, MORE, write="tif,nc,png")
    # Rasters of several blocks, for which GDAL starts its threads.
    workflow.write_text(workflow.read_text().replace("10000", "300"))
    done = new_python(WATCHED, "build", workflow, "--out", folder / "out", "--memory-gb", 8)
    assert (done.returncode, done.stdout.count("forked")) == (0, 0)
    return workflow, folder / "out", done.stderr


def said(stderr):
    return [line.partition(" in ")[0] for line in stderr.splitlines()]


@ON_TWO_CORES
@pytest.mark.parametrize(
    ("dies", "written"),
    [(False, "rate loss copy:other near copy:far"), (True, "rate loss other near far")],
)
def test_the_files_and_messages_are_the_same_with_a_copy(alone, tmp_path, dies, written):
    workflow, expected, stderr = alone
    code, names = TELLING.format(dies=dies) + WATCHED, os.environ | {"GDAL_NUM_THREADS": "ALL_CPUS"}
    done = new_python(code, "build", workflow, "--out", tmp_path, env=names)
    assert sorted(re.findall(r"^\S+$", done.stdout, re.MULTILINE)) == sorted(
        [*written.split(), "forked", "forked", str(tmp_path / "manifest.json")]
    )
    assert said(done.stderr) == said(stderr)
    assert manifest(tmp_path) | {"built": ""} == manifest(expected) | {"built": ""}
    assert manifest(expected)["files"].items() <= hashes(tmp_path).items()
    assert {file.name for file in tmp_path.iterdir()} == {file.name for file in expected.iterdir()}


@ON_TWO_CORES
def test_a_map_that_fails_in_a_copy_gets_its_message_and_nothing_is_published(tmp_path):
    workflow = small_workflow(tmp_path, '[[map]]\nquantity = "refractivity"\n')
    done = new_python(WATCHED, "build", workflow, "--out", tmp_path / "out")
    assert (done.returncode, done.stdout.count("forked")) == (2, 2)
    assert done.stderr.count("error: ") == 1
    assert "temperature" in done.stderr.splitlines()[-1]
    assert not list((tmp_path / "out").iterdir())
