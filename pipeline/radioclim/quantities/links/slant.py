"""The fade and the sky noise on a path to a satellite."""

from collections.abc import Callable
from typing import Any

import numpy as np

from radioclim.core.points import Points
from radioclim.core.records import CF_DB
from radioclim.quantities.context import Context
from radioclim.quantities.derived import derive
from radioclim.quantities.draft import Draft, described
from radioclim.quantities.links import surface_air
from radioclim.quantities.links.hop import Climate, Hop, path_inputs
from radioclim.quantities.wording import exceeded_text, source_of
from radioclim.workflow.links import SkyNoiseMap, SlantFadeMap, SlantMap
from radioclim_models import humidity, link, refractivity, slant
from radioclim_models.catalogue import MODELS

#: The radiating temperature of rain and cloud (ITU-R P.618, §3).
_HYDROMETEORS_K = 275.0
_UNITS = {"rain_height_km": "km", "liquid_column_kg_m2": "kg/m²"} | surface_air.KEYS

#: The losses "rain", "gas" and "cloud", the "angle", "gas_k", and the air.
Terms = dict[str, Any]


def _angle(spec: SlantMap, points: Points) -> np.ndarray:
    if spec.satellite_longitude_deg is None:
        return np.full((len(points), 1), spec.elevation_angle_deg, float)
    longitude = (spec.satellite_longitude_deg + 180) % 360 - 180
    own = (points.longitude + 180) % 360 - 180
    return link.satellite_elevation(points.latitude, own, longitude, points.elevation_m)[:, None]


def _direction(spec: SlantMap) -> str:
    if spec.satellite_longitude_deg is None:
        return f"at {spec.elevation_angle_deg:g}° elevation"
    east = (spec.satellite_longitude_deg + 180) % 360 - 180
    return f"toward {abs(east):g}° {'W' if east < 0 else 'E'}"


def _rain(hop: Hop, points: Points, climate: Climate, angle: np.ndarray) -> np.ndarray:
    latitude, h, percent = (
        points.latitude[:, None],
        points.elevation_m[:, None],
        hop.time.annual_percent,
    )
    top = climate.get("rain_height_km", slant.rain_height_ccir(latitude))
    if hop.method == "ccir":
        return slant.rain_ccir(
            hop.gamma(climate, angle), angle, latitude, h, percent, hop.from_percent, top
        )
    if percent > 5:
        return 0 * angle
    return slant.rain_p618(
        climate.get("rain_rate", 0.0),
        hop.frequency_ghz,
        hop.tilt_deg,
        angle,
        latitude,
        h,
        top,
        percent,
    )


def _terms(hop: Hop, points: Points, climate: Climate, angle: np.ndarray) -> Terms:
    f, air = hop.frequency_ghz, {key: climate[key] for key in surface_air.KEYS}
    gas, gas_k = slant.fitted_clear_sky(f, angle, *air.values())
    cloud = slant.cloud_p840(climate.get("liquid_column_kg_m2", 0.0), f, angle)
    rain = _rain(hop, points, climate, angle)
    return air | {"angle": angle, "rain": rain, "gas": gas, "gas_k": gas_k, "cloud": cloud}


def _draft(
    context: Context,
    spec: SlantMap,
    combine: Callable[[Terms], Terms],
    label: str,
    parts: dict[str, dict[str, Any]],
) -> Draft:
    hop, sources, warnings = path_inputs(context, spec, _UNITS)
    is_given = all(getattr(spec, key) is not None for key in surface_air.KEYS)
    air_at, choice, notes = surface_air.surface_air(
        context, "standard" if is_given else spec.surface_air
    )
    f, name = spec.frequency_ghz, spec.methods[hop.method]
    too_low = f"the satellite is under {spec.min_elevation_angle_deg:g}° high, so they are nodata"
    advice = MODELS[name].advice(frequency_ghz=f) if hop.method == "p618" else {}

    def model(points: Points, climate: Climate) -> Terms:
        angle = _angle(spec, points)
        is_low = angle < spec.min_elevation_angle_deg
        terms = _terms(hop, points, air_at(points) | dict(climate), np.where(is_low, np.nan, angle))
        found = combine(terms)
        return {key: found[key] for key in ("value", *parts)} | {too_low: is_low} | advice

    has_rain = spec.rain_rate is not None or spec.rain_attenuation is not None
    when = exceeded_text(spec.percent, spec.worst_month) if has_rain else "without rain"
    basis = [source_of(name), spec.polarisation_text] * has_rain
    basis.append("rain height by latitude" * (has_rain and spec.rain_height_km is None))
    draft = derive(
        context,
        spec,
        sources,
        model,
        f"{label} at {f:g} GHz {_direction(spec)}, {when}",
        basis,
        parts=parts,
        needs_height=True,
    )
    draft.source = f"{source_of(name)}; gases by {source_of('slant.gas_p676')}"
    draft.parameters = {"tilt_deg": spec.tilt, "surface_air": None if is_given else choice}
    draft.warnings += warnings + notes
    if spec.liquid_column_kg_m2 is None:
        draft.warnings.append("There is no cloud term. Give `liquid_column_kg_m2` for one.")
    return draft


def slant_fade_map(context: Context, spec: SlantFadeMap) -> Draft:
    def combine(terms: Terms) -> Terms:
        scintillation = 0 * terms["angle"]
        if spec.antenna_diameter_m:
            t = terms["temperature_c"]
            wet = refractivity.wet_p453(
                t, humidity.partial_pressure(t, terms["vapour_density_g_m3"])
            )
            antenna = spec.antenna_diameter_m, spec.antenna_efficiency
            scintillation = slant.scintillation_p618(
                wet, spec.frequency_ghz, terms["angle"], *antenna, spec.annual_percent
            )
        total = slant.total_p618(terms["gas"], terms["cloud"], terms["rain"], scintillation)
        return terms | {"scintillation": scintillation, "value": total}

    causes = [
        "rain",
        "gas",
        *["cloud"] * (spec.liquid_column_kg_m2 is not None),
        *["scintillation"] * bool(spec.antenna_diameter_m),
    ]
    parts = {cause: described(f"Fade by {cause}", "dB", CF_DB) for cause in causes}
    if spec.satellite_longitude_deg is not None:
        parts["angle"] = described("Elevation angle", "°", "degree")
    draft = _draft(context, spec, combine, "Slant fade", parts)
    if not spec.antenna_diameter_m:
        draft.warnings.append("There is no scintillation term. Give `antenna_diameter_m` for one.")
    return draft


def sky_noise_map(context: Context, spec: SkyNoiseMap) -> Draft:
    def combine(terms: Terms) -> Terms:
        wet, gas = terms["rain"] + terms["cloud"], terms["gas"]
        radiating_k = (wet * _HYDROMETEORS_K + gas * terms["gas_k"]) / (wet + gas)
        return {"value": slant.sky_noise_isothermal(wet + gas, radiating_k)}

    return _draft(context, spec, combine, "Sky noise", {})
