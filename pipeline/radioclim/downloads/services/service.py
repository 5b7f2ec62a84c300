"""What a service declares, what it is asked for, and what it hands over."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.points import earth_xyz, nearest_km
from radioclim.core.records import POSITION
from radioclim.downloads.downloader import Downloader, Fetched, Remote
from radioclim.downloads.errors import DownloadError
from radioclim.workflow.source import Source
from radioclim.workflow.times import Period, parse_period

#: Gives the km from places, by longitude and latitude, to the region. They are 0 inside it.
Distance = Callable[[np.ndarray, np.ndarray], np.ndarray]
#: Downloads some stations, and gives the files of those that have data.
Take = Callable[[list[str]], Mapping[str, list[Path]]]

#: A service's newest reports may be this old.
_LAG = timedelta(days=10)
#: Lists are full of closed stations. This many are tried for each that is wanted.
_TRIES_A_STATION = 8
#: Two stations this close are one under two names.
_SAME_PLACE_KM = 2


class Delivery(NamedTuple):
    #: Files for the ordinary readers.
    files: list[Path]
    #: The stations in them: `station` and the position.
    stations: pd.DataFrame
    #: What the report adds to the count of stations.
    detail: str = ""


@dataclass(frozen=True)
class Service:
    #: As the key `service` spells it, and as people know it.
    name: str
    label: str
    #: What it has, in a few words.
    about: str
    credit: str
    download: Callable[["Order"], Delivery]
    #: The columns of the records that it can fill, and those that it fills unless asked.
    variables: Sequence[str]
    usual_variables: Sequence[str]
    #: A small box in which it has data, for `radioclim services --live`.
    trial_box: tuple[float, float, float, float]
    #: Stations beyond the border count up to this far.
    margin_km: float = 100
    #: How many whole years it takes without a `period`. None leaves that to `download`.
    usual_years: int | None = None
    usual_max_stations: int | None = None


@dataclass(frozen=True)
class Order:
    service: Service
    source: Source
    distance_km: Distance
    downloader: Downloader

    @property
    def variables(self) -> list[str]:
        return sorted(self.source.variables or self.service.usual_variables)

    @property
    def period(self) -> Period | None:
        if self.source.period or not self.service.usual_years:
            return self.source.period
        last = datetime.now(UTC).year - 1
        first = last - self.service.usual_years + 1
        return parse_period(last if first == last else [first, last])

    @property
    def span(self) -> tuple[datetime, datetime]:
        """The first and the last moment of the period, up to now."""
        period, now = self.period, datetime.now(UTC)
        assert period
        if period.start and period.end:
            return period.start, min(period.end - timedelta(seconds=1), now)
        assert period.last
        return now - min(period.last, timedelta(days=100_000)) - _LAG, now

    @property
    def years(self) -> range:
        first, last = self.span
        return range(first.year, last.year + 1)

    def fetch(self, remote: Remote) -> Fetched:
        return self.downloader.fetch(self.service.label, remote)

    def fetch_all(self, remotes: Sequence[Remote]) -> list[Fetched | None]:
        return self.downloader.fetch_all(self.service.label, remotes)

    def near(self, listed: pd.DataFrame) -> pd.DataFrame:
        """The rows of a list that lie in the region or its margin, with their `distance_km`."""
        north, east = (pd.to_numeric(listed[n], errors="coerce") for n in POSITION[:2])
        is_placed = (north.abs() <= 90) & (east.abs() <= 180) & ((north != 0) | (east != 0))
        if not is_placed.any():
            raise DownloadError(
                f"{self.service.label}: its list of stations has no positions, so its layout may "
                "have changed. Upgrade radioclim."
            )
        height = pd.to_numeric(listed.get("elevation_m", north * np.nan), errors="coerce")
        listed = listed.assign(
            latitude=north, longitude=east, elevation_m=height.where(height.between(-450, 6000))
        )[is_placed]
        km = self.distance_km(listed["longitude"].to_numpy(), listed["latitude"].to_numpy())
        return listed.assign(distance_km=km)[km <= self.service.margin_km]

    def gather(self, listed: pd.DataFrame, take: Take) -> Delivery:
        """The stations of a list that are near and have data: all, or `max_stations` of them."""
        near = self.near(listed).drop_duplicates("station").set_index("station").sort_index()
        # A name goes into an address and a path.
        near = near[near.index.str.fullmatch(r"[A-Za-z0-9][A-Za-z0-9-]*")]
        most = self.source.max_stations or self.service.usual_max_stations or len(near)
        files = take(list(near.index)) if len(near) <= most else _take_spread(near, most, take)
        stations = near.loc[sorted(files), list(POSITION)].reset_index()
        detail = f"spread among the {len(near):,} that are listed" if len(near) > most else ""
        return Delivery([file for name in sorted(files) for file in files[name]], stations, detail)


def _take_spread(near: pd.DataFrame, most: int, take: Take) -> dict[str, list[Path]]:
    """One that has no data is replaced by the next in the widest gap."""
    files: dict[str, list[Path]] = {}
    untried = near
    while len(files) < most and len(near) - len(untried) < _TRIES_A_STATION * most:
        if not (names := spread(untried, near.loc[list(files)], most - len(files))):
            break
        files |= take(names)
        untried = untried.drop(names)
    return files


def spread(stations: pd.DataFrame, chosen: pd.DataFrame, count: int) -> list[str]:
    """Each in turn is the farthest from those before it. One beyond the border counts for less."""
    xyz, others = (earth_xyz(t["longitude"], t["latitude"]) for t in (stations, chosen))
    gap_km = nearest_km(xyz, others) if len(others) and len(xyz) else np.full(len(xyz), 1e5)
    worth = np.where(stations["distance_km"] > 0, 0.4, 1)
    names: list[str] = []
    while len(names) < count and (gap_km > _SAME_PLACE_KM).any():
        best = np.argmax(gap_km * worth * (gap_km > _SAME_PLACE_KM))
        names.append(stations.index[best])
        gap_km = np.minimum(gap_km, np.linalg.norm(xyz - xyz[best], axis=1))
    return names


def fixed_columns(file: Fetched, spans: Mapping[str, tuple[int, int]]) -> pd.DataFrame:
    """A list in fixed columns, as text."""
    lines = lines_in(file)
    return pd.DataFrame({name: lines.str[a:b].str.strip() for name, (a, b) in spans.items()})


def lines_in(file: Fetched) -> pd.Series:
    """The services write UTF-8 or Latin-1, and do not say which."""
    content = file.path.read_bytes()
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    lines = pd.Series(text.replace("\r", "").split("\n"), dtype="str")
    return lines[lines.str.strip() != ""]


#: NOAA's lists all start so.
NOAA_LIST = {
    "station": (0, 11),
    "latitude": (12, 20),
    "longitude": (21, 30),
    "elevation_m": (31, 37),
}
NOAA_LINE = r"^[A-Z0-9-]{11} +-?\d+\.\d+ +-?\d+\.\d+ "
NOT_ENDORSED = "NOAA does not endorse these maps, which are derived from its data."
