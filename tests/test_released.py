"""What the release c5760dd offered keeps working.

`released/interface.json` was recorded from that release. In a list of parameters, `=` marks one
with a default, those after `*` are keyword-only, and `**` stands for further keywords. Its tables
of workflow keys were all valid, and between them use every key and every choice.
`released/folder.tar.xz` has a workflow with the folder that the release built from it, the
pictures drawn small. Neither file is ever recorded again.
"""

import inspect
import json
import re
import tarfile
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
from affine import Affine

import radioclim
import radioclim_models
from support import BOX, cells, cli, hashes, is_whole, manifest, stations, write_raster

FOLDER = Path(__file__).with_name("released")
RELEASED = json.loads((FOLDER / "interface.json").read_text("utf-8"))


def find(address):
    module, name = address.split(":")
    return getattr(import_module(module), name)


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


def assert_takes(function, recorded):
    """Any call that suited the recorded parameters suits the function."""
    signature, words = inspect.signature(function), recorded.split()
    names = [word.rstrip("=") for word in words if "*" not in word]
    ordered = [word.rstrip("=") for word in recorded.partition("*")[0].split()]
    assert list(signature.parameters)[: len(ordered)] == ordered, function
    signature.bind(*ordered, **dict.fromkeys(names[len(ordered) :]))
    signature.bind(**dict.fromkeys(names + ["any_key"] * ("**" in words)))
    signature.bind(**{word: None for word in words if word.isidentifier()})


def test_every_name_is_at_its_import_path():
    for path, names in RELEASED["names"].items():
        module = import_module(path)
        assert lacking(module, names) == []
        assert set(names.split()) <= set(module.__all__)


def test_every_function_and_class_takes_its_parameters():
    for address, recorded in RELEASED["parameters"].items():
        assert_takes(find(address), recorded)


def test_classes_keep_their_attributes():
    for address, names in RELEASED["attributes"].items():
        kind = find(address)
        assert set(lacking(kind, names)) <= set(inspect.signature(kind).parameters), address


def test_a_map_and_a_grid_keep_their_attributes(grid):
    layer = radioclim.make_map("field", grid, stations(8, t=lambda t: t["latitude"]), variable="t")
    assert lacking(grid, RELEASED["grid_attributes"]) == []
    assert lacking(layer, RELEASED["map_attributes"]) == []
    assert layer.values.shape == layer.stderr.shape == grid.shape
    assert {"station", "value", "predicted"} <= set(layer.stations)
    assert {"rmse", "bias", "rmse_on_terrain"} <= set(layer.cross_validation)
    assert all(isinstance(text, str) for text in (layer.title, layer.units, *layer.warnings))


def test_every_model_keeps_its_parameters_and_defaults():
    for name, recorded in RELEASED["models"].items():
        function = attrgetter(name)(radioclim_models)
        assert radioclim_models.catalogue.MODELS[name].function is function
        assert_takes(function, recorded)
        parameters = inspect.signature(function).parameters
        defaults = RELEASED["model_defaults"].get(name, {})
        assert {key: parameters[key].default for key in defaults} == defaults


@pytest.mark.parametrize(("command", "flags"), RELEASED["commands"].items())
def test_every_command_keeps_its_flags(command, flags):
    offered = re.findall(r"(?m)^  (--[\w-]+)", cli(*command.split(), "--help").stdout)
    assert set(flags.split()) <= set(offered)


def test_every_format_keeps_its_name():
    formats = find("radioclim.readers:FORMATS")
    assert set(RELEASED["formats"].split()) <= {getattr(one, "name", one) for one in formats}


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def assert_valid(document, folder):
    """A map and a register with one name are refused only when every key has passed."""
    stations(3).to_csv(folder / "rain.csv")
    write_raster(folder / "terrain.tif", np.zeros((1, 3)), Affine(1, 0, BOX[0], 0, -1, 55), 4326)
    clash = {"name": "all_keys_passed", "rain_rate": 30, "frequency_ghz": 38}
    document = {"source": {"path": "rain.csv"}} | document
    document["map"] = [*document.get("map", []), clash | {"quantity": "rain_attenuation"}]
    document["links"] = [*document.get("links", []), clash | {"path": "rain.csv"}]
    lines = [f"{key} = {toml(value)}" for key, value in document.items()]
    (folder / "w.toml").write_text("\n".join(lines), "utf-8")
    with pytest.raises(radioclim.InputError, match="'all_keys_passed' and 'all_keys_passed'"):
        radioclim.build(folder / "w.toml", folder / "out")


@pytest.mark.parametrize("section", ["map", "links"])
def test_every_key_and_choice_of_a_map_or_register_is_valid(section, tmp_path):
    tables = RELEASED["maps" if section == "map" else section]
    assert_valid({section: [t | {"name": f"t{n}"} for n, t in enumerate(tables)]}, tmp_path)


@pytest.mark.parametrize("document", RELEASED["sections"])
def test_every_other_key_and_check_is_valid(document, tmp_path):
    assert_valid(document, tmp_path)


def key_paths(value, above=""):
    items = value.items() if isinstance(value, dict) else ()
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, above)}
    return {
        p for key, item in items for p in (f"{above}/{key}", *key_paths(item, f"{above}/{key}"))
    }


def test_its_output_folder_is_rebuilt_once_and_loses_nothing(tmp_path):
    with tarfile.open(FOLDER / "folder.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    workflow, out = tmp_path / "workflow.toml", tmp_path / "out"
    files, before, loss = hashes(out), manifest(out), cells(out / "loss.tif")
    assert is_whole(out)

    assert radioclim.build(workflow, out).built == ["rate", "loss", "links"]
    after = manifest(out)
    assert is_whole(out)
    assert (after["format"], after["warnings"]) == (1, [])
    assert set(files) <= set(hashes(out))
    assert key_paths(before) - key_paths(after) == set()
    np.testing.assert_allclose(cells(out / "loss.tif"), loss, rtol=0.01)

    files = hashes(out)
    assert radioclim.build(workflow, out).built == []
    assert hashes(out) == files
