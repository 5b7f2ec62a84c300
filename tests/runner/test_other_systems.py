"""What Windows refuses, simulated here, and consoles that are not UTF-8."""

import io
import os
import shutil
import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import radioclim
from radioclim.cli import main
from radioclim.runner import replacing
from support import cells, cli, hashes, is_whole, small_workflow


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(replacing, "_PAUSES_S", (0, 0))


def refuse(monkeypatch, is_refused):
    """Renaming and deleting fail where `is_refused(old, new)` says so."""

    def refusing(function):
        def call(*paths, **keys):
            if is_refused(Path(paths[0]), Path(paths[-1])):
                raise PermissionError(13, "Access is denied", str(paths[-1]))
            return function(*paths, **keys)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


@pytest.fixture(scope="module")
def yesterday(tmp_path_factory):
    folder = tmp_path_factory.mktemp("yesterday")
    return radioclim.build(small_workflow(folder), folder / "out").folder


@pytest.fixture
def out(yesterday, tmp_path):
    return shutil.copytree(yesterday, tmp_path / "out")


def test_files_that_are_held_open_are_named_before_the_work(out, tmp_path, monkeypatch):
    before, held = hashes(out), {out / "rate.tif", out / "loss.gpkg"}
    refuse(monkeypatch, lambda *paths: held & set(paths))
    command = "build", small_workflow(tmp_path, scale=2), "--out", out
    (message,) = cli(*command, status=1).stderr.splitlines()
    assert all(word in message for word in ("rate.tif", "loss.gpkg", "QGIS", "--dated"))
    assert hashes(out) == before
    cli(*command, "--dated")
    assert is_whole(out / "latest")


def test_a_held_file_that_stays_as_it_is_hinders_nothing(out, tmp_path, monkeypatch):
    refuse(monkeypatch, lambda *paths: out / "rate.tif" in paths)
    workflow = small_workflow(tmp_path)
    workflow.write_text(workflow.read_text().replace("= 38", "= 23"))
    assert radioclim.build(workflow, out).built == ["loss"]


@pytest.mark.parametrize("name", ["loss.tif", "rate.nc", "manifest.json"])
def test_a_file_opened_at_the_last_moment_leaves_the_old_set(out, tmp_path, monkeypatch, name):
    before = hashes(out)
    (out / "rate.nc-wal").touch()
    held = {out / name} if name != "rate.nc" else {out / "rate.nc-wal"}
    refuse(monkeypatch, lambda old, new: new in held and (old != new or name == "rate.nc"))
    workflow = small_workflow(tmp_path, scale=2)
    error = cli("build", workflow, "--out", out, "--write", "tif,gpkg", status=1).stderr
    assert f"{name} in {out} cannot be replaced" in error and "Nothing has changed" in error
    assert hashes(out).items() >= before.items()


def test_a_scanner_that_holds_a_file_for_a_moment_is_waited_for(out, tmp_path, monkeypatch):
    refusals = [True, True]
    refuse(
        monkeypatch,
        lambda old, new: old != new == out / "loss.tif" and refusals and refusals.pop(),
    )
    radioclim.build(small_workflow(tmp_path, scale=2), out)
    assert is_whole(out) and not refusals


@pytest.mark.parametrize("may_link", [True, False])
def test_dated_builds_follow_each_other(tmp_path, monkeypatch, may_link):
    def no_link(*_, **__):
        raise OSError(22, "A required privilege is not held by the client")

    refuse(monkeypatch, lambda old, new: old != new and new.is_symlink())
    if not may_link:
        monkeypatch.setattr(os, "symlink", no_link)
    latest, folders = tmp_path / "out" / "latest", []
    for scale in (1, 2, 2):
        workflow = small_workflow(tmp_path, scale=scale, write="tif")
        folders.append(radioclim.build(workflow, latest.parent, dated=True).folder.resolve())
        named = latest.readlink().name if latest.is_symlink() else latest.read_text()
        assert named == folders[-1].name
    assert folders[0] != folders[1] == folders[2]
    assert is_whole(folders[0]) and is_whole(folders[1])


@pytest.fixture
def ascii_only(monkeypatch, tmp_path):
    """The NetCDF library as on Windows, for a user whose own temporary folder it cannot open."""
    dataset = netCDF4.Dataset

    def opener(path, *arguments, **keys):
        if not str(path).isascii():
            raise PermissionError(13, "Permission denied", str(path))
        return dataset(path, *arguments, **keys)

    class Choosy(type):
        __call__ = staticmethod(opener)

        def __instancecheck__(cls, thing):
            return isinstance(thing, dataset)

    monkeypatch.setattr(netCDF4, "Dataset", Choosy("Dataset", (), {}))
    (home := tmp_path / "Žydrūnas").mkdir()
    (public := tmp_path / "Public").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.setenv("PUBLIC", str(public))
    yield home
    assert list(public.iterdir()) == []


def test_netcdf_is_written_under_a_name_that_is_not_ascii(ascii_only, tmp_path):
    out = radioclim.build(small_workflow(ascii_only), ascii_only / "žemėlapiai").folder
    with xr.open_dataset(shutil.copy(out / "loss.nc", tmp_path)) as maps:
        np.testing.assert_array_equal(maps["loss"], cells(out / "loss.tif"))


def test_netcdf_is_read_under_a_name_that_is_not_ascii(ascii_only, tmp_path):
    columns = {"latitude": [54.5, 55], "longitude": [23.0, 24], "temperature_c": [8.5, 9.5]}
    xr.Dataset(
        {name: ("station", values) for name, values in columns.items()}, {"station": ["a", "b"]}
    ).to_netcdf(tmp_path / "a.nc")
    records = radioclim.read(shutil.move(tmp_path / "a.nc", ascii_only / "Šiauliai.nc"))
    assert records["temperature_c"].tolist() == [8.5, 9.5]


@pytest.mark.parametrize(
    ("encoding", "is_terminal", "shown"),
    [
        ("ascii", True, b"Siauliai 20deg"),
        ("cp437", True, b"Siauliai 20\xf8"),
        ("cp1252", True, b"\x8aiauliai 20\xb0"),
        ("cp1252", False, "Šiauliai 20°".encode()),
    ],
)
def test_a_console_gets_what_it_can_show_and_a_file_gets_utf_8(
    monkeypatch, encoding, is_terminal, shown
):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(stream, "isatty", lambda: is_terminal)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "argv", ["radioclim", "build", "Šiauliai 20°.toml"])
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, stream)
    with pytest.raises(SystemExit, match="2"):
        main()
    assert shown in stream.buffer.getvalue()
