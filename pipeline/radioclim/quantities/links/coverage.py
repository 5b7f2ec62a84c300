"""The margin left in each cell from the best transmitter: its keys, and the map by sight."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import (
    Field,
    NonNegativeFloat,
    PlainSerializer,
    PlainValidator,
    model_validator,
)

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.outputs import Output, classes, part
from radioclim.engine.quantity import ITU
from radioclim.engine.titles import source_of
from radioclim.itu import maps as itu
from radioclim.quantities.links.coverage_keys import (
    ANTENNA_KEYS,
    Aimed,
    PopulationFile,
    Transmitter,
    TransmitterFile,
    parse_population,
    parse_transmitters,
    show_file,
    show_transmitters,
)
from radioclim.quantities.links.hop import Climate, clear_air_db_km
from radioclim.quantities.links.path import WEATHER, Gains, OnHop
from radioclim.quantities.links.terrain_keys import (
    DOWNLOADED_M,
    HIGHEST_GHZ,
    WORLDCOVER,
    PropagationKeys,
)
from radioclim.workflow.features import FeatureKeys, check_count_quickly, within_size
from radioclim_models import link, terrain
from radioclim_models.terrestrial import LONGEST_KM

if TYPE_CHECKING:
    import pandas as pd

    from radioclim.engine.context import Context
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result
    from radioclim.gridding import Grid

_STATUS = ("Covered", "In sight, but too weak", "No line of sight", "Out of range")
STATUS_COLOURS = ["#2166ac", "#f4a582", "#bbbbbb", "#eeeeee"]
_NOT_MODELLED = (
    "Diffraction, clutter and multipath are not modelled: a cell is either in sight over the "
    'bare terrain, or not. Set propagation = "p1812" or "diffraction" to model the first two.'
)
_UNSEEN = "no transmitter in range is in sight, so they are nodata"
FAR = f"the path is longer than the rain method's {LONGEST_KM:g} km"
_FURTHEST_KM = 300

Levels = float | Annotated[list[float], Field(min_length=1, max_length=20)]


class Coverage(PropagationKeys, Aimed, OnHop, Gains, name="coverage"):
    label, units = "Margin left round transmitters", "dB"
    needs_rain = False

    transmitters: Annotated[
        TransmitterFile | list[Transmitter],
        PlainValidator(parse_transmitters),
        PlainSerializer(show_transmitters),
    ]
    #: The margin is over the first of a list. The tables have them all.
    threshold_dbm: Levels | None = None
    threshold_dbuv_m: Levels | None = None
    tx_height_m: NonNegativeFloat | None = None
    rx_height_m: NonNegativeFloat = 10.0
    k_factor: Annotated[float, Field(ge=0.3)] = 4 / 3
    range_km: Annotated[float, Field(gt=0, le=500)] | None = None
    population: (
        Annotated[PopulationFile, PlainValidator(parse_population), PlainSerializer(show_file)]
        | None
    ) = None

    @model_validator(mode="before")
    @classmethod
    def _gather_file_keys(cls, table: Any) -> Any:
        """The keys of the transmitters' file may stand beside it, as those of a register do."""
        if not isinstance(table, dict) or not isinstance(table.get("transmitters"), str | Path):
            return table
        own = {key: table[key] for key in FeatureKeys.model_fields if key in table}
        rest = {key: value for key, value in table.items() if key not in own}
        return rest | {"transmitters": own | {"path": table["transmitters"]}}

    @model_validator(mode="before")
    @classmethod
    def _spare_isolines(cls, table: Any) -> Any:
        """Among the shadows of hills they would be a tangle, so they have to be asked for."""
        is_rough = isinstance(table, dict) and table.get("propagation") in ("p1812", "diffraction")
        return {"isolines": False} | table if is_rough else table

    @model_validator(mode="after")
    def _check_coverage(self) -> Self:
        given = self.model_fields_set
        if self.threshold_dbm is None and self.threshold_dbuv_m is None:
            raise ValueError("the key 'threshold_dbm' is missing. Add it, or `threshold_dbuv_m`.")
        if self.threshold_dbuv_m is not None and (key := given & {"threshold_dbm", "rx_gain_dbi"}):
            raise ValueError(f"a threshold of field strength needs no `{min(key)}`. Keep one.")
        if not self.is_over_terrain:
            self.refuse_keys(ANTENNA_KEYS)
            if any(one.model_fields_set.intersection(ANTENNA_KEYS) for one in self._listed):
                raise ValueError(
                    'an antenna needs propagation = "p1812" or "diffraction". Set one.'
                )
        elif fault := self.height_fault("rx_height_m", self.rx_height_m):
            raise ValueError(f"{fault}. Give the antenna's height above the ground.")
        if self.propagation == "p1812" and (key := given & {"percent", "worst_month"}):
            raise ValueError(
                f"`{min(key)}` is for rain. P.1812 takes `time_percent`, from 1 to 50."
            )
        return self

    @property
    def _listed(self) -> list[Transmitter]:
        return self.transmitters if isinstance(self.transmitters, list) else []

    @property
    def thresholds(self) -> list[float]:
        levels = self.threshold_dbuv_m if self.threshold_dbm is None else self.threshold_dbm
        return np.ravel(np.array(levels, float)).tolist()

    @property
    def threshold_units(self) -> str:
        return "dBµV/m" if self.threshold_dbm is None else "dBm"

    @property
    def needed_dbm(self) -> float:
        """The least power that a receiver can do with, as an isotropic antenna would get it."""
        if self.threshold_dbm is None:
            return self.thresholds[0] - float(terrain.field_strength(self.frequency_ghz, 0, 0))
        return self.thresholds[0] - self.rx_gain_dbi

    @property
    def has_tables(self) -> bool:
        """Whether more is asked for than the area that each transmitter covers."""
        return self.is_over_terrain or self.population is not None or len(self.thresholds) > 1

    @property
    def suffixes(self) -> tuple[str, ...]:  # type: ignore[override]
        more = {
            ("loss", "field", "weather"): self.is_over_terrain,
            ("covered", "zones"): self.has_tables,
            ("people",): self.population is not None,
        }
        own = (end for ends, is_written in more.items() if is_written for end in ends)
        return (*OnHop.suffixes, "server", "status", "area", *own)

    def usual_inputs(self) -> dict[str, Any]:
        """Over terrain: ITU's maps for the inputs that are left out, and None for the unused."""
        if self.propagation == "p1812":
            wanted, unused = ["delta_n", "n0"], list(WEATHER)
        else:
            wanted = [] if self.refraction is None else ["delta_n"]
            if self.frequency_ghz > HIGHEST_GHZ:
                wanted += ["gas_attenuation"]
                wanted += ["rain_rate"] if self.rain_attenuation is None else []
            unused = [key for key in WEATHER if getattr(self, key) == 0]
        return {key: ITU for key in wanted if getattr(self, key) is None} | dict.fromkeys(unused)

    def itu_input(self, key: str) -> itu.ItuMap | None:
        if key == "gas_attenuation" and self.is_over_terrain:
            return itu.gas_attenuation(self.frequency_ghz)
        return self.itu_refraction(key) or super().itu_input(key)

    def models(self) -> list[str]:
        """The rain's model, if any rain is counted. The keys of terrain are checked above."""
        has_rain = self.rain_rate or self.rain_attenuation or self.frequency_ghz > HIGHEST_GHZ
        is_dry = self.propagation == "p1812" or (self.is_over_terrain and not has_rain)
        return [] if is_dry else super().models()

    def files(self) -> list[Path]:
        files = [*super().files(), *self.clutter_files(), *self._pattern_files()]
        if isinstance(self.transmitters, TransmitterFile):
            files.append(within_size(self.transmitters.path))
        return [*files, self.population.path] if self.population else files

    def _pattern_files(self) -> list[Path]:
        if isinstance(self.transmitters, list) or not self.is_over_terrain:
            return [one.antenna for one in (self, *self._listed) if isinstance(one.antenna, Path)]
        from radioclim.quantities.links.transmitters import pattern_files

        own = [self.antenna] if isinstance(self.antenna, Path) else []
        return own + pattern_files(self)

    def records_read(self, context: Context) -> list[pd.DataFrame]:
        """The patterns that a file of transmitters names, which no key stands for."""
        import pandas as pd

        files = self._pattern_files()
        return (
            [pd.DataFrame({"pattern": [file.read_bytes().hex() for file in files]})]
            if files
            else []
        )

    def terrain_pixel_m(self) -> float | None:
        return DOWNLOADED_M if self.is_over_terrain else None

    def download(self, grid: Grid) -> None:
        if self.clutter == WORLDCOVER:
            from radioclim.quantities.links.over_terrain import download_clutter
            from radioclim.quantities.links.terrain_coverage import extent_of
            from radioclim.quantities.links.transmitters import transmitters_of

            download_clutter(self, grid, *extent_of(self, grid, transmitters_of(self))[1:])

    def check_count(self) -> None:
        if isinstance(self.transmitters, TransmitterFile):
            check_count_quickly(self.transmitters.path, self.transmitters, "transmitter")

    def compute(self, engine: Engine) -> Result:
        import geopandas as gpd

        from radioclim.quantities.links.transmitters import transmitters_of

        given, region = transmitters_of(self), engine.context.grid.region
        places = Points.of(given.sites)
        away_km = region.distance_km(places.longitude, places.latitude)
        if away_km.min() > (self.range_km or _FURTHEST_KM):
            raise InputError(
                "no transmitter is in range of the region. Check their latitude and longitude."
            )
        if self.is_over_terrain:
            from radioclim.quantities.links.terrain_coverage import over_terrain

            result, given = over_terrain(self, engine, given)
        else:
            result = self._by_sight(engine, given.sites)
        table = given.table
        points = gpd.points_from_xy(table["longitude"], table["latitude"], crs=4326)
        vectors = {"transmitters": gpd.GeoDataFrame(table, geometry=points)}
        result = result.attaching(vectors=vectors, details=given.details)
        return self._with_tables(replace(result, notes=given.notes + result.notes), engine)

    def _with_tables(self, result: Result, engine: Engine) -> Result:
        if self.has_tables:
            levels = {"levels": self.thresholds, "units": self.threshold_units}
            result = result.attaching(details={"thresholds": levels})
        if self.population is None:
            return result
        from radioclim.quantities.links.population import people_in_cells

        people, notes = people_in_cells(self.population, engine.context.grid)
        return result.noting(*notes).then(
            lambda _, inputs, found: {"people": inputs["people"]},
            part("people", "People in each cell", ""),
            people=people,
        )

    def _gains_db(self, sites: pd.DataFrame) -> list[float]:
        """What the path from each transmitter may lose."""
        eirp = sites["power_dbm"] + sites["tx_gain_dbi"] - sites["losses_db"]
        return (eirp - self.needed_dbm).tolist()

    def reach_km(self, sites: pd.DataFrame) -> np.ndarray:
        """By default a little beyond where free space alone takes the lowest threshold's margin."""
        if self.range_km:
            return np.full(len(sites), self.range_km)
        gains_db = np.add(self._gains_db(sites), self.thresholds[0] - min(self.thresholds))
        free_km = 10 ** np.minimum((gains_db - link.free_space(self.frequency_ghz, 1)) / 20, 3)
        return np.clip(1.05 * free_km, LONGEST_KM, _FURTHEST_KM)

    def _by_sight(self, engine: Engine, sites: pd.DataFrame) -> Result:
        (hop, notes), f = self.hop(engine), self.frequency_ghz
        origins = Points.of(sites).at_height(sites["tx_height_m"].to_numpy())
        gains_db, has_weather = self._gains_db(sites), bool(engine.inputs)

        def margin(number: int, km: np.ndarray, climate: Climate) -> np.ndarray:
            fade = hop.rain(climate)(km) + clear_air_db_km(climate) * km
            return gains_db[number] - link.free_space(f, km) - fade

        def judge(_: Points, inputs: object, best: dict[str, Any]) -> dict[str, Any]:
            is_covered = best["value"] >= 0
            flags = {
                _UNSEEN: best["sight"] >= 2,
                FAR: (best["km"] > LONGEST_KM) & is_covered & has_weather,
            }
            return {"status": best["sight"] - is_covered, "server": best["origin"]} | flags

        reach_km = self.reach_km(sites).tolist()
        result = engine.along_paths(
            margin, origins, reach_km, self.rx_height_m, self.k_factor
        ).then(
            judge,
            classes("status", "Coverage", _STATUS, flag_colours=STATUS_COLOURS),
            classes("server", "Best server", sites["name"].tolist(), first=1),
            Output(_UNSEEN, "gap"),
            Output(FAR, "flag"),
        )
        return self._described(result.noting(Note("method", _NOT_MODELLED), *notes), has_weather)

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
