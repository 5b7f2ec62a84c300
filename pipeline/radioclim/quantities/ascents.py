"""What each radiosonde ascent says: vapour column, zenith loss and refractivity gradients."""

import numpy as np
import pandas as pd

from radioclim_models import humidity, refractivity
from radioclim_models.catalogue import MODELS

#: The column is summed up to the first pressure, and humidity must reach the second.
_TOP_HPA, _LEAST_TOP_HPA = 300, 400
#: The gas constant of dry air over gravity, in km/K.
_KM_A_KELVIN = 0.0292713
#: Levels further apart than this cannot tell what lies between them.
_WIDEST_KM = {100: 1.0, 1000: 1.5}


class Ascents:
    """The levels that have humidity, from the ground up, with hypsometric heights."""

    def __init__(self, soundings: pd.DataFrame) -> None:
        keys = ["station", "time"]
        levels = soundings[soundings["temperature_c"].between(-110, 60)]
        levels = levels[levels["level_pressure_hpa"].between(1, 1100)]
        surface = levels["level_pressure_hpa"].where(levels["is_surface"])
        ground = surface.groupby([levels[key] for key in keys]).transform("max")
        levels = levels[levels["level_pressure_hpa"] <= ground]
        levels = levels.sort_values(
            [*keys, "level_pressure_hpa", "is_surface"], ascending=[True, True, False, False]
        )
        levels = levels.drop_duplicates([*keys, "level_pressure_hpa"])
        #: `station` and `time` of each ascent that has a ground level.
        self.index = levels[keys].drop_duplicates().reset_index(drop=True)
        ascent = levels.groupby(keys).ngroup().to_numpy()
        columns = ["temperature_c", "level_pressure_hpa", "dew_point_c", "humidity_pct"]
        t, P, dew, percent = (levels[name].to_numpy() for name in columns)
        e = humidity.saturation_p453(np.minimum(dew, t), P)
        e = np.where(np.isnan(e), humidity.vapour_pressure(t, np.minimum(percent, 100), P), e)
        virtual = (t + 273.15) / (1 - 0.378 * np.nan_to_num(e) / P)
        rise = _KM_A_KELVIN * (virtual[1:] + virtual[:-1]) / 2 * np.log(P[:-1] / P[1:])
        rise = np.r_[0, np.where(np.diff(ascent) == 0, rise, 0)][: len(P)]
        km = pd.Series(rise).groupby(ascent).cumsum().to_numpy()
        moist = np.isfinite(e)
        moist &= np.isin(ascent, ascent[moist & (km == 0)])
        self._ascent, self._km = ascent[moist], km[moist]
        self._t, self._P, self._e = t[moist], P[moist], e[moist]

    def _integral(self, per_km: np.ndarray) -> np.ndarray:
        """Of something that falls about exponentially between levels."""
        lower, upper, ascent = per_km[:-1], per_km[1:], self._ascent
        with np.errstate(all="ignore"):
            mean = (lower - upper) / np.log(lower / upper)
        mean = np.where(np.isclose(lower, upper, 1e-6, 0), lower, mean)
        inside = (np.diff(ascent) == 0) & (self._P[1:] >= _TOP_HPA)
        total = np.bincount(ascent[1:][inside], (mean * np.diff(self._km))[inside], len(self.index))
        reaches = (self._P <= _LEAST_TOP_HPA) & (self._P >= _TOP_HPA)
        return np.where(np.bincount(ascent[reaches], minlength=len(self.index)) > 0, total, np.nan)

    def vapour_column(self) -> np.ndarray:
        """In kg/m²."""
        return self._integral(humidity.vapour_density(self._t, self._e))

    def zenith_attenuation(self, model: str, frequency_ghz: float) -> np.ndarray:
        """In dB, by a model of the specific attenuation, or one of the whole column."""
        function, parameters = MODELS[model].function, MODELS[model].parameters
        if "vapour_column_kg_m2" in parameters:
            return function(frequency_ghz, self.vapour_column())
        air = {"frequency_ghz": frequency_ghz, "temperature_c": self._t, "pressure_hpa": self._P}
        air["vapour_density_g_m3"] = humidity.vapour_density(self._t, self._e)
        return self._integral(function(**{name: air[name] for name in parameters}))

    def gradient(self, layer_m: int) -> np.ndarray:
        """In N-units/km. It needs a level within the layer, and one not far above it."""
        top, km, ascent = layer_m / 1000, self._km, self._ascent
        N = refractivity.p453(self._t, self._P, self._e)
        spans = (np.diff(ascent) == 0) & (km[:-1] > 0) & (km[:-1] <= top) & (top < km[1:])
        below = np.flatnonzero(spans & (np.diff(km) <= _WIDEST_KM[layer_m]))
        above, ground = below + 1, np.searchsorted(ascent, ascent[below])
        at_top = N[below] + (N[above] - N[below]) * (top - km[below]) / (km[above] - km[below])
        result = np.full(len(self.index), np.nan)
        result[ascent[below]] = refractivity.gradient(N[ground], at_top, top)
        return result
