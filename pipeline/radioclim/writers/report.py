"""The report: one HTML file that says what the maps rest on, and how far to trust them."""

import base64
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
import pyogrio
from matplotlib.ticker import MaxNLocator

from radioclim.gridding import Grid
from radioclim.gridding.projections import projection_name
from radioclim.readers.accounts import column_fates
from radioclim.writers.opening import opening_page
from radioclim.writers.summary import part_statistics

_TEMPLATES = Path(__file__).with_name("templates")
_MOST_DOTS, _MOST_ROWS = 1500, 100


def write_report(
    path: Path,
    manifest: Mapping[str, Any],
    grid: Grid,
    zones: pd.DataFrame | None,
    locate: Callable[[str], Path],
    *,
    has_viewer: bool,
) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure": _figure, "rounded": _rounded}
    page = environment.get_template("report.html").render(
        manifest,
        opening=opening_page(manifest["maps"], zones, grid),
        projection=projection_name(grid.crs),
        has_viewer=has_viewer,
        most_rows=_MOST_ROWS,
        part_statistics=part_statistics,
        column_fates=column_fates,
        picture=lambda file: _picture(locate(str(Path(file).with_suffix(".png")))),
        scatter=lambda name: _scatter(locate(f"{name}.gpkg")),
        covered_in_zones=lambda name: _covered(locate(f"{name}_zones.csv"), zones is not None),
        zones_of=lambda name: (
            []
            if zones is None
            else zones[zones["map"] == name].replace({np.nan: None}).to_dict("records")
        ),
    )
    path.write_text(page, "utf-8")


def _covered(path: Path, has_zones: bool) -> list[dict[str, Any]]:
    """The rows of a coverage map's table of zones that are for all servers together."""
    if not (has_zones and path.is_file()):
        return []
    table = pd.read_csv(path, dtype={"zone": str}, keep_default_na=False)
    return table.drop_duplicates(list(table.columns[:2])).to_dict("records")


def _figure(value: Any, digits: int = 4) -> str:
    if isinstance(value, list):
        return ", ".join(map(_figure, value))
    if isinstance(value, dict):
        return "(" + ", ".join(f"{key} {_figure(item, 6)}" for key, item in value.items()) + ")"
    if isinstance(value, float | np.floating):
        return f"{float(f'{value:.{digits}g}'):.10g}".replace("-", "−")
    return "–" if value is None else str(value)


def _rounded(value: float, digits: int, sign: str = "") -> str:
    """With its trailing zeros, and with no exponent. `sign` is "+" to mark what is positive."""
    if not value:
        return "0"
    power = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:{sign},.{max(digits - 1 - power, 0)}f}".replace("-", "−")


def _picture(path: Path) -> str | None:
    return base64.b64encode(path.read_bytes()).decode() if path.exists() else None


def _scatter(geopackage: Path) -> dict[str, Any] | None:
    """Left-out predictions against measurements, and the axes' ticks, from 0 to 1."""
    if not geopackage.exists():
        return None
    table = pyogrio.read_dataframe(geopackage, "stations", read_geometry=False).dropna(
        subset=["value", "predicted"]
    )
    table = table.sample(min(len(table), _MOST_DOTS), random_state=0)
    both = table[["value", "predicted"]].to_numpy()
    pad = max(0.02 * np.ptp(both), 1e-4 * np.abs(both).max(), 1e-9)
    low, high = both.min() - pad, both.max() + pad
    ticks = [tick for tick in MaxNLocator(5).tick_values(low, high) if low <= tick <= high]
    places = ((both - low) / (high - low)).tolist()
    return {
        "dots": [
            (*xy, *row)
            for xy, row in zip(
                places, table[["station", "value", "predicted"]].to_numpy(), strict=True
            )
        ],
        "ticks": [((tick - low) / (high - low), tick) for tick in ticks],
    }
