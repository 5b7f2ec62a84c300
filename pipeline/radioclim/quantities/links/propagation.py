"""Coverage over terrain: each path's loss by P.1812 or by diffraction, and the margin left."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from radioclim.engine.ground import Ground, Paths, Survey
from radioclim.engine.servers import AlongPaths
from radioclim.quantities.links.antennas import Antenna
from radioclim.quantities.links.hop import CLEAR_AIR, Hop, clear_air_db_km
from radioclim_models import link, terrain
from radioclim_models.terrain import mechanisms
from radioclim_models.terrain.bullington import delta_bullington


@dataclass(frozen=True)
class P1812:
    frequency_ghz: float
    is_vertical: bool
    n0: AlongPaths
    time_percent: float
    location_percent: float
    #: None leaves it to the cell's size and the clutter.
    location_sigma_db: float | None
    #: None is outdoors.
    building_loss_db: float | None
    building_sigma_db: float
    rx_height_m: float
    cell_m: float

    @property
    def needs_beta(self) -> bool:
        return self.time_percent < 50

    def loss(self, paths: Paths, survey: Survey) -> dict[str, Any]:
        f, p, n0 = self.frequency_ghz, self.time_percent, self.n0.at_middle(paths)
        found = mechanisms.losses(
            survey.geometry, f, p, self.is_vertical, paths.middle.latitude, n0
        )
        sigma = np.where(survey.at_sea, 0, self.sigma(survey.clutter_m))
        return {
            "loss": found.at_locations(self.location_percent, sigma, self.building_loss_db or 0)
        }

    def sigma(self, clutter_m: Any) -> Any:
        """σloc in dB, for a receiver among clutter of that height."""
        indoors = None if self.building_loss_db is None else self.building_sigma_db
        if self.location_sigma_db is not None:
            return np.hypot(self.location_sigma_db, indoors or 0)
        return terrain.location_sigma(
            self.frequency_ghz, self.cell_m, self.rx_height_m, clutter_m, indoors
        )

    def least_loss(self, km: np.ndarray) -> np.ndarray:
        focusing = mechanisms.focusing(km, self.time_percent)
        return mechanisms.free_space(self.frequency_ghz, km) + focusing


@dataclass(frozen=True)
class Diffraction:
    frequency_ghz: float
    is_vertical: bool
    hop: Hop
    #: The inputs of `hop`, by their keys.
    weather: dict[str, AlongPaths]

    needs_beta = False

    @property
    def has_rain(self) -> bool:
        return bool(self.weather.keys() - CLEAR_AIR)

    def loss(self, paths: Paths, survey: Survey) -> dict[str, Any]:
        path, f = survey.geometry, self.frequency_ghz
        weather = sum(self.by_weather(paths, path.d).values())
        clear = link.free_space(f, path.slant_km) + delta_bullington(path, f, self.is_vertical).Ld
        return {"loss": clear + weather, "weather": weather}

    def by_weather(self, paths: Paths, km: np.ndarray) -> dict[str, np.ndarray]:
        """The loss by each cause that is counted."""
        climate = {key: field.mean(paths) for key, field in self.weather.items()}
        losses = {"Rain": self.hop.rain(climate)(km)} if self.has_rain else {}
        for key, cause in zip(CLEAR_AIR, ("Gases", "Fog"), strict=True):
            if key in climate:
                losses[cause] = clear_air_db_km({key: climate[key]}) * km
        return losses

    def least_loss(self, km: np.ndarray) -> np.ndarray:
        return link.free_space(self.frequency_ghz, km)


@dataclass(frozen=True)
class Margins:
    """A `servers.TerrainModel`. The sequences have an entry for each transmitter."""

    method: P1812 | Diffraction
    delta_n: AlongPaths
    heights_m: Sequence[float]
    eirp_dbm: Sequence[float]
    antennas: Sequence[Antenna | None]
    rx_height_m: float
    #: The least EIRP less loss that a receiver can do with.
    needed_dbm: float

    outputs: ClassVar[Sequence[str]] = ("loss", "field", "weather")

    def assess(self, number: int, ground: Ground, paths: Paths, km: np.ndarray) -> dict[str, Any]:
        heights, delta_n = (self.heights_m[number], self.rx_height_m), self.delta_n.at_middle(paths)
        survey = ground.survey(paths, km, *heights, delta_n, with_beta=self.method.needs_beta)
        found, eirp = self.method.loss(paths, survey), self.eirp_dbm[number]
        if antenna := self.antennas[number]:
            # Where a ridge is in the way, the signal leaves towards its top.
            eirp -= antenna.attenuation(paths.bearing, np.degrees(survey.geometry.theta_t / 1000))
        return found | {
            "value": eirp - found["loss"] - self.needed_dbm,
            "field": terrain.field_strength(self.method.frequency_ghz, found["loss"], eirp),
            "gap_km": survey.gap_km,
        }

    def ceiling(self, number: int, km: np.ndarray) -> np.ndarray:
        rounding = 1e-6
        return self.eirp_dbm[number] - self.method.least_loss(km) - self.needed_dbm + rounding
