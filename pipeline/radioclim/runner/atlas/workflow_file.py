"""The atlas's workflow.toml. Its last line has a checksum, by which an edit is known."""

import hashlib
import json
import math
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from radioclim.core.errors import InputError
from radioclim.runner.atlas.request import Request
from radioclim.runner.manifest import relative
from radioclim_models._parameters import LIGHT_MM_GHZ

_SEAL = "# `radioclim atlas` writes this file anew until you edit it. Checksum:"
_SEALED = re.compile(rf"(?m)^{re.escape(_SEAL)} (\w+) (\w+) (\w+)\n")
#: The dishes of the link that hop lengths are mapped for.
_DISH_MM, _EFFICIENCY = 600, 0.55

Table = dict[str, Any]


@dataclass
class Plan:
    """What the workflow will say."""

    request: Request
    folder: Path
    name: str
    elevation: str | Path
    #: The `[[source]]` tables, by service.
    sources: dict[str, Table] = field(default_factory=dict)
    #: The keys that make a map from stations, by its quantity's subject. One that is not here is
    #: ITU's, or is left out.
    from_stations: dict[str, Table] = field(default_factory=dict)
    #: What the atlas goes without.
    remarks: list[str] = field(default_factory=list)

    @property
    def grid(self) -> Table:
        spec = self.request.spec
        keys = self.request.grid_keys | {"elevation": self.elevation}
        if isinstance(spec.region, str):
            keys["parts"] = spec.parts
        paths = {"region": spec.region, "elevation": self.elevation}
        return keys | {k: relative(p, self.folder) for k, p in paths.items() if isinstance(p, Path)}


def text_of(plan: Plan) -> str:
    import jinja2

    environment = jinja2.Environment(
        trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    environment.filters["toml"] = _toml
    template = environment.from_string(
        Path(__file__).with_name("workflow.toml.j2").read_text("utf-8")
    )
    frequencies = sorted(set(plan.request.own.frequency_ghz))
    cap = {k: v for k, v in plan.request.run_keys.items() if k == "max_download_mb"}
    return template.render(plan=plan, gains={f: _gain_dbi(f) for f in frequencies}, run=cap)


def _gain_dbi(frequency_ghz: float) -> float:
    """G = η (π D / λ)²."""
    wavelength_mm = LIGHT_MM_GHZ / frequency_ghz
    return round(10 * math.log10(_EFFICIENCY * (math.pi * _DISH_MM / wavelength_mm) ** 2), 1)


def _toml(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value, ensure_ascii=False, default=str)


def write(path: Path, plan: Plan) -> None:
    body = text_of(plan)
    text = f"{body}{_SEAL} {_digest(body)} {' '.join(_asked(plan.request))}\n"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if is_edited(path):
            raise InputError(f"{path} was edited meanwhile. Run the command again.")
        if not path.exists() or _read(path) != text:
            partial = path.with_name(f".{path.name}.{os.getpid()}")
            partial.write_text(text, "utf-8")
            partial.replace(path)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"{path.parent} cannot be the output folder ({error.strerror}). Choose another."
        ) from None


def is_edited(path: Path) -> bool:
    if not path.exists():
        return False
    seal = _SEALED.search(text := _read(path))
    return seal is None or seal[1] != _digest(_SEALED.sub("", text))


def was_asked_alike(path: Path, request: Request) -> bool:
    """Whether it was written for this region, and for these keys if any are given."""
    seal, (region, keys) = _SEALED.search(_read(path)), _asked(request)
    has_keys = bool(request.map_keys) or len(request.grid_keys) > 1
    return seal is not None and seal[2] == region and (seal[3] == keys or not has_keys)


def _asked(request: Request) -> tuple[str, str]:
    keys = request.grid_keys | request.map_keys
    return _digest(str(keys.pop("region")).casefold()), _digest(repr(sorted(keys.items())))


def _read(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig", "replace")
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Choose another --out."
        ) from None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
