"""The links of a register over the terrain: how clear each path is, and what diffraction takes."""

import numpy as np
import pandas as pd

from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.text import counted
from radioclim.engine.ground import LONGEST_GAP_KM, Ground, Paths, box_round, check_terrain_size
from radioclim.engine.inputs import Field
from radioclim.gridding import Grid
from radioclim.gridding.pixels import Bounds
from radioclim.quantities.links.over_terrain import delta_n_along, open_ground
from radioclim.quantities.links.register import LinkRegister
from radioclim_models.terrain.bullington import delta_bullington
from radioclim_models.terrain.profiles import clearance, geometry_of

COLUMNS = ("fresnel_clearance", "clearance_m", "clearance_at_km", "diffraction_db")
#: A path that keeps this share of the first Fresnel zone free counts as clear.
CLEAR = 0.6
#: Links are taken together, and their ground read at once, within squares of this many steps.
_STEPS_A_GROUP = 1000
_LOWEST_M = 0.01


def paths_of(ends: np.ndarray) -> Paths:
    """From links × (longitude, latitude, longitude, latitude)."""
    unknown = np.full(len(ends), np.nan)
    return Paths(Points(ends[:, 0], ends[:, 1], unknown), Points(ends[:, 2], ends[:, 3], unknown))


def box_of(paths: Paths) -> Bounds:
    first = paths.start.longitude[0], paths.start.latitude[0]
    return box_round(box_round((*first, *first), paths.start), paths.end)


def over_the_ground(
    grid: Grid, spec: LinkRegister, ends: np.ndarray, links: pd.DataFrame, field: Field | None
) -> tuple[pd.DataFrame, list[Note], float]:
    """`COLUMNS` and `gap_km` of each link, warnings, and the step that was used.

    `links` has `length_km`, `frequency_ghz`, `tilt_deg`, `tx_height_m` and `rx_height_m`.
    `field` gives ΔN.
    """
    paths, found = paths_of(ends), []
    notes, box = check_terrain_size(grid, 0), box_of(paths)
    ground = open_ground(spec, grid, box, paths.km.max())
    delta_n = delta_n_along(spec, field, grid, box, "terrain.diffraction")
    links = links.assign(delta_n=delta_n.at_middle(paths))
    squares = paths.middle.xyz // (_STEPS_A_GROUP * ground.step_m / 1000)
    for rows in links.groupby(list(squares.T)).indices.values():
        own = paths_of(ends[rows])
        found += _group(ground.files.under(own), own, links.iloc[rows])
    table = pd.concat(found).reindex(links.index)
    table.loc[table["gap_km"] > LONGEST_GAP_KM, list(COLUMNS)] = np.nan
    return table, notes + ground.notes, ground.step_m


def _group(ground: Ground, paths: Paths, links: pd.DataFrame) -> list[pd.DataFrame]:
    tables = []
    for rows, profiles, gap_km in ground.cuts(paths, links["length_km"].to_numpy(float, copy=True)):
        own = links.iloc[rows]
        f, tilt, delta_n = own[["frequency_ghz", "tilt_deg", "delta_n"]].to_numpy().T
        htg, hrg = np.maximum(own[["tx_height_m", "rx_height_m"]].to_numpy().T, _LOWEST_M)
        path = geometry_of(profiles, htg, hrg, delta_n, with_beta=False)
        metres, radius = clearance(profiles, path, f)
        with np.errstate(all="ignore"):
            share = np.where(radius > 0, metres / radius, np.inf)
            loss = delta_bullington(path, f, tilt > 45).Ld
        link = np.repeat(np.arange(len(own)), np.diff(profiles.starts))
        worst = pd.Series(share).groupby(link).idxmin().to_numpy()
        columns = share[worst], metres[worst], profiles.distance_km[worst], loss
        table = pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)), own.index)
        tables.append(table.round(3).assign(gap_km=gap_km))
    return tables


def notes(table: pd.DataFrame, is_budgeted: pd.Series) -> list[Note]:
    is_blocked = table["fresnel_clearance"] < CLEAR
    texts = {
        "obstructed, and the loss by diffraction is taken off the budget": is_blocked & is_budgeted,
        "obstructed. A margin that is given is used as it is, so check that it allows for "
        "`diffraction_db`": is_blocked & ~is_budgeted,
        "the terrain lacks heights on the path, so the clearance is unknown": (
            table["gap_km"] > LONGEST_GAP_KM
        ),
    }
    counts = {text: rows.sum() for text, rows in texts.items() if rows.any()}
    return [Note("clearance", f"{counted(n, 'link')}: {text}.") for text, n in counts.items()]


def remarks(table: pd.DataFrame) -> np.ndarray:
    share, gap_km = table["fresnel_clearance"], table["gap_km"]
    cases = {
        "its clearance is unknown, as the terrain lacks heights": gap_km > LONGEST_GAP_KM,
        "no line of sight": share < 0,
        f"less than {100 * CLEAR:g} % of the first Fresnel zone is clear": share < CLEAR,
        "its path crosses a small void in the terrain": gap_km > 0,
    }
    return np.select(list(cases.values()), list(cases), "")
