"""Zones are found in their layer, and across 180°."""

import pytest
import shapely

import radioclim
from geodata import write_shapes
from radioclim.workflow.zones import Zones
from radioclim.writers.zones import read_zones
from support import refusal, small_workflow


def test_layer_picks_the_zones(tmp_path, grid):
    path = write_shapes(
        tmp_path / "a.gpkg", [shapely.box(22, 54, 25, 55)], layer="all", name=["LT"]
    )
    halves = [shapely.box(22, 54, 23, 55), shapely.box(23, 54, 25, 55)]
    write_shapes(path, halves, layer="parts", name=["West", "East"])
    assert read_zones(Zones(path=path, layer="parts"), grid).index.tolist() == ["West", "East"]


@pytest.mark.parametrize("crs", [4326, 4720])
def test_zones_lie_on_a_grid_across_180(tmp_path, crs):
    grid = radioclim.make_grid([177, -19, -178, -16], crs=crs, resolution_deg=0.5)
    shapes = [
        shapely.box(west, -18, east, -17) for west, east in [(179, 180), (-180, -179), (179, -179)]
    ]
    zones = read_zones(Zones(path=write_shapes(tmp_path / "a.gpkg", shapes)), grid)
    sides = zones.bounds[["minx", "maxx"]].round(2).to_numpy().tolist()
    assert sides == [[179, 180], [180, 181], [179, 181]]


def test_too_many_zones_are_refused_before_the_records_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr("radioclim.workflow.zones.MOST_ZONES", 2)
    write_shapes(tmp_path / "a.gpkg", [shapely.box(22, 54, 25, 55)] * 3)
    workflow = small_workflow(tmp_path, '[zones]\npath = "a.gpkg"')
    (tmp_path / "rain.csv").write_text("")
    assert "has 3 features, and the limit is 2" in refusal(
        "build", workflow, "--out", tmp_path / "o"
    )
