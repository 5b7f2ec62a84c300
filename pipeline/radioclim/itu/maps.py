"""Each of ITU's maps at one percentage or statistic, with what it means and how far it may err."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from radioclim.core.meaning import Meaning
from radioclim.core.points import Points
from radioclim.itu import air, ground, rain
from radioclim_models import atmosphere, gas, humidity, refractivity

At = Callable[[Points], np.ndarray]


class Plausible(NamedTuple):
    """A climate lies from `low` × ITU's value − `slack` to `high` × ITU's value + `slack`."""

    low: float = 1
    high: float = 1
    slack: float = 0

    def around(self, value: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.low * value - self.slack, self.high * value + self.slack

    def root(self) -> "Plausible":
        """For a rate that P.837 makes from monthly rainfall, which goes about as its root."""
        return Plausible(self.low**0.5, self.high**0.5, self.slack)


#: For a gauge's one-minute rate exceeded 0.01 % of the time, in mm/h.
PLAUSIBLE_RAIN_RATE = Plausible(1 / 4, 4, 3)
_PLAUSIBLE_VAPOUR = Plausible(1 / 3, 3, 1)

_OF_PLACES = "wrong positions (latitude and longitude swapped, or a lost sign)"
_OF_RAIN = (
    "a wrong unit (inches, or tenths of a millimetre), running totals read as amounts, a wrong "
    f"time step or column, or {_OF_PLACES}"
)
_OF_AIR = (
    "a wrong unit (°F, tenths, or humidity as a fraction), a wrong column, wrong heights, or "
    f"{_OF_PLACES}"
)


@dataclass(frozen=True)
class ItuMap:
    subject: str
    source: str
    meaning: Meaning
    #: Its value for the whole year.
    at: At
    uses_height: bool = False
    #: Its standard error, as a share of the value.
    relative_error: float = 0
    #: Places × 12, if it is mapped by month.
    monthly: At | None = None
    #: Carries values on ITU's coarse ground, as places × bands, to the places' own heights.
    to_height: Callable[[Points, np.ndarray], np.ndarray] = lambda _, values: values
    #: What stations may show, if it can judge them, and why they might not.
    plausible: Plausible | None = None
    causes: str = _OF_AIR

    @property
    def label(self) -> str:
        percent = self.meaning.percent
        exceeded = f" exceeded {percent:g} % of the time" if percent else ""
        return f"ITU's {self.subject}{exceeded} ({self.source})"

    def over(self, months: Sequence[Sequence[int]]) -> "ItuMap":
        """With a band for each group of months, counted from 1."""
        monthly, combine = self.monthly, np.sum if self.meaning.statistic == "total" else np.mean
        assert monthly

        def at(points: Points) -> np.ndarray:
            values = monthly(points)
            return np.stack([combine(values[:, np.subtract(m, 1)], axis=1) for m in months], axis=1)

        return replace(self, at=at, monthly=None)

    def table(self, points: Points) -> np.ndarray:
        """Places × bands."""
        values = self.at(points)
        return values if values.ndim == 2 else values[:, None]

    def at_height(self, points: Points) -> np.ndarray:
        """Places × bands, at the places' own heights."""
        return self.to_height(points, self.table(points))


def rain_rate(percent: float, integration_min: float = 1) -> ItuMap:
    """It is the one-minute rate. `integration_min` is that of the rates which it is to judge."""
    low, high, slack = PLAUSIBLE_RAIN_RATE
    return ItuMap(
        "one-minute rain rate",
        rain.P837,
        Meaning("mm/h", "exceeded", percent, integration_min=1),
        lambda at: rain.rain_rate(at.longitude, at.latitude, percent),
        relative_error=rain.RAIN_RATE_ERROR,
        # An hour's rate is about 60^−0.2 of a minute's, and a commoner rate is lighter.
        plausible=Plausible(
            low * integration_min**-0.2, high, slack * min((0.01 / percent) ** 0.2, 1)
        ),
        causes=_OF_RAIN,
    )


def rainfall(statistic: str = "total") -> ItuMap:
    """The "total" of the months, or their "mean"."""
    by_month = ItuMap(
        "rainfall",
        rain.P837,
        Meaning("mm", statistic),
        at=lambda at: rain.monthly_rain_mm(at.longitude, at.latitude),
        monthly=lambda at: rain.monthly_rain_mm(at.longitude, at.latitude),
        plausible=Plausible(1 / 8, 5, 30),
        causes=_OF_RAIN,
    )
    return replace(by_month, at=by_month.over([range(1, 13)]).at)


def rain_height() -> ItuMap:
    return ItuMap(
        "rain height",
        rain.P839,
        Meaning("km"),
        lambda at: rain.rain_height_km(at.longitude, at.latitude),
    )


def temperature() -> ItuMap:
    return ItuMap(
        "mean temperature",
        rain.P1510,
        Meaning("°C", "mean"),
        lambda at: rain.temperature_c(at.longitude, at.latitude),
        monthly=lambda at: rain.monthly_temperature_c(at.longitude, at.latitude),
        to_height=lambda at, t: t - air.cooling(at.longitude, at.latitude, at.elevation_m)[:, None],
        plausible=Plausible(slack=15),
    )


def standard_pressure() -> ItuMap:
    """What ITU's methods take where no pressure is measured."""
    return ItuMap(
        "standard pressure",
        "ITU-R P.835",
        Meaning("hPa"),
        lambda at: atmosphere.pressure(np.maximum(at.elevation_m, 0) / 1000),
        uses_height=True,
    )


def wet_refractivity(percent: float | None) -> ItuMap:
    def to_height(at: Points, wet: np.ndarray) -> np.ndarray:
        return wet * air.thinning(at.longitude, at.latitude, at.elevation_m)[:, None]

    return ItuMap(
        "wet refractivity",
        air.P453,
        _over_time("N-units", percent),
        lambda at: air.wet_refractivity(at.longitude, at.latitude, percent),
        to_height=to_height,
        plausible=_PLAUSIBLE_VAPOUR,
    )


def dry_refractivity() -> ItuMap:
    """The mean."""
    return _of_both_terms("dry refractivity", None, lambda dry, wet, height: dry)


def total_refractivity(percent: float | None, sea_level: bool = False) -> ItuMap:
    if sea_level:
        return _of_both_terms(
            "refractivity at sea level",
            percent,
            lambda dry, wet, height: refractivity.at_sea_level(dry + wet, height),
        )
    return _of_both_terms("refractivity", percent, lambda dry, wet, height: dry + wet)


def _of_both_terms(
    subject: str, percent: float | None, combine: Callable[..., np.ndarray]
) -> ItuMap:
    def at(points: Points) -> np.ndarray:
        h = points.elevation_m
        return combine(*air.refractivity_terms(points.longitude, points.latitude, percent, h), h)

    source, meaning = f"{air.P453} and {rain.P1510}", _over_time("N-units", percent)
    return ItuMap(subject, source, meaning, at, uses_height=True, plausible=Plausible(slack=60))


def mean_dew_point() -> ItuMap:
    return ItuMap(
        "mean dew point",
        f"{air.P453} and {rain.P1510}",
        Meaning("°C", "mean"),
        lambda at: air.dew_point_c(at.longitude, at.latitude, at.elevation_m),
        uses_height=True,
    )


def gradient(percent: float | None, layer_m: int) -> ItuMap:
    return ItuMap(
        f"gradient in the lowest {layer_m:,} m",
        air.P453,
        _over_time("N-units/km", percent),
        lambda at: air.refractivity_gradient(at.longitude, at.latitude, percent, layer_m),
    )


def delta_n() -> ItuMap:
    """The mean fall of refractivity in the lowest km, which is positive."""
    of_gradient = gradient(None, 1000)
    return replace(of_gradient, subject="ΔN", at=lambda at: -of_gradient.at(at))


def n0() -> ItuMap:
    return ItuMap(
        "N0",
        f"{air.P453} and {rain.P1510}",
        _over_time("N-units", None),
        lambda at: air.sea_level_refractivity(at.longitude, at.latitude, None),
    )


def roughness() -> ItuMap:
    return ItuMap(
        "terrain roughness",
        "ITU-R P.530-17",
        Meaning("m"),
        lambda at: ground.roughness_m(at.longitude, at.latitude),
    )


def gas_attenuation(frequency_ghz: float) -> ItuMap:
    """In air of the mean temperature and vapour, at the standard pressure.

    The vapour is that of P.453's wet term. P.836's is farther from WMO's normals (12 % against
    10 % at 4,466 stations), and several times too high at the foot of the Andes.
    """

    def at(points: Points) -> np.ndarray:
        t = temperature().at_height(points)[:, 0]
        e = humidity.saturation_p453(mean_dew_point().at(points))
        P, rho = standard_pressure().at(points), humidity.vapour_density(t, e)
        return gas.total_p676(frequency_ghz, t, P, rho)

    meaning = Meaning("dB/km", frequency_ghz=frequency_ghz)
    return ItuMap("mean air", f"{air.P453} and {rain.P1510}", meaning, at, uses_height=True)


def k_factor(percent: float | None, layer_m: int) -> ItuMap:
    """k falls as the gradient rises. Its mean is taken as that of the mean gradient."""
    of_gradient = gradient(percent and 100 - percent, layer_m).at
    return ItuMap(
        f"k factor in the lowest {layer_m:,} m",
        air.P453,
        _over_time("", percent),
        lambda at: refractivity.k_factor(of_gradient(at)),
    )


def vapour_density(percent: float | None) -> ItuMap:
    return _vapour("vapour density", "g/m³", air.vapour_density_g_m3, percent)


def vapour_column(percent: float | None) -> ItuMap:
    return _vapour("vapour column", "kg/m²", air.vapour_column_kg_m2, percent)


def _vapour(
    subject: str, units: str, function: Callable[..., np.ndarray], percent: float | None
) -> ItuMap:
    return ItuMap(
        subject,
        air.P836,
        _over_time(units, percent),
        lambda at: function(at.longitude, at.latitude, percent, at.elevation_m),
        uses_height=True,
        plausible=_PLAUSIBLE_VAPOUR,
    )


def liquid_column(percent: float) -> ItuMap:
    return ItuMap(
        "cloud water",
        air.P840,
        _over_time("kg/m²", percent),
        lambda at: air.liquid_column_kg_m2(at.longitude, at.latitude, percent),
    )


def _over_time(units: str, percent: float | None) -> Meaning:
    return Meaning(units, "exceeded" if percent else "mean", percent)
