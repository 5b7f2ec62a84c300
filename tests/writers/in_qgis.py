"""Run by QGIS's own Python: opens a build, and prints what QGIS makes of it as JSON."""

import json
import os
import runpy
import sys
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsApplication,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize


def describe(layer):
    extent = layer.extent()
    found = {
        "source": layer.source(),
        "valid": layer.isValid(),
        "crs": layer.crs().authid(),
        "extent": [extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum()],
        "renderer": layer.renderer().type(),
    }
    if isinstance(layer, QgsVectorLayer):
        field = layer.labeling().settings().fieldName if layer.labelsEnabled() else None
        return found | {"features": layer.featureCount(), "label": field}
    point = extent.center()
    point.set(point.x() + 1, point.y() + 1)
    found["sample"] = [point.x(), point.y(), layer.dataProvider().sample(point, 1)[0]]
    return found | {
        "legend": [[text, colour.name()] for text, colour in layer.legendSymbologyItems()]
    }


def open_build(folder, picture):
    project = QgsProject.instance()
    project.read(str(folder / "project.qgz"))
    tree = project.layerTreeRoot()
    layers = [describe(node.layer()) | {"shown": node.isVisible()} for node in tree.findLayers()]
    settings = QgsMapSettings()
    settings.setLayers(tree.checkedLayers())
    settings.setDestinationCrs(project.crs())
    settings.setOutputSize(QSize(900, 700))
    rasters = [layer for layer in tree.checkedLayers() if isinstance(layer, QgsRasterLayer)]
    settings.setExtent(rasters[0].extent())
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(picture)
    alone = [str(path) for path in folder.glob("*.tif")]
    alone += [f'NETCDF:"{path}":{path.stem}' for path in folder.glob("*.nc")]
    return {
        "title": project.title(),
        "crs": project.crs().authid(),
        "groups": [group.name() for group in tree.findGroups()],
        "layers": layers,
        "alone": [describe(QgsRasterLayer(source)) for source in alone],
    }


def export_layouts(folder, target):
    project = QgsProject.instance()
    project.read(str(folder / "project.qgz"))
    return {
        layout.name(): export(layout, target / layout.name())
        for layout in project.layoutManager().printLayouts()
    }


def export(layout, stem):
    exporter, as_image = QgsLayoutExporter(layout), QgsLayoutExporter.ImageExportSettings()
    as_image.dpi = 100
    results = [
        exporter.exportToImage(f"{stem}.png", as_image),
        exporter.exportToPdf(f"{stem}.pdf", QgsLayoutExporter.PdfExportSettings()),
    ]
    labels = [item for item in layout.items() if isinstance(item, QgsLayoutItemLabel)]
    frame, bar = layout.itemById("map"), layout.itemById("scale bar")
    return {
        "exported": results == [QgsLayoutExporter.Success] * 2,
        "texts": {label.id(): label.currentText() for label in labels},
        "html": any(label.mode() == QgsLayoutItemLabel.ModeHtml for label in labels),
        "layers": [layer.name() for layer in frame.layers()],
        "shows_all": all(
            frame.extent().contains(layer.extent())
            for layer in frame.layers()
            if isinstance(layer, QgsRasterLayer)
        ),
        "segment_km": bar.unitsPerSegment(),
    }


def run_script(script, parameters):
    algorithm = runpy.run_path(script)["Radioclim"]().create()
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    results, ok = algorithm.run(json.loads(parameters), context, QgsProcessingFeedback())
    loaded = [describe(QgsRasterLayer(path)) for path in context.layersToLoadOnCompletion()]
    return {"ok": ok, "results": results, "loaded": loaded}


application = QgsApplication([], False)
application.initQgis()
messages = []
application.messageLog().messageReceived.connect(
    lambda text, _, level: messages.append(text) if level in (Qgis.Warning, Qgis.Critical) else None
)
task, first, second = sys.argv[1:]
if task == "open":
    answer = open_build(Path(first), second)
elif task == "print":
    answer = {"layouts": export_layouts(Path(first), Path(second))}
else:
    answer = run_script(first, second)
print(json.dumps(answer | {"messages": messages}), flush=True)
os._exit(0)  # PyQGIS crashes on a normal exit while layers are alive.
