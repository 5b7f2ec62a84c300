"""Which sources and methods an atlas takes, by what the services have for its region."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from radioclim.core.errors import InputError
from radioclim.core.log import warn
from radioclim.core.points import Points, earth_xyz, nearest_km
from radioclim.downloads import Downloader, DownloadError
from radioclim.downloads.services import SERVICES
from radioclim.downloads.sources import Downloaded, NoStationsError
from radioclim.engine.context import positions_of
from radioclim.engine.uncertainty import FEWEST_STATIONS
from radioclim.engine.weather import AIR
from radioclim.gridding import Grid, make_grid
from radioclim.gridding.projections import lattice
from radioclim.gridding.region import find_region
from radioclim.quantities import Context, make_layer
from radioclim.runner.atlas.request import Request
from radioclim.runner.atlas.workflow_file import Plan, Table
from radioclim.runner.job import Job
from radioclim.runner.maps import parse_maps
from radioclim.runner.services import download_for
from radioclim.runner.workflow import Workflow
from radioclim.workflow.messages import validated
from radioclim.workflow.source import Source

#: What keeps a first run to minutes, and the records within a gigabyte.
_MOST_STATIONS = {"ghcnh": 30, "ghcn_daily": 100, "igra2": 8}
#: Stations speak for a region whose typical place has one this near, wherever they stand. From
#: inside it, they do so up to the second distance. Only a ratio of rain fades with distance.
_CLOSE_KM, _FAR_KM = 50, 500
#: The normals of the air need no hourly reports beside them if the typical place has one this near.
_DENSE_KM = 150
_OF_AIR = [name for name in AIR if name in SERVICES["ghcnh"].variables]
_RAIN_SERVICES = ("wmo_normals", "ghcn_daily", "dwd")
_COMPARED = {"reference": "itu"}
#: The maps of the air, by their subjects: what people call each, and its keys.
_AIR_MAPS: dict[str, tuple[str, Table]] = {
    "total": ("refractivity", {"quantity": "refractivity"}),
    "wet": ("wet refractivity", {"quantity": "refractivity", "term": "wet"}),
    "gas": ("gas attenuation", {"quantity": "gas_attenuation", "frequency_ghz": 23}),
}


class Planner:
    def __init__(
        self, request: Request, folder: Path, progress: Callable[[str, float], None] | None
    ) -> None:
        self.request, spec = request, request.spec
        self.downloader = Downloader(request.run, progress)
        #: The records, which the build need not read again.
        self.memo: dict[str, Any] = {}
        self._region = find_region(spec.region, None, spec.layer, spec.parts)
        self._plan = Plan(request, folder, self._region.name, spec.elevation or "built-in")
        self._failed: set[str] = set()
        x, y = lattice(self._region.outline.bounds, 60)
        inside = shapely.contains_xy(self._region.outline, x, y)
        middle = shapely.get_coordinates(self._region.outline.representative_point())
        self._places = earth_xyz(*np.vstack([np.c_[x, y][inside], middle]).T)

    def plan(self) -> Plan:
        # A slip in the grid's keys is told before anything is downloaded.
        make_grid(self.request.spec.model_copy(update={"elevation": None}))
        air_service = self._choose_sources()
        context = self._context()
        self._choose_rain(context)
        self._choose_air(context, air_service)
        self._choose_extra(context, "fog", "ghcnh", {"quantity": "fog_occurrence"}, {})
        self._choose_extra(
            context, "gradient", "igra2", {"quantity": "refractivity_gradient"}, _COMPARED
        )
        self._drop_idle_sources(air_service)
        if self._region.left_out:
            self._plan.remarks.append(
                f"Parts of {self._plan.name} that lie far from its main land are not mapped."
            )
        return self._plan

    def _go_without(self, text: str) -> None:
        self._plan.remarks.append(text)
        warn(text, code="went_without")

    def _download(self, name: str, **keys: Any) -> Downloaded | None:
        """Enters the source in the plan if it has stations. Only the normals are not optional."""
        if name not in self.request.own.services or name in self._failed:
            return None
        table = {"service": name, **keys}
        if name != "wmo_normals" and (period := self.request.own.period):
            table["period"] = period.text
        if name in _MOST_STATIONS:
            table["max_stations"] = _MOST_STATIONS[name]
        try:
            found = download_for(validated(Source, table, ""), [self._region], self.downloader)
        except NoStationsError:
            return None
        except DownloadError as error:
            if name == "wmo_normals":
                raise type(error)(
                    f"{error} With services=none, the atlas is ITU's maps alone."
                ) from None
            self._failed.add(name)
            warn(f"The atlas goes on without {error}", code="went_without")
            self._plan.remarks.append(f"{SERVICES[name].label} could not be had, and is not used.")
            return None
        # The years are written down, so that the workflow means the same next year.
        period = found.order.period
        self._plan.sources[name] = table | ({"period": period.text} if period else {})
        return found

    def _choose_sources(self) -> str | None:
        """Returns the service that the maps of the air are made from."""
        normals = self._download("wmo_normals")
        moist = _with_humidity(normals)
        air_service = "wmo_normals" if self._can_map_air(moist) else None
        if not (air_service and self._typical_km(moist) <= _DENSE_KM):
            reports = self._download("ghcnh", variables=_OF_AIR)
            stations = reports.delivery.stations if reports else moist[:0]
            if self._can_map_air(stations) and self._typical_km(stations) < self._typical_km(moist):
                air_service = "ghcnh"
        self._plan.sources.pop("ghcnh", None)
        air = _OF_AIR if air_service == "ghcnh" else []
        self._download("ghcnh", variables=[*air, "visibility_km"])
        if normals and air:
            self._plan.sources["wmo_normals"]["variables"] = ["rain_mm", "temperature_c"]
        for name in self.request.own.services:
            if name not in ("wmo_normals", "ghcnh"):
                self._download(name)
        return air_service

    def _typical_km(self, stations: pd.DataFrame) -> float:
        """The median distance from a place in the region to the nearest of the stations."""
        if stations.empty:
            return np.inf
        return float(np.median(nearest_km(self._places, Points.of(stations).xyz)))

    def _speak_for_it(self, stations: pd.DataFrame, farthest_km: float = _FAR_KM) -> bool:
        if stations.empty:
            return False
        places, km = Points.of(stations), self._typical_km(stations)
        has_own = (self._region.distance_km(places.longitude, places.latitude) == 0).any()
        return km <= _CLOSE_KM or bool(has_own and km <= farthest_km)

    def _can_map_air(self, stations: pd.DataFrame) -> bool:
        """Too few to tell their own error may still stand for a small region."""
        are_enough = len(stations) >= FEWEST_STATIONS
        return self._speak_for_it(stations, _FAR_KM if are_enough else _CLOSE_KM)

    def _context(self) -> Context:
        document = {"grid": [self.request.spec], "source": list(self._plan.sources.values())}
        job = Job(Workflow.model_validate(document), self._plan.folder, memo=self.memo)
        job.downloader = self.downloader
        reading = job.records[0] if job.records else None
        context = Context(self._grid(positions_of(reading.records) if reading else None))
        if reading:
            context.all_records, context.soundings = reading.records, reading.soundings
        return context

    def _grid(self, stations: pd.DataFrame | None) -> Grid:
        spec = self.request.spec
        try:
            with self.downloader.in_use():
                return make_grid(spec, stations)
        except DownloadError as error:
            warn(f"The atlas goes on without the {error}", code="went_without")
        self._plan.elevation = "built-in"
        self._plan.remarks.append(
            "The Copernicus terrain could not be had. The built-in one is used, whose cells of "
            "9 km about double the error of refractivity in hills."
        )
        return make_grid(spec.model_copy(update={"elevation": None}), stations)

    def _fits(self, context: Context, keys: Table) -> bool:
        """Whether the records make that map, from stations that speak for the region."""
        if context.all_records is None:
            return False
        (spec,) = parse_maps([keys | {"uncertainty": False}], Path())
        try:
            stations = make_layer(context, spec).stations
        except InputError:
            return False
        return stations is not None and self._speak_for_it(stations)

    def _choose_rain(self, context: Context) -> None:
        has_rain = context.all_records is not None and context.rows_with(["rain_mm"]).any()
        if has_rain and self._speak_for_it(positions_of(context.table_of(["rain_mm"])), np.inf):
            self._plan.from_stations["rain"] = _COMPARED
            return
        self._go_without(
            f"{self._lack('rain')}, so the rain rate is ITU's map alone, and so is the rain in the "
            "attenuations and hop lengths."
        )

    def _choose_air(self, context: Context, service: str | None) -> None:
        keys = {"background": "itu"} | ({"route": "stations"} if service == "ghcnh" else {})
        lacking = []
        for subject, (words, table) in _AIR_MAPS.items():
            if service and self._fits(context, table | keys):
                self._plan.from_stations[subject] = keys | ({} if subject == "gas" else _COMPARED)
            else:
                lacking.append(words)
        if lacking:
            what = "humidity" if len(lacking) == len(_AIR_MAPS) else "pressure"
            self._go_without(
                f"{self._lack(what, 'too few stations')}, so these are from ITU's maps alone: "
                f"{', '.join(lacking)}."
            )

    def _lack(self, what: str, count: str = "no station") -> str:
        if not self.request.own.services:
            return "No service was asked"
        return f"The services have {count} with {what} in {self._plan.name}"

    def _choose_extra(
        self, context: Context, subject: str, service: str, table: Table, keys: Table
    ) -> None:
        if service in self._plan.sources and self._fits(context, table):
            self._plan.from_stations[subject] = keys
        elif service in self.request.own.services:
            words = table["quantity"].replace("_", " ")
            cause = (
                ""
                if service in self._failed
                else f", since {SERVICES[service].label} has too little here"
            )
            self._plan.remarks.append(f"There is no map of the {words}{cause}.")

    def _drop_idle_sources(self, air_service: str | None) -> None:
        chosen = self._plan.from_stations
        users = {"rain": _RAIN_SERVICES, "fog": ["ghcnh"], "gradient": ["igra2"]}
        used = {name for subject in chosen for name in users.get(subject, [air_service or ""])}
        self._plan.sources = {k: v for k, v in self._plan.sources.items() if k in used}


def _with_humidity(normals: Downloaded | None) -> pd.DataFrame:
    """The positions of the stations whose normals give the air's temperature and vapour."""
    columns = ["longitude", "latitude", "temperature_c", "vapour_pressure_hpa"]
    table = pd.read_csv(normals.delivery.files[0]) if normals else pd.DataFrame()
    return table.reindex(columns=columns).dropna()[columns[:2]].drop_duplicates()
