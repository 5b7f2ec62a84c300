"""What the name of a column of radio equipment says: which thing, at which end, in which unit."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from radioclim.core.units import words
from radioclim.readers.tables.headers import understand

#: The gain of a half-wave dipole, to which dBd and ERP refer.
DIPOLE_DBI = 2.15


class Unit(NamedTuple):
    label: str
    to_ours: Callable[[Any], Any] = lambda value: value


class Measure(NamedTuple):
    #: By their spelling in lower case. The first is ours.
    units: dict[str, Unit]
    #: No real equipment lies outside these, in our unit.
    low: float
    high: float


_FREQUENCY = {
    "ghz": Unit("GHz"),
    "mhz": Unit("MHz", lambda f: f / 1e3),
    "khz": Unit("kHz", lambda f: f / 1e6),
    "hz": Unit("Hz", lambda f: f / 1e9),
}
_POWER = {
    "dbm": Unit("dBm"),
    "dbw": Unit("dBW", lambda p: p + 30),
    "mw": Unit("mW", lambda p: 10 * np.log10(p)),
    "w": Unit("W", lambda p: 10 * np.log10(p) + 30),
    "kw": Unit("kW", lambda p: 10 * np.log10(p) + 60),
}
_GAIN = {"dbi": Unit("dBi"), "db": Unit("dBi"), "dbd": Unit("dBd", lambda g: g + DIPOLE_DBI)}
_HEIGHT = {"m": Unit("m"), "ft": Unit("ft", lambda h: h * 0.3048)}
_DB = {"db": Unit("dB")}
_DEGREES = {"": Unit("degrees")}
MEASURES = {
    "frequency": Measure(_FREQUENCY, 1, 1000),
    "tilt": Measure(_DEGREES, 0, 90),
    "margin": Measure(_DB, 0, 200),
    "power": Measure(_POWER, -60, 100),
    "eirp": Measure(_POWER, -60, 130),
    "erp": Measure(_POWER, -60, 130),
    "gain": Measure(_GAIN, -20, 80),
    "loss": Measure(_DB, 0, 100),
    "threshold": Measure(_POWER, -200, -10),
    "level": Measure(_POWER, -200, 0),
    "height": Measure(_HEIGHT, 0, 25_000),
    "azimuth": Measure(_DEGREES, -360, 360),
    "downtilt": Measure(_DEGREES, -90, 90),
    "beamwidth": Measure(_DEGREES, 0.1, 360),
    "vertical_beamwidth": Measure(_DEGREES, 0.1, 180),
}
_UNIT_WORDS = (
    dict.fromkeys(["watt", "watts"], "w")
    | dict.fromkeys(["feet", "foot"], "ft")
    | dict.fromkeys(["metre", "metres", "meter", "meters"], "m")
)

_PART = (
    "feeder|feed|feedline|cable|line|waveguide|wg|branching|branch|connector|coupler|combiner|"
    "duplexer|filter|radome|circulator|jumper|misc|miscellaneous|other|additional|extra|common|"
    "attenuator|transmission|equipment"
)
#: Each thing's names, less units, ends and idle words. An earlier one is preferred.
_NAMES = {
    "frequency": (
        "(centre |center |carrier |channel |assigned |operating )?"
        "(frequency|freq|frequenz|frequence|frecuencia|frequencia|frequenza|daznis|частота)"
        "( assigned| centre| center)?",
        "f",
        "(frequency |freq )?band",
    ),
    "polarisation": (
        r"(pol|polar|polari[sz]a\w*|polarity|polaryzacja|poliarizacija|поляризация)"
        "( [hvc]| hv| code| type)*",
    ),
    "tilt": (r"pol\w* (tilt( angle)?|angle)", "tilt"),
    "margin": ("(flat |thermal )?(fade |fading )?(margin|margi)", "fademargin|f?fm"),
    "power": (
        "(output |out |rf )?(power|pwr)( output| out| level)?",
        "ptx|pout|leistung|potencia|nominal power",
        "(max|maximum) (output )?power",
    ),
    "eirp": ("(max |maximum )?(eirp|e i r p|pire)( power)?",),
    "erp": ("(max |maximum )?(erp|e r p)( power)?",),
    "gain": ("(max |maximum )?(gain|gewinn|antennengewinn|ganancia)",),
    "loss": ("(total |system )?loss(es)?( total)?", f"(({_PART}|and) )+loss(es)?|loss ({_PART})"),
    "threshold": (
        r"(level |power |signal )?(threshold|thresh|sensitivity|sens)( level| power)?( ber)?",
    ),
    "level": ("(nominal )?(rsl|rssi|received (signal )?(level|power))",),
    "height": (
        "(height|hgt|ht)( agl| a g l| above ground( level)?)?|agl",
        "(mast|tower) height( agl)?",
    ),
    "azimuth": ("azimuth|azimut|azi?|azm|bearing",),
    "downtilt": ("(mech |mechanical |total )?down ?tilt|(mech|mechanical|total) tilt",),
    "beamwidth": ("(h |hor |horizontal )?(beam ?width|hpbw)( h| horizontal)?|hbw",),
    "vertical_beamwidth": ("(v|ver|vertical) (beam ?width|hpbw)|beam ?width (v|vertical)|vbw",),
    "pattern": ("(radiation )?(pattern|diagram|msi)( file)?|file",),
    "name": ("name", "(id|)", "no|number|ref|reference|code|call ?sign"),
    # Known, so that they are not taken for something that is needed.
    "other": (
        "(net|free space|fsp?l?|rain|gas|atmospheric|absorption|return)( loss| attenuation)?",
        "(ground|terrain) (height|elevation|level)( m| ft)?",
    ),
}
_HINTS = {
    "frequency": r"freq|\bband\b|\bghz\b",
    "polarisation": r"\bpol(ar|\b)|\bh v\b",
    "margin": r"margin|\bfm\b",
    "power": r"power|\bpwr\b|\bei?rp\b|\bdbw\b",
    "gain": r"gain|\bdb[id]\b",
    "loss": r"loss|\batten|feeder|\bcable\b",
    "threshold": "thresh|sensitiv",
    "height": r"height|\bagl\b",
    "azimuth": r"azim|bearing|direction|orientation",
    "downtilt": "tilt",
}
#: A column that speaks of these holds no figure of a budget.
_NO_FIGURE = re.compile(r"\b(length|type|model|supply|width)\b")
_SITES = dict.fromkeys(["from", "start", "a", "1", "near", "local", "source", "origin"], "from")
_SITES |= dict.fromkeys(["to", "b", "2", "z", "far", "remote", "destination", "dest"], "to")
_SITES |= {"ne": "from", "go": "from", "fe": "to"}
_ROLES = dict.fromkeys(["tx", "transmit", "transmitter", "transmitting", "transmitted"], "from")
_ROLES |= dict.fromkeys(["rx", "receive", "receiver", "receiving"], "to")
_IDLE = {"site", "station", "stn", "end", "antenna", "ant", "radio", "link", "hop", "path", "in"}
_IDLE |= {"point", "side", "terminal", "of", "at", "coordinates", "coordinate", "coord", "dms"}
_IDLE |= {"standort"}
_PATHS, _PLACES = {"link", "hop", "path"}, {"site", "station"}
_NAMED = _PATHS | _PLACES | {"transmitter", "tx"}
#: At a receiver, these are what it receives.
_LEVELS = ({"level"}, {"power"}, {"signal"}, {"signal", "level"}, {"power", "level"})
_ANGLE_PARTS = dict.fromkeys(["min", "mins", "minute", "minutes", "m"], "minutes")
_ANGLE_PARTS |= dict.fromkeys(["sec", "secs", "second", "seconds", "ss"], "seconds") | {"d": ""}
_ANGLE_PARTS |= dict.fromkeys(["dir", "direction", "hem", "hemisphere", "ns", "ew"], "side")
_AXES = {"lat": "latitude", "lon": "longitude", "long": "longitude", "lng": "longitude"}
_AXES |= {"easting": "x", "east": "x", "northing": "y", "north": "y"}

_UNIT_IN_NAME = re.compile(
    r"dB[mWid]?(?![a-z])|[kMG]Hz|(?i:(?<![a-z])(db[mwid]?|[kmg]hz|[mk]w|wgs.?84)(?![a-z]))"
)
#: A threshold's name may say its bit error rate: 1e-6, or 10^-3.
_ERROR_RATE = re.compile(r"(1e|10)[\^ _]?[-−]?\d", re.IGNORECASE)
#: The S of S1 and S2 stands for a site, and not for south.
_SITE_NUMBER = re.compile(r"(?<![a-z])s(?=[12])", re.IGNORECASE)
_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]|\d)|(?<=\d)(?=[A-Za-z])")
_END = "from|start|tx|rx|to|end|a|b"
_STEM = "lat|latitude|lon|long|lng|longitude|freq|power|gain|loss|pol|height"
_GLUED = re.compile(rf"(?:(site)?({_END})({_STEM})?|({_STEM})({_END}))")


class Heading(NamedTuple):
    what: str
    #: "from", "to", or empty.
    end: str = ""
    #: A key of its measure's units. Of an angle: "negative", "minutes", "seconds" or "side".
    unit: str = ""
    rank: int = 0
    #: Whether it is of the way back, as is the power that site B sends.
    is_return: bool = False


def unit_spelt(text: str) -> str:
    key = "".join(words(text.lower()))
    return _UNIT_WORDS.get(key, key)


def _words(name: str) -> list[str]:
    """'SiteALat', 'site_a_lat' and 'sitealat' all give site, a, lat."""
    name = _UNIT_IN_NAME.sub(
        lambda unit: f" {unit[0].lower()} " * ("84" not in unit[0]), name[:200]
    )
    parts: list[str] = []
    for word in words(_JOINT.sub(" ", name)):
        glued = _GLUED.fullmatch(word)
        parts += filter(None, glued.groups()) if glued else [_UNIT_WORDS.get(word, word)]
    return parts


@lru_cache(4096)
def heading_of(name: str) -> Heading | None:
    parts = _words(_SITE_NUMBER.sub(" ", _ERROR_RATE.sub(" ", name[:200])))
    site = next((_SITES[word] for word in parts if word in _SITES), "")
    roles = {_ROLES[word] for word in parts if word in _ROLES}
    role = roles.pop() if len(roles) == 1 else ""
    end = site or role or ("to" if "end" in parts else "")
    rest = [word for word in parts if not (word in _SITES or word in _ROLES or word in _IDLE)]
    found = _thing(rest) or _coordinate(rest) if parts else None
    if not rest and not site and parts[-1:] in (["antenna"], ["ant"]):
        return Heading("pattern", end, rank=1)
    if role == "to" and set(rest) - _POWER.keys() in _LEVELS:
        found = _thing(["rsl", *(word for word in rest if word in _POWER)])
    if found is None or (found.what == "height" and parts[0] in _PLACES and rest == parts[1:]):
        return None  # A site's height may be the ground's.
    if found.what == "name":
        is_own = set(parts) <= {*rest, *_NAMED}  # And not that of an end, or of an antenna.
        return found._replace(rank=found.rank or int(len(parts) > 1)) if is_own else None
    is_path_loss = found.what == "loss" and not found.rank and not _PATHS.isdisjoint(parts)
    is_antenna_tilt = found.what == "tilt" and found.rank and len(parts) > 1
    if is_path_loss or is_antenna_tilt:
        return Heading("downtilt", end, rank=1) if is_antenna_tilt else Heading("other")
    return found._replace(end=end, is_return=bool(role) and role != end)


def _thing(parts: list[str]) -> Heading | None:
    for what, patterns in _NAMES.items():
        units = MEASURES[what].units if what in MEASURES else _DB
        unit = next((word for word in parts if word in units), "")
        text = " ".join(word for word in parts if word != unit)
        for rank, pattern in enumerate(patterns):
            # An "F" or a "Band" may be anything, unless it has a unit.
            needs_unit = what == "frequency" and rank > 0
            if re.fullmatch(pattern, text) and (what != "name" or not unit):
                return None if needs_unit and not unit else Heading(what, "", unit, rank)
    return None


def _coordinate(parts: list[str]) -> Heading | None:
    if not parts:
        return None
    first, part = _AXES.get(parts[0], parts[0]), _ANGLE_PARTS.get(parts[-1])
    middle = parts[1:] if part is None else parts[1:-1]
    meaning = understand(" ".join([first, *middle]))
    if meaning is None or meaning.column not in ("latitude", "longitude", "x", "y"):
        return None
    is_angle = meaning.column not in ("x", "y")
    return Heading(meaning.column, "", (part or meaning.unit) if is_angle else "", meaning.rank)


def unit_in_name(name: str, what: str) -> str:
    units = MEASURES[what].units if what in MEASURES else {}
    return next((word for word in reversed(_words(name)) if word in units), "")


def is_at_far_end(name: str) -> bool:
    return any((_SITES | _ROLES).get(word) == "to" for word in _words(name))


def resemblance(name: str) -> str | None:
    """The thing that a column which is not understood may hold."""
    text = " ".join(_words(name))
    if _NO_FIGURE.search(text):
        return None
    return next((what for what, hint in _HINTS.items() if re.search(hint, text)), None)
