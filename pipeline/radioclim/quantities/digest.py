"""A hash of just those records that a map can depend on, so that others' changes leave it alone."""

import hashlib

import pandas as pd

from radioclim.core.records import KEYS, POSITION, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.quantities.context import Context
from radioclim.quantities.rain_normals import normals
from radioclim.workflow.climate import FieldMap, RainRateMap
from radioclim.workflow.product import Product

_RAIN = ["rain_mm", "rain_rate_mm_h", "summer_rain_mm", "annual_rain_mm"]
_WEATHER = [
    *("temperature_c", "dew_point_c", "humidity_pct", "visibility_km", "cloud_base_m"),
    *("pressure_hpa", "sea_level_pressure_hpa", "qnh_hpa"),
]
_QUALIFIERS = ["rain_period_min", "integration_min", "percent", SKY_CLEAR, VISIBILITY_CENSORED]


def records_digest(context: Context, spec: Product) -> str:
    columns, tables = _WEATHER, [context.soundings]
    if isinstance(spec, RainRateMap):
        columns = _RAIN
        tables = [normals(context, "temperature_c", None)[0].dropna()]
        tables += (
            [context.records.filter(["time", "temperature_c"]).dropna()] if spec.period else []
        )
    elif isinstance(spec, FieldMap) and spec.variable not in _WEATHER:
        columns, tables = [spec.variable], []
    names = list(dict.fromkeys([*KEYS, *POSITION, *columns, *_QUALIFIERS]))
    tables.append(context.records.filter(names)[context.rows_with(columns)].reset_index(drop=True))
    digest = hashlib.sha256()
    for table in (table.dropna(axis=1, how="all") for table in tables if table is not None):
        digest.update(repr(list(table)).encode())
        digest.update(pd.util.hash_pandas_object(table).to_numpy().tobytes() if table.size else b"")
    return digest.hexdigest()
