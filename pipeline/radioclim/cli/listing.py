"""`radioclim list`: the tables of quantities and models, as text."""

import inspect
import textwrap
from itertools import groupby

from radioclim.core.errors import InputError, suggest
from radioclim.engine.quantity import Quantity
from radioclim.quantities import QUANTITIES
from radioclim_models.catalogue import MODELS, Model


def overview(part: str) -> str:
    quantities = [_quantity(name, kind) for name, kind in QUANTITIES.items() if part in name]
    models = [_model(model) for name, model in MODELS.items() if part in name]
    if not quantities and not models:
        raise InputError(f"nothing is called '{part}'. {suggest(part, [*QUANTITIES, *MODELS])}")
    sections = {
        "Quantities, for `radioclim map` and workflows": quantities,
        "Models, for `radioclim calc`": models,
    }
    return "\n\n".join(
        "\n\n".join([title, *blocks]) for title, blocks in sections.items() if blocks
    )


def _indented(label: str, text: str) -> str:
    return textwrap.fill(f"{label}: {text}", 100, initial_indent="    ", subsequent_indent="      ")


def _quantity(name: str, kind: type[Quantity]) -> str:
    default = kind.model_fields["method"].default
    methods = [method + " (default)" * (method == default) for method in kind.methods]
    keys = [
        key + " (required)" * field.is_required()
        for key, field in kind.model_fields.items()
        if key not in Quantity.model_fields
    ]
    lines = [
        _indented(label, ", ".join(items))
        for label, items in (("methods", methods), ("keys", keys))
        if items
    ]
    return "\n".join([f"  {name} [{kind.units}]  {kind.label}", *lines])


def _ranges(model: Model) -> dict[str, str]:
    ranges = {}
    for name, p in model.parameters.items():
        notes = [p.describe(p.hard) + " for each month" * (name in model.monthly)]
        notes += ["for each point"] if name in model.along else []
        notes += [f"advised {p.advised}"] if p.advised else []
        if p.default is not inspect.Parameter.empty:
            shown = f"{p.default:.4g}" if isinstance(p.default, int | float) else p.default
            notes.append("optional" if p.default is None else f"default {shown}")
        ranges[name] = ", ".join(notes)
    return ranges | {
        name: f"default {str(default).lower()}" for name, default in model.options.items()
    }


def _model(model: Model) -> str:
    lines = [
        _indented(name, text) for name, text in ({"source": model.source} | _ranges(model)).items()
    ]
    return "\n".join([f"  {model.name} [{model.units}]  {model.summary}", *lines])


def reference_page() -> str:
    lines = []
    for module, models in groupby(MODELS.values(), lambda model: model.name.partition(".")[0]):
        lines += [
            f"## {module}",
            "",
            "| Model | Result | Parameters and ranges | Source |",
            "|---|---|---|---|",
        ]
        for model in models:
            ranges = "<br>".join(f"`{name}`: {text}" for name, text in _ranges(model).items())
            lines.append(
                f"| `{model.name}` | {model.summary} [{model.units}] | {ranges} | {model.source} |"
            )
        lines.append("")
    return "\n".join(lines).rstrip()
