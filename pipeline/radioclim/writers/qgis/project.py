"""A QGIS project with relative paths: a group and a print layout for each map."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from pyproj import Geod

from radioclim.gridding import Grid
from radioclim.writers.qgis.layout import print_layout
from radioclim.writers.qgis.markup import crs_element, document, element
from radioclim.writers.qgis.raster import raster_pipe
from radioclim.writers.qgis.vector import vector_style
from radioclim.writers.region import region_layers
from radioclim.writers.style import SEA


def write_project(path: Path, manifest: Mapping[str, Any], grid: Grid, *, has_region: bool) -> None:
    """It has the layers of those files that are published."""
    project = _Project(grid)
    tree = [
        project.vector(f"{name}.gpkg", "links", entry["title"])
        for name, entry in manifest["links"].items()
        if f"{name}.gpkg" in entry["files"]
    ]
    over, under = project.surroundings() if has_region else ([], [])
    styled = {name: e for name, e in manifest["maps"].items() if f"{name}.qml" in e["files"]}
    groups = [project.group(name, e, shown=not i) for i, (name, e) in enumerate(styled.items())]
    layouts = []
    for (name, entry), group in zip(styled.items(), groups, strict=True):
        own = [node for node in group if node.get("checked") == _state(True)]
        layouts.append(print_layout(name, entry, grid, [*over, *own, *under], own))
    tree += [*over, *groups, *under]
    red, green, blue = bytes.fromhex(SEA[1:]) if has_region else (255, 255, 255)
    canvas = {"CanvasColorRedPart": red, "CanvasColorGreenPart": green, "CanvasColorBluePart": blue}
    west, south, east, north = grid.bounds
    pad = max(east - west, north - south) / 40
    view = _extent("extent", (west - pad, south - pad, east + pad, north + pad))
    properties = element(
        "properties",
        element("Paths", element("Absolute", "false", type="bool")),
        element("SpatialRefSys", element("ProjectionsEnabled", "1", type="int")),
        element("Gui", *(element(k, str(v), type="int") for k, v in canvas.items())),
        # The scale bar measures on it, where the projection is not true to scale.
        element("Measure", element("Ellipsoid", _ellipsoid(grid), type="QString")),
    )
    content = document(
        element("title", manifest["title"]),
        project.crs("projectCrs"),
        element("layer-tree-group", *tree),
        element(
            "mapcanvas",
            view,
            element("rotation", "0"),
            project.crs("destinationsrs"),
            name="theMapCanvas",
        ),
        element("projectlayers", *project.layers),
        properties,
        element("Layouts", *layouts),
        projectname=manifest["title"],
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(zipfile.ZipInfo("project.qgs"), content, zipfile.ZIP_DEFLATED)


def _ellipsoid(grid: Grid) -> str:
    x, y = np.array([0, 1]) * grid.transform.a + grid.x.mean(), np.full(2, grid.y.mean())
    scale = Geod(ellps="WGS84").line_length(*grid.to_degrees(x, y)) / grid.cell_m
    return "NONE" if grid.crs.is_projected and abs(scale - 1) < 0.01 else "EPSG:7030"


def _extent(tag: str, bounds: tuple[float, ...]) -> Element:
    sides = zip(("xmin", "ymin", "xmax", "ymax"), bounds, strict=True)
    return element(tag, *(element(name, repr(float(value))) for name, value in sides))


def _state(shown: bool) -> str:
    return "Qt::Checked" if shown else "Qt::Unchecked"


class _Project:
    """Collects the layers. Each method returns their node for the legend."""

    def __init__(self, grid: Grid) -> None:
        self.layers: list[Element] = []
        self._grid, self._crs = grid, crs_element("crs", grid.crs)

    def crs(self, tag: str) -> Element:
        return element(tag, *self._crs)

    def surroundings(self) -> tuple[list[Element], list[Element]]:
        """The layers that lie over the maps, and those under them."""
        names = {
            "border": "Border",
            "borders": "Coasts and borders",
            "land": "Land",
            "towns": "Towns",
        }
        layers = region_layers(self._grid)
        nodes = {name: self.vector("region.gpkg", name, names[name]) for name in layers}
        under = [nodes.pop("land")] if "land" in nodes else []
        return list(nodes.values()), under

    def group(self, name: str, entry: Mapping[str, Any], *, shown: bool) -> Element:
        nodes = self._vectors(name, entry) if f"{name}.gpkg" in entry["files"] else []
        # The others lie above the map, so that ticking one shows it.
        nodes += [self.raster(raster) for raster in (*entry["rasters"][1:], entry["rasters"][0])]
        return element(
            "layer-tree-group",
            *nodes,
            name=entry["title"],
            checked=_state(shown),
            expanded=int(shown),
        )

    def _vectors(self, name: str, entry: Mapping[str, Any]) -> list[Element]:
        first_band = '|subset="band" = 1' if entry["bands"] else ""
        nodes = [
            self.vector(f"{name}.gpkg", layer, f"{name}: {layer}") for layer in entry["vectors"]
        ]
        if entry["stations"]:
            nodes.append(self.vector(f"{name}.gpkg", "stations", f"{name}: stations", first_band))
        if entry["rasters"][0]["style"]["isolines"]:
            nodes.append(self.vector(f"{name}.gpkg", "isolines", f"{name}: isolines", first_band))
            if entry["quantity"] == "coverage":  # In hills, they would bury its classes.
                nodes[-1].set("checked", _state(False))
        return nodes

    def raster(self, raster: Mapping[str, Any]) -> Element:
        name = Path(raster["file"]).stem + (
            f" ({raster['first_band']})" if raster["first_band"] else ""
        )
        content = [
            _extent("extent", self._grid.bounds),
            element("title", raster["label"]),
            raster_pipe(raster),
        ]
        return self._add(raster["file"], name, "gdal", content, not raster["key"], type="raster")

    def vector(self, file: str, layer: str, name: str, subset: str = "") -> Element:
        geometry, style = vector_style(layer)
        source = f"{file}|layername={layer}{subset}"
        return self._add(
            source,
            name,
            "ogr",
            style,
            True,
            type="vector",
            geometry=geometry,
            labelsEnabled=int(len(style) > 1),
        )

    def _add(
        self,
        source: str,
        name: str,
        provider: str,
        content: list[Element],
        shown: bool,
        **kind: object,
    ) -> Element:
        identifier = f"radioclim_layer_{len(self.layers):04}"
        facts = {
            "id": identifier,
            "datasource": f"./{source}",
            "layername": name,
            "provider": provider,
        }
        self.layers.append(
            element(
                "maplayer",
                *(element(k, v) for k, v in facts.items()),
                self.crs("srs"),
                *content,
                **kind,
            )
        )
        return element(
            "layer-tree-layer",
            id=identifier,
            name=name,
            source=f"./{source}",
            providerKey=provider,
            checked=_state(shown),
            expanded=int(shown),
        )
