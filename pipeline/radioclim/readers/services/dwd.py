"""The German weather service's Climate Data Center: products, archives and station lists."""

import re
import zipfile

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import FLAG_PREFIX, SKY_CLEAR
from radioclim.core.text import counted
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.common import Download, has_columns
from radioclim.readers.tables.timing import over_spans
from radioclim.workflow.source import Source

_HISTORY = ("Stations_id", "Geogr.Breite", "Geogr.Laenge")
_LIST_ROW = (
    r"^\s*(?P<Stations_id>\d+)\s+\d{8}\s+\d{8}\s+(?P<Stationshoehe>-?\d+)\s+"
    r"(?P<geoBreite>\d+\.\d+)\s+(?P<geoLaenge>-?\d+\.\d+)\s"
)
_RAIN_MINUTES = {
    "r1": 60.0,
    "rws_10": 10.0,
    "rs_05": 5.0,
    "rs_01": 1.0,
    "rsk": 1440.0,
    "rs": 1440.0,
}
_COLUMNS = (
    dict.fromkeys(
        ["tt_tu", "tt_10", "tt", "tt_std", "tmk", "mo_tt", "ja_tt"], ("temperature_c", "c")
    )
    | dict.fromkeys(["td_10", "td", "td_std"], ("dew_point_c", "c"))
    | dict.fromkeys(["rf_tu", "rf_10", "rf_std", "upm"], ("humidity_pct", "pct"))
    | dict.fromkeys(["p0", "pp_10", "p_std", "pm"], ("pressure_hpa", "hpa"))
    | dict.fromkeys([*_RAIN_MINUTES, "mo_rr", "ja_rr"], ("rain_mm", "mm"))
    | {"p": ("sea_level_pressure_hpa", "hpa"), "v_vv": ("visibility_km", "m")}
    | {"v_s1_hhs": ("cloud_base_m", "m")}
)
#: The hourly moisture product writes the second.
_MISSING = (-999, -99.9)
_MOST_STEPS = 50_000_000
_HOUR, _DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
#: A line of Metadaten_Parameter for a period in which East Germany's service kept UTC+1.
_EASTERN_PERIOD = re.compile(
    r"(?m)^ *\d+;(\d{8});(\d{8})?;[^;]*;TT_TU;.*Stundenwerte in MEZ \(MD\)"
)


def _read(document: Document, source: Source) -> Parsed:
    if _is_list(document):
        rows = common.lines_of(document).str.extract(_LIST_ROW).dropna()
        listed = Download(rows, source)
        return common.read_list(
            listed, _stations(listed), "geobreite", "geolaenge", "stationshoehe"
        )
    if has_columns(document, *_HISTORY):
        listed = Download.under(document, source, *_HISTORY)
        position = "geogr.breite", "geogr.laenge", "stationshoehe"
        return common.read_list(listed, _stations(listed), *position)
    if not _is_product(document):
        return Parsed()  # An archive's notes on instruments and gaps.
    dwd = Download.under(document, source, "STATIONS_ID")
    if not (source.columns or any(name in dwd for name in _COLUMNS)):
        raise NotRecordsError("has none of the variables that are read. Give another product.")
    if "eor" in dwd and (cut := dwd.text("eor") != "eor").any():
        common.lose_lines(dwd.text("stations_id")[cut], "is cut off")
        dwd.table = dwd.table[~cut]
    dwd.parsed.records = _spans(dwd) if "mess_datum_ende" in dwd else _reports(dwd, document)
    dwd.leave(r"qn.*", "it says how far the values were checked, not whether they passed")
    dwd.leave(r"eor|(r[stw]h?|rws|mo|mx|ja|v|tm5|tf|absf|vp)_.*|t[xng]k|vpm|rskf?|rsf|wrtr|sh.*")
    return dwd.parsed


def _stations(dwd: Download) -> pd.Series:
    station = dwd.text("stations_id", "station")
    return station.str.zfill(5).where(station != "", "")


def _reports(dwd: Download, document: Document) -> pd.DataFrame:
    stamps = dwd.text("mess_datum", "time")
    times = parse_times(stamps)
    if stamps.str.len().median() == 12:
        times = _from_minute_clock(times)
    elif "tt_tu" in dwd and times.min() < pd.Timestamp("1992"):
        is_eastern = _in_eastern_period(times, document, dwd)
        times = times.mask(is_eastern, times - _HOUR)
        # Where the clock changes to it, one hour comes twice.
        dwd.table = dwd.table[~(is_eastern & times.isin(times[~is_eastern]))]
    records = dwd.begin(_stations(dwd), times)
    taken = dwd.measure(records, _COLUMNS, _MISSING)
    if "v_s1_hhs" in dwd and "v_n" in dwd:
        records[SKY_CLEAR] = numbers(dwd.text("v_n", SKY_CLEAR)) == 0
    if minutes := _RAIN_MINUTES.get(taken.get("rain_mm", "")):
        records["rain_period_min"] = minutes
    if minutes != 1440:
        return records
    # A day's rain is read the next morning.
    rain = records[["station", "time", "rain_mm", "rain_period_min"]]
    rain = rain.assign(time=rain["time"] + 30 * _HOUR)
    return pd.concat([records.drop(columns=["rain_mm", "rain_period_min"]), rain])


def _from_minute_clock(times: pd.Series) -> pd.Series:
    """Records by the minute kept Central European Time until 2000."""
    return times.mask(times.dt.year < 2000, times - _HOUR)


def _in_eastern_period(times: pd.Series, document: Document, dwd: Download) -> pd.Series:
    inside = pd.Series(False, times.index)
    if (notes := _parameter_notes(document, dwd.source)) is None:
        dwd.parsed.notes.append(
            "Its times are taken as UTC. East German stations kept UTC+1 until 1991, which only "
            "the file Metadaten_Parameter of the same archive tells."
        )
        return inside
    for first, last in _EASTERN_PERIOD.findall(notes):
        start, end = pd.to_datetime([first, last or "19911231"], format="%Y%m%d", errors="coerce")
        # If the next period starts on the last day, the clock changes after that day's hour 00.
        is_shared = re.search(rf"(?m)^ *\d+;{last};\d*;[^;]*;TT_TU;.*in UTC", notes)
        inside |= times.between(start, end + (0 if is_shared else 23) * _HOUR)
    return inside


def _parameter_notes(document: Document, source: Source) -> str | None:
    """The product's Metadaten_Parameter, from its archive or from among the source's files."""
    name = "Metadaten_Parameter_tu_stunde_" + document.name.rpartition("_")[2]
    if zipfile.is_zipfile(document.path):
        with zipfile.ZipFile(document.path) as archive:
            found = (archive.read(member) for member in archive.namelist() if member.endswith(name))
            content = next(found, None)
    else:
        content = next((p.read_bytes() for p in source.record_files() if p.name == name), None)
    return None if content is None else content.decode("latin-1")


def _spans(dwd: Download) -> pd.DataFrame:
    """Rows with a beginning and an end: months, years, or runs of minutes."""
    first, last = (dwd.text(f"mess_datum_{edge}", "time") for edge in ("beginn", "ende"))
    start, end = parse_times(first), parse_times(last)
    records = dwd.begin(_stations(dwd), end.where(start <= end))
    taken = dwd.measure(records, _COLUMNS, _MISSING)
    start, end = start[records.index], end[records.index]
    if last.str.len().median() == 8:
        return over_spans(records.drop(columns="time"), start, end + _DAY)
    step = _RAIN_MINUTES.get(taken.get("rain_mm", ""), 1.0)
    counts = (((end - start).dt.total_seconds() / 60 + 1) / step).round().clip(1).to_numpy(int)
    if counts.sum() > _MOST_STEPS:
        raise InputError("has periods that last for decades. Mend them.")
    if "rain_mm" in records:
        _share_out(records, counts, dwd.parsed)
        records["rain_period_min"] = step
    steps = records.iloc[np.repeat(np.arange(len(records)), counts)].reset_index(drop=True)
    to_come = np.repeat(counts.cumsum(), counts) - np.arange(len(steps)) - 1
    times = steps["time"] - pd.to_timedelta(to_come * step, unit="min")
    return steps.assign(time=_from_minute_clock(times))


def _share_out(records: pd.DataFrame, counts: np.ndarray, parsed: Parsed) -> None:
    """A row of many steps is as a rule dry. Clients differ on what a wet one means."""
    records["rain_mm"] /= counts
    if (unclear := (records["rain_mm"] > 0) & (counts > 1)).any():
        reason = "one amount for several steps, which may be their sum or that of each"
        records[FLAG_PREFIX + "rain_mm"] = pd.Series(reason, records.index).where(unclear)
        parsed.warnings.append(
            f"rejected the rain of {counted(unclear.sum(), 'row')} with {reason}. To share each "
            'amount among its steps, set off = ["flags"] under [checks].'
        )


def _is_list(document: Document) -> bool:
    return document.head.startswith("Stations_id von_datum")


def _is_product(document: Document) -> bool:
    stamps = ("MESS_DATUM", "MESS_DATUM_ENDE")
    return any(has_columns(document, "STATIONS_ID", name) for name in stamps)


def _recognises(document: Document) -> bool:
    is_note = document.name.startswith("Metadaten_") or has_columns(document, *_HISTORY)
    return is_note or _is_list(document) or _is_product(document)


_CREDIT = "Observations: Deutscher Wetterdienst, Climate Data Center."
FORMAT = Format("dwd", _CREDIT, _recognises, _read, common.MEASURE_KEYS)
