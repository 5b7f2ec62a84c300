"""radioclim in QGIS's Processing toolbox. It runs the installed command, and loads the maps."""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path
from queue import Empty, Queue
from threading import Thread
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputRasterLayer,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

#: `radioclim qgis-script` puts the full path here, since QGIS seldom has the user's PATH.
COMMAND = "radioclim"
# QGIS sets these for its own Python and GDAL, and they would mislead the command's.
_QGIS_OWN = ("PYTHON", "GDAL_", "PROJ_")


class Radioclim(QgsProcessingAlgorithm):
    def name(self) -> str:
        return "radioclim"

    def displayName(self) -> str:
        return "Radio-climate maps"

    def shortHelpString(self) -> str:
        return (
            "Give a workflow file to build it. Or give a layer of stations, a quantity and its "
            "keys, such as: variable=temperature_c region=Lithuania"
        )

    def createInstance(self) -> "Radioclim":
        return Radioclim()

    def initAlgorithm(self, config: Any = None) -> None:
        points = [QgsProcessing.TypeVectorPoint]
        for parameter in (
            QgsProcessingParameterFile("WORKFLOW", "Workflow", extension="toml", optional=True),
            QgsProcessingParameterFeatureSource("STATIONS", "Or: stations", points, optional=True),
            QgsProcessingParameterString("QUANTITY", "Quantity", "refractivity", optional=True),
            QgsProcessingParameterString("KEYS", "Keys, as name=value", optional=True),
            QgsProcessingParameterString("COMMAND", "The radioclim command", COMMAND),
            QgsProcessingParameterFolderDestination("OUTPUT", "Output folder"),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputRasterLayer("MAP", "The first map"))

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, str]:
        names = ("WORKFLOW", "QUANTITY", "KEYS", "COMMAND", "OUTPUT")
        text = {name: self.parameterAsString(parameters, name, context) for name in names}
        if bool(text["WORKFLOW"]) == bool(parameters.get("STATIONS")):
            raise QgsProcessingException("Give either a workflow or a layer of stations.")
        if not (command := shutil.which(text["COMMAND"])):
            raise QgsProcessingException(f"There is no command {text['COMMAND']}. Give its path.")
        arguments = ["build", text["WORKFLOW"]]
        if not text["WORKFLOW"]:
            # A format that the layer cannot have makes QGIS export it, with its filter and edits.
            points = self.parameterAsCompatibleSourceLayerPath(
                parameters, "STATIONS", context, ["none"], "gpkg", feedback
            )
            arguments = [
                "map",
                text["QUANTITY"],
                points,
                *shlex.split(text["KEYS"].replace("\\", "/")),
            ]
        folders = _run([command, *arguments, "--out", text["OUTPUT"]], feedback)
        rasters = [raster for folder in folders for raster in _maps(folder)]
        for path, title in rasters:
            context.addLayerToLoadOnCompletion(
                path, QgsProcessingContext.LayerDetails(title, context.project(), title)
            )
        return {"OUTPUT": text["OUTPUT"], "MAP": rasters[0][0] if rasters else ""}


def _maps(folder: Path) -> list[tuple[str, str]]:
    maps = json.loads((folder / "manifest.json").read_text("utf-8"))["maps"]
    return [
        (str(folder / f"{name}.tif"), entry["title"])
        for name, entry in maps.items()
        if f"{name}.tif" in entry["files"]
    ]


def _pass_on(stream: Any, queue: "Queue[str]") -> None:
    for line in stream:
        queue.put(line)


def _run(command: list[str], feedback: Any) -> list[Path]:
    """Pass on what the command says, and return the folders of the files that it names."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(_QGIS_OWN)}
    lines: list[str] = []
    queue: Queue[str] = Queue()
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        env=environment | {"PYTHONUTF8": "1"},
    ) as process:
        reader = Thread(target=_pass_on, args=(process.stdout, queue))
        reader.start()
        while reader.is_alive() or not queue.empty():
            if feedback.isCanceled():
                process.kill()
            try:
                lines.append(queue.get(timeout=0.2).rstrip())
            except Empty:
                continue
            feedback.pushInfo(lines[-1])
    if process.returncode:
        raise QgsProcessingException(lines[-1] if lines else "radioclim was stopped.")
    named = (Path(line) for line in lines if line.endswith((".qgz", ".html", "manifest.json")))
    return list(dict.fromkeys(path.parent for path in named if path.is_file()))
