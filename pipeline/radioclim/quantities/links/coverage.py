"""The margin that is left in each cell from the best transmitter in sight."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import (
    Field,
    NonNegativeFloat,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.outputs import Output, classes
from radioclim.engine.quantity import InputFile
from radioclim.engine.titles import source_of
from radioclim.quantities.links.hop import Climate, clear_air_db_km
from radioclim.quantities.links.path import Budget, OnHop
from radioclim.workflow.base import Section
from radioclim.workflow.features import FeatureKeys, check_count, check_count_quickly, within_size
from radioclim.workflow.messages import validated
from radioclim_models import link
from radioclim_models.terrestrial import LONGEST_KM

if TYPE_CHECKING:
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

_STATUS = ("Covered", "In sight, but too weak", "No line of sight", "Out of range")
_STATUS_COLOURS = ["#2166ac", "#f4a582", "#bbbbbb", "#eeeeee"]
_NOT_MODELLED = (
    "Diffraction, clutter and multipath are not modelled: a cell is either in sight over the "
    "bare terrain, or not."
)
_UNSEEN = "no transmitter in range is in sight, so they are nodata"
_FAR = f"the path is longer than the rain method's {LONGEST_KM:g} km"
_FURTHEST_KM = 300


class Transmitter(Section):
    """What it leaves out, the map's keys give."""

    name: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)]
    longitude: Annotated[float, Field(ge=-180, le=180)]
    tx_height_m: NonNegativeFloat | None = None
    power_dbm: float | None = None
    tx_gain_dbi: float | None = None
    losses_db: NonNegativeFloat | None = None


class TransmitterFile(FeatureKeys):
    path: InputFile


def _parse_transmitters(value: Any, info: ValidationInfo) -> TransmitterFile | list[Transmitter]:
    value = {"path": value} if isinstance(value, str | Path) else value
    if isinstance(value, dict) and "path" in value:
        return validated(TransmitterFile, value, "", info.context)
    if not (tables := value if isinstance(value, list) else [value]):
        raise ValueError("give at least one, or a file of points.")
    check_count(len(tables), "transmitter", "the list")
    return [Transmitter.model_validate(table) for table in tables]


def _show_transmitters(value: TransmitterFile | list[Transmitter]) -> Any:
    if isinstance(value, list):
        return [one.model_dump(exclude_none=True) for one in value]
    keys = value.model_dump(mode="json", exclude_defaults=True)
    return keys if len(keys) > 1 else keys["path"]


class Coverage(OnHop, Budget, name="coverage"):
    label, units = "Margin left round transmitters", "dB"
    suffixes = (*OnHop.suffixes, "server", "status", "area")
    needs_rain = False

    transmitters: Annotated[
        TransmitterFile | list[Transmitter],
        PlainValidator(_parse_transmitters),
        PlainSerializer(_show_transmitters),
    ]
    threshold_dbm: float
    tx_height_m: NonNegativeFloat | None = None
    rx_height_m: NonNegativeFloat = 10.0
    k_factor: Annotated[float, Field(ge=0.3)] = 4 / 3
    range_km: Annotated[float, Field(gt=0, le=500)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _gather_file_keys(cls, table: Any) -> Any:
        """The keys of the transmitters' file may stand beside it, as those of a register do."""
        if not isinstance(table, dict) or not isinstance(table.get("transmitters"), str | Path):
            return table
        own = {key: table[key] for key in FeatureKeys.model_fields if key in table}
        rest = {key: value for key, value in table.items() if key not in own}
        return rest | {"transmitters": own | {"path": table["transmitters"]}}

    def files(self) -> list[Path]:
        if isinstance(self.transmitters, list):
            return super().files()
        return [*super().files(), within_size(self.transmitters.path)]

    def check_count(self) -> None:
        if isinstance(self.transmitters, TransmitterFile):
            check_count_quickly(self.transmitters.path, self.transmitters, "transmitter")

    def compute(self, engine: Engine) -> Result:
        import geopandas as gpd

        from radioclim.quantities.links.transmitters import transmitters_of

        (hop, notes), f = self.hop(engine), self.frequency_ghz
        sites, doubts, details = transmitters_of(self)
        origins = Points.of(sites).at_height(sites["tx_height_m"].to_numpy())
        away_km = engine.context.grid.region.distance_km(origins.longitude, origins.latitude)
        if away_km.min() > (self.range_km or _FURTHEST_KM):
            raise InputError(
                "no transmitter is in range of the region. Check their latitude and longitude."
            )
        gains = sites["tx_gain_dbi"] + self.rx_gain_dbi - sites["losses_db"]
        gains_db, has_weather = (
            (sites["power_dbm"] + gains - self.threshold_dbm).tolist(),
            bool(engine.inputs),
        )

        def margin(number: int, km: np.ndarray, climate: Climate) -> np.ndarray:
            fade = hop.rain(climate)(km) + clear_air_db_km(climate) * km
            return gains_db[number] - link.free_space(f, km) - fade

        def judge(_: Points, inputs: object, best: dict[str, Any]) -> dict[str, Any]:
            is_covered = best["value"] >= 0
            flags = {
                _UNSEEN: best["sight"] >= 2,
                _FAR: (best["km"] > LONGEST_KM) & is_covered & has_weather,
            }
            return {"status": best["sight"] - is_covered, "server": best["origin"]} | flags

        reach_km = [self.range_km or self._reach_km(gain_db) for gain_db in gains_db]
        result = engine.along_paths(
            margin, origins, reach_km, self.rx_height_m, self.k_factor
        ).then(
            judge,
            classes("status", "Coverage", _STATUS, flag_colours=_STATUS_COLOURS),
            classes("server", "Best server", sites["name"].tolist(), first=1),
            Output(_UNSEEN, "gap"),
            Output(_FAR, "flag"),
        )
        places = gpd.points_from_xy(sites["longitude"], sites["latitude"], crs=4326)
        result = result.attaching(
            vectors={"transmitters": gpd.GeoDataFrame(sites, geometry=places)}, details=details
        ).noting(*doubts)
        return self._described(result.noting(Note("method", _NOT_MODELLED), *notes), has_weather)

    def _reach_km(self, gain_db: float) -> float:
        """A little beyond where free space alone takes the margin."""
        free_km = 10 ** min((gain_db - link.free_space(self.frequency_ghz, 1)) / 20, 3)
        return float(np.clip(1.05 * free_km, LONGEST_KM, _FURTHEST_KM))

    def _described(self, result: Result, has_weather: bool) -> Result:
        return self.for_its_time(result, "kept").titled(
            f"Margin left at {self.frequency_ghz:g} GHz",
            f"free space, line of sight at k = {self.k_factor:.3g}",
            source_of(self.model) * has_weather,
            self.causes_text,
            "no diffraction, clutter or multipath",
            "grey is out of sight or range",
            source=f"{source_of('link.free_space')}; {source_of(self.model)}",
        )
