"""Styles, a project and a Processing script for QGIS, all made without it."""

from pathlib import Path

from radioclim.writers.qgis.raster import write_qml

#: The file to add to QGIS's Processing toolbox. Only QGIS's own Python can import it.
PROCESSING_SCRIPT = Path(__file__).with_name("radioclim_processing.py")

__all__ = ["PROCESSING_SCRIPT", "write_qml"]
