"""The fade and the sky noise on a path to a satellite."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.outputs import Output, part
from radioclim.engine.quantity import ITU, Input, Needs
from radioclim.engine.titles import source_of
from radioclim.engine.weather import AIR
from radioclim.itu import maps as itu
from radioclim.quantities.links.hop import Climate, Hop
from radioclim.quantities.links.path import OnPath
from radioclim_models import droplets, humidity, link, refractivity, slant
from radioclim_models.catalogue import MODELS

if TYPE_CHECKING:
    from radioclim.engine import inputs
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

#: The radiating temperature of rain and cloud (ITU-R P.618, §3).
_HYDROMETEORS_K = 275.0
#: P.618-14 takes gas and cloud at no rarer share of the time than this, in per cent.
_RAREST_CLEAR_AIR = 5.0
AIR_KEYS = ("temperature_c", "pressure_hpa", "vapour_density_g_m3")

#: The losses "rain", "gas" and "cloud", the "angle", "gas_k", and the air.
Terms = dict[str, Any]


class OnSlantPath(OnPath):
    methods: ClassVar = {"p618": "slant.rain_p618", "ccir": "slant.rain_ccir"}
    reads = AIR

    method: str = "p618"
    elevation_angle_deg: Annotated[float, Field(ge=5, le=90)] | None = None
    satellite_longitude_deg: Annotated[float, Field(ge=-180, le=360)] | None = None
    min_elevation_angle_deg: Annotated[float, Field(ge=5, lt=90)] = 5.0
    rain_height_km: Annotated[Input | None, Needs("km", (-1, 12))] = None
    liquid_column_kg_m2: Annotated[Input | None, Needs("kg/m²", (0, 50))] = None
    surface_air: Literal["stations", "standard", "itu"] | None = None
    temperature_c: Annotated[Input | None, Needs("°C", (-90, 60))] = None
    pressure_hpa: Annotated[Input | None, Needs("hPa", (300, 1100))] = None
    vapour_density_g_m3: Annotated[Input | None, Needs("g/m³", (0, 60))] = None

    def models(self) -> list[str]:
        # Above 5 % of the time, P.618 has no rain term.
        has_rain = self.method == "ccir" or self.annual_percent <= 5
        return [
            *(super().models() if has_rain else ()),
            "slant.gas_p676",
            "slant.cloud_p840",
            "slant.scintillation_p618",
        ]

    @model_validator(mode="after")
    def _check_direction(self) -> Self:
        if (self.elevation_angle_deg is None) == (self.satellite_longitude_deg is None):
            raise ValueError("give either `elevation_angle_deg` or `satellite_longitude_deg`.")
        return self

    def itu_input(self, key: str) -> itu.ItuMap | None:
        percent = max(self.annual_percent, _RAREST_CLEAR_AIR)
        mapped = {
            "rain_height_km": itu.rain_height(),
            "liquid_column_kg_m2": itu.liquid_column(percent),
            "temperature_c": itu.temperature(),
            "pressure_hpa": itu.standard_pressure(),
            "vapour_density_g_m3": itu.vapour_density(percent),
        }
        return mapped.get(key) or super().itu_input(key)

    def climate(self, engine: Engine) -> dict[str, inputs.Field]:
        """The inputs, with ITU's air where `surface_air` asks for it."""
        unset = [key for key in AIR_KEYS if getattr(self, key) is None]
        is_itu = self.surface_air == "itu"
        return dict((engine.using(**dict.fromkeys(unset, ITU)) if is_itu else engine).inputs)

    def combine(self, terms: Terms) -> Terms:
        """The "value", and each part."""
        raise NotImplementedError

    def along(self, engine: Engine, label: str, *parts: Output) -> Result:
        from radioclim.quantities.links.surface_air import surface_air

        (hop, notes), f = self.hop(engine), self.frequency_ghz
        fields = self.climate(engine)
        is_given = fields.keys() >= set(AIR_KEYS)
        air_at, choice, more = surface_air(
            engine.context, "standard" if is_given else self.surface_air
        )
        if self.temperature_c is ITU and self.vapour_density_g_m3 is ITU:
            more = []  # Only the pressure is left, and ITU's methods take the standard one.
        is_reduced = self.liquid_column_kg_m2 is ITU
        too_low = (
            f"the satellite is under {self.min_elevation_angle_deg:g}° high, so they are nodata"
        )
        advice = MODELS[self.model].advice(frequency_ghz=f) if self.method == "p618" else {}

        def model(points: Points, **climate: Any) -> Terms:
            angle = self._angle(points)
            is_low = angle < self.min_elevation_angle_deg
            found = self.combine(
                _terms(
                    hop,
                    points,
                    air_at(points) | climate,
                    np.where(is_low, np.nan, angle),
                    is_reduced,
                )
            )
            return (
                {key: found[key] for key in ("value", *(p.key for p in parts))}
                | {too_low: is_low}
                | advice
            )

        result = engine.apply(
            model, [*parts, Output(too_low, "gap")], points=engine.places, **fields
        )
        if self.liquid_column_kg_m2 is None:
            more.append(
                Note("no_term", "There is no cloud term. Give `liquid_column_kg_m2` for one.")
            )
        result = result.attaching(
            parameters={
                "surface_air": self.surface_air
                if self.surface_air == "itu"
                else None
                if is_given
                else choice
            }
        )
        return self._described(
            result.noting(*notes, *more), f"{label} at {f:g} GHz {self._direction}"
        )

    def _described(self, result: Result, subject: str) -> Result:
        has_rain, source = (
            (self.rain_rate, self.rain_attenuation) != (None, None),
            source_of(self.model),
        )
        basis = [
            source,
            self.polarisation_text,
            "rain height by latitude" * (self.rain_height_km is None),
        ]
        return self.for_its_time(result, "exceeded" if has_rain else None).titled(
            subject + ", without rain" * (not has_rain),
            *(basis if has_rain else [""]),
            source=f"{source}; gases by {source_of('slant.gas_p676')}",
        )

    def _angle(self, points: Points) -> np.ndarray:
        if self.satellite_longitude_deg is None:
            return np.full((len(points), 1), self.elevation_angle_deg, float)
        own, satellite = _east(points.longitude), _east(self.satellite_longitude_deg)
        return link.satellite_elevation(points.latitude, own, satellite, points.elevation_m)[
            :, None
        ]

    @property
    def _direction(self) -> str:
        if self.satellite_longitude_deg is None:
            return f"at {self.elevation_angle_deg:g}° elevation"
        east = _east(self.satellite_longitude_deg)
        return f"toward {abs(east):g}° {'W' if east < 0 else 'E'}"


class SlantFade(OnSlantPath, name="slant_fade"):
    label, units = "Fade on an Earth–space path", "dB"
    suffixes = (*OnPath.suffixes, "rain", "gas", "cloud", "scintillation", "angle")

    antenna_diameter_m: PositiveFloat | None = None
    antenna_efficiency: Annotated[float, Field(gt=0, le=1)] = 0.5

    def climate(self, engine: Engine) -> dict[str, inputs.Field]:
        """Scintillation goes by the median wet term, which vapour exceeded 5 % would overstate."""
        from radioclim.engine.inputs import ItuField

        fields = super().climate(engine)
        if self.antenna_diameter_m and (vapour := fields.get("vapour_density_g_m3")) and vapour.itu:
            median = itu.wet_refractivity(50)
            fields["wet"] = ItuField(median, engine.context.grid, "scintillation")
        return fields

    def combine(self, terms: Terms) -> Terms:
        scintillation = 0 * terms["angle"]
        if self.antenna_diameter_m:
            t, antenna = terms["temperature_c"], (self.antenna_diameter_m, self.antenna_efficiency)
            wet = refractivity.wet_p453(
                t, humidity.partial_pressure(t, terms["vapour_density_g_m3"])
            )
            scintillation = slant.scintillation_p618(
                terms.get("wet", wet),
                self.frequency_ghz,
                terms["angle"],
                *antenna,
                self.annual_percent,
            )
        total = slant.total_p618(terms["gas"], terms["cloud"], terms["rain"], scintillation)
        return terms | {"scintillation": scintillation, "value": total}

    def compute(self, engine: Engine) -> Result:
        causes = {
            "rain": 1,
            "gas": 1,
            "cloud": self.liquid_column_kg_m2,
            "scintillation": self.antenna_diameter_m,
        }
        parts = [
            part(key, f"Fade by {key}", "dB") for key, given in causes.items() if given is not None
        ]
        if self.satellite_longitude_deg is not None:
            parts.append(part("angle", "Elevation angle", "°"))
        lack = Note("no_term", "There is no scintillation term. Give `antenna_diameter_m` for one.")
        return self.along(engine, "Slant fade", *parts).noting(
            *[lack] * (not self.antenna_diameter_m)
        )


class SkyNoise(OnSlantPath, name="sky_noise"):
    label, units = "Sky noise", "K"
    needs_rain = False

    def combine(self, terms: Terms) -> Terms:
        wet, gas = terms["rain"] + terms["cloud"], terms["gas"]
        radiating_k = (wet * _HYDROMETEORS_K + gas * terms["gas_k"]) / (wet + gas)
        return {"value": slant.sky_noise_isothermal(wet + gas, radiating_k)}

    def compute(self, engine: Engine) -> Result:
        return self.along(engine, self.label)


def _east(longitude: Any) -> Any:
    return (longitude + 180) % 360 - 180


def _rain(hop: Hop, points: Points, climate: Climate, angle: np.ndarray) -> np.ndarray:
    latitude, h, p = points.latitude[:, None], points.elevation_m[:, None], hop.time.annual_percent
    top, rate = (
        climate.get("rain_height_km", slant.rain_height_ccir(latitude)),
        climate.get("rain_rate", 0.0),
    )
    if hop.method == "ccir":
        return slant.rain_ccir(
            hop.gamma(climate, angle), angle, latitude, h, p, hop.from_percent, top
        )
    if p > 5:
        return 0 * angle
    return slant.rain_p618(rate, hop.frequency_ghz, hop.tilt_deg, angle, latitude, h, top, p)


def _cloud(liquid_kg_m2: Any, f: float, angle: np.ndarray, is_reduced: bool) -> np.ndarray:
    """ITU's map is of water reduced to 0 °C, which goes with the formula of P.840-8."""
    if is_reduced:
        return droplets.p840(f, 0.0) * liquid_kg_m2 / np.sin(np.radians(angle))
    return slant.cloud_p840(liquid_kg_m2, f, angle)


def _terms(
    hop: Hop, points: Points, climate: Climate, angle: np.ndarray, is_reduced: bool
) -> Terms:
    f, air = hop.frequency_ghz, {key: climate[key] for key in AIR_KEYS}
    gas, gas_k = slant.fitted_clear_sky(f, angle, *air.values())
    cloud = _cloud(climate.get("liquid_column_kg_m2", 0.0), f, angle, is_reduced)
    rain = _rain(hop, points, climate, angle)
    return dict(climate) | {
        "angle": angle,
        "rain": rain,
        "gas": gas,
        "gas_k": gas_k,
        "cloud": cloud,
    }
