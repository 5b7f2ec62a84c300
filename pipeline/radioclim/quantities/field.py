"""Any numeric column of the records, as a map."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from radioclim.core.meaning import Meaning
from radioclim.core.records import VARIABLES
from radioclim.engine.outputs import variable_attrs
from radioclim.engine.quantity import StationQuantity
from radioclim.engine.station_model import model_of_variable
from radioclim.engine.weather import AIR, HUMIDITY
from radioclim.itu import maps as itu

if TYPE_CHECKING:
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

#: The months that these totals are over.
_SEASONS = {"annual_rain_mm": range(1, 13), "summer_rain_mm": range(5, 10)}


class AnyField(StationQuantity, name="field"):
    label, units = "Any numeric column", "the column's"
    takes_published_values = True

    variable: str

    @property
    def meaning(self) -> Meaning:
        return Meaning(variable_attrs(self.variable)["display_units"])

    @property
    def subject(self) -> str:
        return variable_attrs(self.variable)["long_name"]

    def columns_read(self) -> tuple[str, ...]:
        is_air = self.variable in (*AIR, "vapour_density_g_m3")
        return (self.variable, *AIR) if is_air else (self.variable,)

    def itu_counterpart(self, meaning: Meaning) -> itu.ItuMap | None:
        name, statistic, percent = self.variable, meaning.statistic, meaning.percent
        is_normals = meaning.period is not None and meaning.period.start is None
        if name == "temperature_c" and statistic == "mean":
            return itu.temperature()
        if name == "vapour_density_g_m3" and statistic in ("mean", "exceeded"):
            return itu.vapour_density(percent)
        if name == "rain_rate_mm_h" and percent:
            return itu.rain_rate(percent, meaning.integration_min or 1)
        if name == "rain_mm" and is_normals and statistic:
            return itu.rainfall(statistic)
        if name in _SEASONS and statistic in (None, "mean"):
            return itu.rainfall().over([_SEASONS[name]])
        return None

    def compute(self, engine: Engine) -> Result:
        from radioclim.quantities.visibility import censoring_notes

        context, name = engine.context, self.variable
        held = {column for column in self.columns_read() if context.rows_with([column]).any()}
        # Humidity goes by way of the dew point, unless that would lose many stations.
        humid, has_temperature = context.rows_with(HUMIDITY), context.rows_with(["temperature_c"])
        if name in HUMIDITY[1:] and has_temperature[humid].sum() < 0.8 * humid.sum():
            held.discard("temperature_c")
        model = model_of_variable(name, held)
        # What is exceeded of something unknown may be patchy.
        if name not in VARIABLES and self.percent:
            model = replace(model, route="stations")
        result = engine.from_stations(model)
        if name == "visibility_km":
            return result.noting(*censoring_notes(context, result.validation.stations))
        return result
