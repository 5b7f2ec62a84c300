"""The loss on a path over terrain: ITU-R P.1812 up to 6 GHz, and diffraction at any frequency.

A profile runs from the transmitter to the receiver, with its points on the last axis. Its other
axes broadcast with the other arguments. Maps run the same code, by way of `profiles.geometry_of`.
"""

from typing import Any

import numpy as np

from radioclim_models._definition import model, terms_of
from radioclim_models._parameters import POLARISATIONS, POSITIVE, Range, Values
from radioclim_models.terrain import mechanisms
from radioclim_models.terrain.bullington import delta_bullington
from radioclim_models.terrain.profiles import SEA, geometry_along

_P1812 = "ITU-R P.1812-8"
_PROFILE = ("distance_km", "height_m", "clutter_m", "zone")
_FREQUENCY, _HEIGHT, _LATITUDE = Range(0.03, 6), Range(1, 3000), Range(-80, 80)
_HARD = {
    "frequency_ghz": _FREQUENCY,
    "percent": Range(1, 50),
    "tx_height_m": _HEIGHT,
    "rx_height_m": _HEIGHT,
    "tx_latitude": _LATITUDE,
    "rx_latitude": _LATITUDE,
    "delta_n": Range(0, 156.9, above=True),
}


@model("dB", _P1812, hard=_HARD, along=_PROFILE, term="loss_db")
def p1812(
    distance_km: Values,
    height_m: Values,
    frequency_ghz: Values,
    tx_height_m: Values,
    rx_height_m: Values,
    tx_latitude: Values,
    tx_longitude: Values,
    rx_latitude: Values,
    rx_longitude: Values,
    delta_n: Values,
    n0: Values,
    clutter_m: Values = 0.0,
    zone: Values = "inland",
    percent: Values = 50.0,
    polarisation: Values = "horizontal",
    tx_coast_km: Values = None,
    rx_coast_km: Values = None,
    location_percent: Values = 50.0,
    location_sigma_db: Values = 0.0,
    building_loss_db: Values = 0.0,
) -> Values:
    """The basic transmission loss that is not exceeded for `percent` of the year.

    Here `percent` thus says how often the signal is stronger. The method is meant for paths of
    0.25 to 3,000 km. Their length is the profile's, and the coordinates only place the centre.
    `p1812_terms` gives the steps on the way.

    >>> hill = [0, 2.5, 5, 7.5, 10], [100, 120, 220, 130, 110]
    >>> print(p1812(*hill, 0.6, 50, 10, 54.7, 25.2, 54.79, 25.2, delta_n=40, n0=320).round(1))
    141.6
    """
    f, profile = frequency_ghz, (distance_km, height_m, clutter_m, zone)
    path = geometry_along(profile, tx_height_m, rx_height_m, delta_n)
    # An end that lies on the sea is at no distance from it, whatever is given.
    if tx_coast_km is not None:
        path = path._replace(dct=np.where(path.dct == 0, 0, tx_coast_km))
    if rx_coast_km is not None:
        path = path._replace(dcr=np.where(path.dcr == 0, 0, rx_coast_km))
    ends = tx_latitude, tx_longitude, rx_latitude, rx_longitude
    latitude = mechanisms.centre_latitude(*ends, path.d)
    is_vertical = polarisation == POLARISATIONS["vertical"]
    found = mechanisms.losses(path, f, percent, is_vertical, latitude, n0)
    sigma = np.where(np.atleast_1d(zone)[..., -1] == SEA, 0, location_sigma_db)
    Lb = found.at_locations(location_percent, sigma, building_loss_db)
    return {
        "dlt_km": path.dlt,
        "dlr_km": path.dlr,
        "theta_t_mrad": path.theta_t,
        "theta_r_mrad": path.theta_r,
        "theta_mrad": path.theta,
        "omega": path.omega,
        "dtm_km": path.dtm,
        "dlm_km": path.dlm,
        "centre_latitude": latitude,
        "beta0_percent": found.beta0,
        "ae_km": path.ae,
        "hstd_m": path.hstd,
        "hsrd_m": path.hsrd,
        "hte_m": path.hte,
        "hre_m": path.hre,
        "hm_m": path.hm,
        "free_space_db": found.Lbfs,
        "lb0p_db": found.Lb0p,
        "lbulla_db": found.median.Lbulla,
        "lbulls_db": found.median.Lbulls,
        "ldsph_db": found.median.Ldsph,
        "diffraction_50_db": found.median.Ld,
        "diffraction_beta_db": found.Ldb,
        "diffraction_db": found.Ldp,
        "troposcatter_db": found.Lbs,
        "ducting_db": found.Lba,
        "lminb0p_db": found.Lminb0p,
        "lbam_db": found.Lbam,
        "lbc_db": found.Lbc,
        "field_dbuv_m": field_strength(f, Lb),
        "loss_db": Lb,
    }


@model(
    "dB",
    f"{_P1812}, §4.3 (delta-Bullington)",
    hard={"frequency_ghz": Range(0.03, 1000)},
    along=_PROFILE,
    term="diffraction_db",
)
def diffraction(
    distance_km: Values,
    height_m: Values,
    frequency_ghz: Values,
    tx_height_m: Values,
    rx_height_m: Values,
    delta_n: Values = 39.25,
    clutter_m: Values = 0.0,
    zone: Values = "inland",
    polarisation: Values = "horizontal",
) -> Values:
    """The loss by diffraction alone, which adds to that of free space.

    The default `delta_n` makes k = 4/3. `diffraction_terms` gives the steps on the way.

    >>> print(diffraction([0, 2.5, 5, 7.5, 10], [100, 120, 220, 130, 110], 10, 50, 10).round(1))
    46.0
    """
    profile = distance_km, height_m, clutter_m, zone
    path = geometry_along(profile, tx_height_m, rx_height_m, delta_n)
    found = delta_bullington(path, frequency_ghz, polarisation == POLARISATIONS["vertical"])
    return {
        "ae_km": path.ae,
        "hstd_m": path.hstd,
        "hsrd_m": path.hsrd,
        "lbulla_db": found.Lbulla,
        "lbulls_db": found.Lbulls,
        "ldsph_db": found.Ldsph,
        "diffraction_db": found.Ld,
    }


def p1812_terms(*args: Any, **kwargs: Any) -> dict[str, Values]:
    """The intermediate terms of `p1812` by name, for the same arguments."""
    return terms_of(p1812, *args, **kwargs)


def diffraction_terms(*args: Any, **kwargs: Any) -> dict[str, Values]:
    """The intermediate terms of `diffraction` by name, for the same arguments."""
    return terms_of(diffraction, *args, **kwargs)


@model("dB", f"{_P1812}, eqs. 64 to 68", hard={"frequency_ghz": _FREQUENCY, "cell_m": POSITIVE})
def location_sigma(
    frequency_ghz: Values,
    cell_m: Values,
    rx_height_m: Values,
    clutter_m: Values = 0.0,
    building_sigma_db: Values = None,
) -> Values:
    """The standard deviation of the loss between the locations within a square cell.

    Outdoors it fades to 0 as the antenna rises to 10 m above the clutter. With
    `building_sigma_db`, the receiver is indoors.

    >>> print(location_sigma(0.8, 100, 1.5, 10).round(2))
    1.96
    """
    sigma_L = (0.52 + 0.024 * frequency_ghz) * cell_m**0.28  # (64)
    if building_sigma_db is not None:
        return np.hypot(sigma_L, building_sigma_db)  # (66), (68b)
    u = np.clip(1 - (rx_height_m - clutter_m) / 10, 0, 1)  # (65)
    return u * sigma_L  # (68a)


def field_strength(frequency_ghz: Values, loss_db: Values, eirp_dbm: Values = 62.15) -> Values:
    """In dBµV/m (70). The default EIRP is that of 1 kW e.r.p."""
    return 199.36 + 20 * np.log10(frequency_ghz) - loss_db + (eirp_dbm - 62.15)
