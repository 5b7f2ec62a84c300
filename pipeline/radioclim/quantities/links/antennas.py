"""How much less an antenna sends in each direction than along its beam."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from radioclim.readers.radio.patterns import Pattern

#: 3GPP TR 36.814's floors in dB: of the whole pattern, and of its vertical side lobes.
_FRONT_TO_BACK_DB, _SIDE_LOBES_DB = 25, 20


class Antenna(Protocol):
    def attenuation(self, bearing: np.ndarray, elevation: np.ndarray) -> np.ndarray:
        """In dB, at degrees clockwise from true north and degrees above the horizontal."""


def _turned(degrees: np.ndarray) -> np.ndarray:
    """From −180 to 180."""
    return (degrees + 180) % 360 - 180


@dataclass(frozen=True)
class Beam:
    """The parabolic pattern of 3GPP TR 36.814, table A.2.1.1-2. Its tilt is electrical."""

    #: Between the directions that are 3 dB down. 360 is the same all round.
    width_deg: float
    height_deg: float | None
    azimuth_deg: float
    downtilt_deg: float

    def attenuation(self, bearing: np.ndarray, elevation: np.ndarray) -> np.ndarray:
        aside, below = _turned(bearing - self.azimuth_deg), -elevation - self.downtilt_deg
        horizontal = 12 * (aside / self.width_deg) ** 2 if self.width_deg < 360 else 0 * aside
        vertical = 12 * (below / self.height_deg) ** 2 if self.height_deg else 0
        return np.minimum(horizontal + np.minimum(vertical, _SIDE_LOBES_DB), _FRONT_TO_BACK_DB)


@dataclass(frozen=True)
class Measured:
    """A pattern from a file. Its tilt is mechanical: the front goes down, and the back up."""

    pattern: Pattern
    azimuth_deg: float
    downtilt_deg: float

    def attenuation(self, bearing: np.ndarray, elevation: np.ndarray) -> np.ndarray:
        aside, below = self._as_it_sees(bearing, elevation)
        H, V = self.pattern.horizontal.at, self.pattern.vertical
        if V is None:
            return H(aside)
        # The vertical cut holds straight ahead and straight behind, and is blended between.
        ahead = V.at(below) - H(0)
        behind = V.at(180 - below) - H(180) if V.has_back else ahead
        share = np.abs(aside) / 180
        return np.maximum(H(aside) + (1 - share) * ahead + share * behind, 0)

    def _as_it_sees(self, bearing: np.ndarray, elevation: np.ndarray) -> tuple[np.ndarray, ...]:
        """Degrees clockwise from the antenna's own axis, and below its own horizon."""
        turn, up = np.radians(bearing - self.azimuth_deg), np.radians(elevation)
        ahead, right, above = np.cos(up) * np.cos(turn), np.cos(up) * np.sin(turn), np.sin(up)
        cos, sin = np.cos(np.radians(self.downtilt_deg)), np.sin(np.radians(self.downtilt_deg))
        ahead, above = ahead * cos - above * sin, ahead * sin + above * cos
        return np.degrees(np.arctan2(right, ahead)), -np.degrees(np.arcsin(above.clip(-1, 1)))
