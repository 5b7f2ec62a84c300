"""Terrain profiles, and their geometry by Attachment 1 of ITU-R P.1812-8."""

from typing import NamedTuple

import numpy as np

from radioclim_models._parameters import EARTH_RADIUS_KM, LIGHT_MM_GHZ, ZONES, Values

SEA, COASTAL, INLAND = (ZONES[name] for name in ("sea", "coastal", "inland"))
#: Land is coastal within this distance of the sea, and below this height.
COASTAL_KM, COASTAL_M = 50.0, 100.0
#: aβ, the effective radius that is exceeded for β0 % of the time (7b).
BETA_RADIUS_KM = 3 * EARTH_RADIUS_KM


class Profiles(NamedTuple):
    """Any number of profiles, laid end to end. Each has at least three points, and no NaN."""

    #: Where each one starts, and where the last one ends.
    starts: np.ndarray
    distance_km: np.ndarray
    height_m: np.ndarray
    clutter_m: np.ndarray
    zone: np.ndarray


class Geometry(NamedTuple):
    """What a loss needs to know of each path, at any frequency. Lengths in km, heights in m."""

    d: Values
    #: The antennas, above the sea.
    hts: Values
    hrs: Values
    #: The median effective radius of the Earth.
    ae: Values
    #: The share of sea, and the longest stretches of land and of inland.
    omega: Values
    dtm: Values
    dlm: Values
    #: From each end to the coast.
    dct: Values
    dcr: Values
    #: The angles of the two horizons in mrad, and their distances.
    theta_t: Values
    theta_r: Values
    dlt: Values
    dlr: Values
    #: The ends of the smooth surface for diffraction.
    hstd: Values
    hsrd: Values
    #: For ducting: the antennas' effective heights, and the terrain's roughness.
    hte: Values
    hre: Values
    hm: Values
    #: Bullington's ν at a wavelength of 1 m: of the actual and the smooth profile, at ae and aβ.
    nu_actual: Values
    nu_smooth: Values
    nu_actual_beta: Values
    nu_smooth_beta: Values

    @property
    def theta(self) -> Values:
        """The angular distance in mrad (82)."""
        return 1000 * self.d / self.ae + self.theta_t + self.theta_r

    @property
    def slant_km(self) -> Values:
        """From antenna to antenna (8a)."""
        return np.hypot(self.d, (self.hts - self.hrs) / 1000)


def effective_radius(delta_n: Values) -> Values:
    """ae in km (6, 7a)."""
    return EARTH_RADIUS_KM * 157 / (157 - delta_n)


def geometry_of(
    profiles: Profiles, htg: Values, hrg: Values, delta_n: Values, *, with_beta: bool
) -> Geometry:
    """The antennas are above the ground. Without `with_beta`, the edges at aβ are left NaN."""
    from radioclim_models.terrain.walks import walk

    count = len(profiles.starts) - 1
    radii = np.full((count, 2 if with_beta else 1), BETA_RADIUS_KM)
    radii[:, 0] = effective_radius(delta_n)
    work = np.zeros((3, np.diff(profiles.starts).max(initial=0)))
    out = np.full((count, len(Geometry._fields)), np.nan)
    # Each other type of array would be compiled anew.
    types = (np.int64, float, float, float, np.uint8)
    arrays = [np.require(a, kind, ["C", "W"]) for a, kind in zip(profiles, types, strict=True)]
    walk(*arrays, np.full(count, htg, float), np.full(count, hrg, float), radii, work, out)
    return Geometry(*out.T.copy())


def clearance(profiles: Profiles, path: Geometry, f: Values) -> tuple[np.ndarray, np.ndarray]:
    """At each point, in m: the ray's height above the clutter, and the first Fresnel radius."""
    each = np.broadcast_arrays(path.d, path.hts, path.hrs, path.ae, f)
    D, hts, hrs, ae, f = np.repeat(each, np.diff(profiles.starts), axis=1)
    d = profiles.distance_km
    top = profiles.height_m + profiles.clutter_m + 500 * d * (D - d) / ae
    radius = np.sqrt(LIGHT_MM_GHZ / f * d * (D - d) / D)
    return (hts * (D - d) + hrs * d) / D - top, radius


def geometry_along(
    profile: tuple[Values, Values, Values, Values], htg: Values, hrg: Values, delta_n: Values
) -> Geometry:
    """Of distances, heights, clutter and zones with the points on their last axis.

    Their other axes broadcast with the other arguments. A path with a NaN has NaN throughout.
    """
    ends = (np.expand_dims(value, -1) for value in (htg, hrg, delta_n))
    try:
        arrays = np.broadcast_arrays(*profile, *ends)
    except ValueError:
        raise ValueError(
            "distance_km, height_m, clutter_m and zone need a value for each point of the profile."
        ) from None
    if (points := arrays[0].shape[-1]) < 3:
        raise ValueError("a profile needs at least three points: its ends, and one between them.")
    known = np.all([np.isfinite(array).all(axis=-1) for array in arrays], axis=0)
    d, h, R, zone, *others = (array[known] for array in arrays)
    if (d[:, 0] != 0).any() or (np.diff(d) <= 0).any():
        raise ValueError("distance_km must start at 0, at the transmitter, and rise at each point.")
    profiles = Profiles(points * np.arange(len(d) + 1), *(a.ravel() for a in (d, h, R, zone)))
    table = np.full((len(Geometry._fields), *known.shape), np.nan)
    table[:, known] = geometry_of(profiles, *(a[:, 0] for a in others), with_beta=True)
    return Geometry(*table)
