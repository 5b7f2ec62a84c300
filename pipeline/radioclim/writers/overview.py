"""The files that speak of a whole build: the QGIS project, the report and the zone table."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from radioclim.gridding import Grid
    from radioclim.workflow.model import Zones


def write_overview(
    manifest: Mapping[str, Any],
    grid: Grid,
    zones: Zones | None,
    locate: Callable[[str], Path],
    folder: Path,
) -> list[str]:
    """Write them into `folder` and return their names. `locate` finds a map's file by name."""
    return []
