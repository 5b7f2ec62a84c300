"""A build makes anew just what an edit can change, and leaves what a forced build would."""

import copy
import json
import shutil
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from affine import Affine
from itur.models import itu838
from numpy.testing import assert_allclose, assert_array_equal

import radioclim
from radioclim.runner import manifest as manifests
from support import BOX, cells, hashes, is_whole, manifest, refusal, series, stations, write_raster

MONTHS = pd.DataFrame({"month": range(1, 13)})
MAPS = {
    "rate": {"quantity": "rain_rate", "method": "lithuania"},
    "loss": {"quantity": "rain_attenuation", "rain_rate": "rate", "frequency_ghz": 38},
    "air": {"quantity": "field", "variable": "temperature_c"},
    "plan": {"quantity": "rain_attenuation", "rain_rate": "dry/rain.tif", "frequency_ghz": 38},
}


class Project:
    """A workflow and its files, to be edited and built."""

    def __init__(self, folder, *names):
        self.folder = folder
        self.keys = {"grid": {"region": BOX, "resolution_deg": 0.5}, "run": {"write": ["tif"]}}
        self.maps = {name: dict(MAPS[name]) for name in names}
        self.tables = {
            "rain": stations(4, summer_rain_mm=[250.0, 300, 350, 400]),
            "air": stations(4, 1, station=list("abcd"), temperature_c=[8.0, 9, 10, 11]),
        }
        self.rasters = {"dry/rain.tif": 20, "wet/rain.tif": 60}

    def write(self):
        for name, table in self.tables.items():
            table.to_csv(self.folder / f"{name}.csv", index=False)
        for name, level in self.rasters.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            values = np.full((6, 10), level)
            write_raster(self.folder / name, values, Affine(0.5, 0, 21, 0, -0.5, 56), "EPSG:4326")
        sections = [(f"[{name}]", keys) for name, keys in self.keys.items()]
        sections += [("[[source]]", {"path": f"{name}.csv"}) for name in self.tables]
        sections += [("[[map]]", {"name": name} | keys) for name, keys in self.maps.items()]
        lines = [
            line
            for head, keys in sections
            for line in (head, *(f"{key} = {json.dumps(value)}" for key, value in keys.items()))
        ]
        (self.folder / "w.toml").write_text("\n".join(lines), "utf-8")
        return self.folder / "w.toml"

    @property
    def out(self):
        return self.folder / "out"

    def built(self, **keys):
        return radioclim.build(self.write(), self.out, **keys).built

    def refusal(self, *flags):
        return refusal("build", self.write(), "--out", self.out, *flags)

    def assert_as_if_new(self):
        new = self.folder / "new"
        shutil.rmtree(new, ignore_errors=True)
        forced = radioclim.build(self.write(), new, force=True).manifest
        assert manifest(self.out)["maps"] == forced["maps"]
        assert is_whole(self.out)
        for path in new.glob("*.tif"):
            assert_array_equal(cells(self.out / path.name), cells(path), path.name)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first"), *MAPS)
    assert project.built() == list(MAPS)
    return project


@pytest.fixture
def project(first, tmp_path):
    """A copy of a project that is built."""
    own = copy.deepcopy(first)
    own.folder = shutil.copytree(first.folder, tmp_path / "copy")
    return own


def add(table, column, amount):
    def edit(project):
        project.tables[table].loc[0, column] += amount

    return edit


def rain_loss(mm_h):
    return itu838.rain_specific_attenuation(mm_h, 38, 0, 0).value


RAIN = ["rate", "loss"]
EDITS = {
    "nothing": (lambda p: None, []),
    "a rain total": (add("rain", "summer_rain_mm", 30), RAIN),
    "a gauge's latitude": (add("rain", "latitude", 0.1), RAIN),
    "a thermometer's longitude": (add("air", "longitude", 0.1), ["air"]),
    "a thermometer's height": (add("air", "elevation_m", 20), ["air"]),
    "a temperature": (add("air", "temperature_c", 0.5), ["air"]),
    "a column that no map reads": (lambda p: p.tables["rain"].__setitem__("wind", 3.5), []),
    "the order of rows": (lambda p: p.tables.update(rain=p.tables["rain"][::-1]), []),
    "a key": (lambda p: p.maps["loss"].update(frequency_ghz=23), ["loss"]),
    "a key upstream": (lambda p: p.maps["rate"].update(percent=0.005), RAIN),
    "a raster's content": (lambda p: p.rasters.update({"dry/rain.tif": 25}), ["plan"]),
    "a raster's folder": (lambda p: p.maps["plan"].update(rain_rate="wet/rain.tif"), ["plan"]),
    "the cells": (lambda p: p.keys["grid"].update(resolution_deg=0.25), list(MAPS)),
    "a guard": (lambda p: p.keys.update(guards={"min_stations": 2}), []),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_rebuilds_the_maps_that_rest_on_it(project, name):
    edit, expected = EDITS[name]
    edit(project)
    assert project.built() == expected
    assert project.built() == []


@pytest.mark.parametrize("seed", range(2))
def test_after_any_edits_a_folder_is_as_if_it_were_new(project, seed):
    random = np.random.default_rng(seed)
    for name in random.choice(list(EDITS), 7, replace=False):
        EDITS[name][0](project)
        if random.random() < 0.3:
            project.built(only=random.choice(list(MAPS), random.integers(3)).tolist())
    project.built()
    project.assert_as_if_new()


def test_an_upgrade_rebuilds_every_map_once(project, monkeypatch):
    monkeypatch.setattr(manifests, "code_hash", lambda: "another")
    assert project.built() == list(MAPS)
    assert project.built() == []


def test_the_code_counts_by_its_source_and_data_and_not_by_where_it_lies(tmp_path):
    def hash_of(place, **changes):
        files = {"a.py": "x = 1", "data/table.csv": "1,2"} | changes
        for name, text in files.items():
            (path := tmp_path / place / "package" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return manifests.code_hash((tmp_path / place / "package",))

    usual = hash_of("usual")
    assert hash_of("examples", **{"__pycache__/a.pyc": "", "examples/w.toml": ""}) == usual
    assert hash_of("source", **{"a.py": "x = 2"}) != usual
    assert hash_of("data", **{"data/table.csv": "1,3"}) != usual
    assert hash_of("more", **{"b.py": ""}) != usual


def test_a_key_that_moves_between_two_files_in_use(tmp_path):
    project = Project(tmp_path, "plan")
    project.maps |= {
        name: MAPS["plan"] | {"rain_rate": f"{name}/rain.tif"} for name in ("dry", "wet")
    }
    project.built()
    assert_allclose(cells(project.out / "plan.tif"), rain_loss(20), rtol=1e-5)
    project.maps["plan"]["rain_rate"] = "wet/rain.tif"
    assert project.built() == ["plan"]
    assert_allclose(cells(project.out / "plan.tif"), rain_loss(60), rtol=1e-5)


def test_new_terrain_under_the_same_name(tmp_path):
    project = Project(tmp_path, "air")
    project.tables["air"] = stations(6, 1, station=list("abcdef"))
    project.tables["air"]["temperature_c"] = 20 - project.tables["air"]["elevation_m"] / 100
    project.keys["grid"]["elevation"] = "terrain.tif"
    for metres in (120, 150):
        project.rasters["terrain.tif"] = metres
        assert project.built() == ["air"]
        assert_allclose(cells(project.out / "air.tif"), 20 - metres / 100, atol=1e-3)


@pytest.fixture
def p837(tmp_path):
    """A rain rate that takes its temperatures from other stations than its rain."""
    project = Project(tmp_path, "rate")
    project.maps["rate"]["method"] = "p837"
    project.tables = {
        "rain": stations(4, rain_mm=55.0).merge(MONTHS, how="cross"),
        "air": project.tables["air"].merge(MONTHS, how="cross"),
    }
    project.built()
    return project


def test_p837_follows_a_corrected_temperature(p837):
    add("air", "temperature_c", 1)(p837)
    assert p837.built() == ["rate"]


def test_p837_follows_a_thermometer_that_is_moved(p837):
    p837.tables["air"].loc[:11, "latitude"] = 54.01
    assert p837.built() == ["rate"]
    p837.assert_as_if_new()


@pytest.mark.parametrize("spoil", [lambda path: path.unlink(), lambda path: path.write_text("x")])
def test_a_lost_or_changed_file_is_made_again(project, spoil):
    before = cells(project.out / "loss.tif")
    spoil(project.out / "loss.tif")
    assert project.built() == ["loss"]
    assert_array_equal(cells(project.out / "loss.tif"), before)


def test_a_damaged_manifest_rebuilds_all_and_a_newer_one_is_refused(project):
    path = project.out / "manifest.json"
    path.write_text(json.dumps(manifest(project.out) | {"format": 2}))
    assert "newer radioclim" in project.refusal()
    path.write_text("{")
    assert project.built() == list(MAPS)


def test_only_builds_a_map_and_its_inputs_and_names_what_it_leaves(project):
    assert project.built(only="loss", force=True) == RAIN
    assert manifest(project.out)["warnings"] == []
    add("rain", "summer_rain_mm", 30)(project)
    assert project.built(only="rate") == ["rate"]
    (warning,) = manifest(project.out)["warnings"]
    assert "left them out: loss." in warning
    assert list(manifest(project.out)["maps"]) == list(MAPS)
    assert project.built() == ["loss"]
    assert "no map 'los'" in project.refusal("--only", "los")


def test_only_takes_a_family_by_its_name(project):
    project.maps["plan"]["frequency_ghz"] = [23, 38]
    project.maps["plan_b"] = MAPS["plan"]
    project.maps["loss"]["frequency_ghz"] = [23, 38]
    assert project.built(only="plan") == ["plan_23ghz", "plan_38ghz"]
    assert "plan" not in manifest(project.out)["maps"]
    assert "files stay: loss, plan" in manifest(project.out)["warnings"][0].replace(" and", ",")


def test_maps_on_other_cells_are_not_kept(project):
    project.keys["grid"]["resolution_deg"] = 0.25
    project.built(only="air")
    assert list(manifest(project.out)["maps"]) == ["air"]


@pytest.mark.parametrize("flags", [[], ["--force"]], ids=["up to date", "built anew"])
def test_too_few_stations_fail_a_build(project, flags):
    project.keys["guards"] = {"min_stations": 4}
    assert project.built() == []
    before, project.keys["guards"] = hashes(project.out), {"min_stations": 5}
    assert "only 4 stations" in project.refusal(*flags)
    assert hashes(project.out) == before


def ending(hours_ago, **columns):
    end = pd.Timestamp(datetime.now(UTC)).floor("h") - pd.Timedelta(hours=hours_ago)
    age = (datetime.now(UTC) - end) / pd.Timedelta(hours=1)
    return series(pd.date_range(end=end, periods=6, freq="h"), 3, **columns), age


def test_old_records_fail_a_build_also_when_nothing_has_changed(tmp_path):
    project = Project(tmp_path, "air")
    project.keys["guards"] = {"max_age_hours": 24}
    assert "needs records with times" in project.refusal()
    records, age = ending(30, temperature_c=lambda t: t["hour"])
    project.tables = {"air": records}
    assert "stale" in project.refusal()
    project.keys["guards"] = {"max_age_hours": age + 0.1}
    assert project.built() == ["air"]
    project.keys["guards"] = {"max_age_hours": age - 0.01}
    assert "stale" in project.refusal()


@pytest.mark.parametrize("keys", [{"time": "latest"}, {"period": "last 2 days"}])
def test_a_fresh_source_does_not_hide_that_a_maps_own_has_stopped(tmp_path, keys):
    project = Project(tmp_path, "air")
    project.keys["guards"] = {"max_age_hours": 24}
    project.tables = {
        "air": ending(30, temperature_c=lambda t: t["hour"])[0],
        "wind": ending(1, wind=lambda t: t["hour"])[0],
    }
    assert project.built() == ["air"]  # A map of all the records makes no claim to be recent.
    project.maps["air"] |= keys
    assert "newest record of map 'air'" in project.refusal()
