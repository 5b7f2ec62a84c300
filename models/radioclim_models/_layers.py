"""The layered atmosphere of ITU-R P.676-13, Annex 1, and rays through it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from radioclim_models import atmosphere, gas, refractivity
from radioclim_models._arrays import in_blocks
from radioclim_models._parameters import EARTH_RADIUS_KM, ZERO_C_K, Values

_RAYS_A_BLOCK = 64
_NEPERS_A_DB = np.log(10) / 10


@dataclass(frozen=True)
class Layers:
    bottom_km: np.ndarray
    thickness_km: np.ndarray
    #: At the middle of each layer.
    air: atmosphere.Air

    @classmethod
    def between(
        cls,
        h_a: float = 0,
        h_b: float = 100,
        surface: atmosphere.Air | None = None,
        growth: float = 0.01,
    ) -> Self:
        """Layers that thicken by `growth` each, in the global profile or above `surface`."""
        q = np.exp(growth)
        i_a, i_b = np.log(1e4 * np.maximum([h_a, h_b], 0) * (q - 1) + 1) / growth + 1
        sizes = q ** np.arange(np.floor(i_a), max(np.ceil(i_b), np.floor(i_a) + 1))
        thickness = sizes * (h_b - h_a) / sizes.sum()
        bottom = h_a + np.cumsum(thickness) - thickness
        middle = bottom + thickness / 2
        if surface is None:
            return cls(bottom, thickness, atmosphere.reference(middle))
        return cls(bottom, thickness, atmosphere.above_surface(middle - h_a, surface))

    @property
    def middle_km(self) -> np.ndarray:
        return self.bottom_km + self.thickness_km / 2

    def attenuation(self, frequency_ghz: float) -> np.ndarray:
        """dB/km in each layer: a row for oxygen and one for vapour."""
        T, P, rho = self.air
        air = (frequency_ghz, T - ZERO_C_K, P, rho)
        return np.array([gas.oxygen_p676(*air), gas.vapour_p676(*air)])

    def crossings(self, angle_deg: np.ndarray) -> np.ndarray:
        """Rays × layers: the km that each ray spends in each. NaN for a trapped ray."""
        T, P, rho = self.air
        n = 1 + 1e-6 * refractivity.p453(T - ZERO_C_K, P, rho * T / 216.7)
        r, delta = EARTH_RADIUS_KM + self.bottom_km, self.thickness_km
        sin_beta = n[0] * r[0] / (n * r) * np.cos(np.radians(angle_deg, dtype=float))[:, None]
        r_cos_beta = r * np.sqrt(1 - sin_beta**2)
        return -r_cos_beta + np.sqrt(r_cos_beta**2 + 2 * r * delta + delta**2)

    def along(
        self, per_km: np.ndarray, angle_deg: np.ndarray, length_km: Values = np.inf
    ) -> Values:
        """The integral of a value in each layer over the first `length_km` of each ray."""

        def integral(angle: np.ndarray, length: Values) -> np.ndarray:
            a = self.crossings(angle)
            left = np.reshape(length, (-1, 1)) - (np.cumsum(a, axis=1) - a)
            return np.clip(left, 0, a) @ per_km

        return in_blocks(integral, [angle_deg, length_km], _RAYS_A_BLOCK)

    def radiance(self, gamma_db_km: np.ndarray, T: np.ndarray, angle_deg: np.ndarray) -> Values:
        """What the layers emit toward the ground, in K, less what those below absorb of it."""

        def integral(angle: np.ndarray) -> np.ndarray:
            depth = self.crossings(angle) * gamma_db_km * _NEPERS_A_DB
            return (-np.expm1(-depth) * np.exp(depth - np.cumsum(depth, axis=1))) @ T

        return in_blocks(integral, [angle_deg], _RAYS_A_BLOCK)
