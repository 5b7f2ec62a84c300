"""The rasters that a map has beside its values and their standard error."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from radioclim.core.records import VARIABLES
from radioclim.core.units import cf_units


class Output(NamedTuple):
    #: What the kernel calls it. That of a flag or a gap is the phrase of its warning.
    key: str
    #: A part has files of its own, and the weather goes into the NetCDF only. The cells of a
    #: flag are counted in a warning, and a gap is a flag that says why cells have no value.
    #: A blank is a gap that was asked for, and so is not warned of.
    role: Literal["part", "weather", "flag", "gap", "blank"]
    attrs: dict[str, Any] | None = None


def described(label: str, units: str) -> dict[str, Any]:
    return {"long_name": label, "display_units": units, "units": cf_units(units)}


def part(key: str, label: str, units: str) -> Output:
    return Output(key, "part", described(label, units))


def classes(key: str, label: str, names: Sequence[str], first: int = 0, **more: Any) -> Output:
    """A part whose values, from `first` on, stand for these names."""
    flags = {"flag_values": list(range(first, first + len(names))), "flag_labels": list(names)}
    return Output(key, "part", described(label, "") | flags | more)


def variable_attrs(name: str) -> dict[str, Any]:
    """Of a column of the records. One of the user's own has the unit that its name ends in."""
    if variable := VARIABLES.get(name):
        standard = {"standard_name": variable.standard_name} if variable.standard_name else {}
        return described(variable.label, variable.units) | {"units": variable.cf_units} | standard
    endings = {"_mm_h": "mm/h", "_mm": "mm", "_c": "°C", "_m": "m", "_g_m3": "g/m³"}
    units = next((units for end, units in endings.items() if name.endswith(end)), "")
    return described(name, units)
