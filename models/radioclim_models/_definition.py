"""What makes a formula a model: its source, units and ranges, and one way to treat arrays."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np

from radioclim_models._labels import inner_dimensions, paired
from radioclim_models._parameters import MEANINGS, PARAMETERS, WORDS, Range, Values

Formula = Callable[..., Values]


@dataclass(frozen=True)
class Parameter:
    units: str
    hard: Range
    advised: Range | None
    #: `inspect.Parameter.empty` where it must be given.
    default: Any
    #: The words that it takes, if it is no number, each with its code.
    words: dict[str, int] | None = None

    def describe(self, span: Range) -> str:
        if self.words:
            *others, last = self.words
            return f"{', '.join(others)} or {last}"
        return f"{span} {self.units}".strip()


@dataclass(frozen=True)
class Model:
    name: str
    function: Formula
    summary: str
    units: str
    source: str
    parameters: dict[str, Parameter]
    #: The keyword-only switches, with their defaults.
    options: dict[str, Any]
    #: The parameters that have the twelve months on their last axis.
    monthly: tuple[str, ...]
    #: The parameters that have the points of a profile on their last axis.
    along: tuple[str, ...] = ()

    def coded(self, name: str, value: Values) -> Values:
        """Words as their codes. The codes themselves, and NaN, may be given too."""
        if not (words := self.parameters[name].words):
            return value
        given = np.asarray(value)
        if given.dtype.kind in "OSUT":
            kinds, index = np.unique(given.astype(str), return_inverse=True)
            codes = [words.get(kind.strip().lower(), -1) for kind in kinds]
            value = np.array(codes, float)[index].reshape(given.shape)
        if np.any(unknown := ~np.isin(value, list(words.values())) & ~np.isnan(value)):
            choices = self.parameters[name].describe(Range())
            raise ValueError(f"{name} is {choices}, and not '{np.extract(unknown, given)[0]}'.")
        return value

    def refusals(self, **numbers: Values) -> list[str]:
        """A sentence for each argument that lies outside the hard range."""
        return [
            f"{name} = {np.extract(outside, numbers[name])[0]:g} is outside the range of "
            f"{self.name}, {parameter.describe(parameter.hard)}."
            for name, parameter in self._given(numbers)
            if np.any(outside := _outside(parameter.hard, numbers[name]))
        ]

    def advice(self, **arrays: Values) -> dict[str, Values]:
        """For each advised range, a phrase and where the argument lies outside it."""
        return {
            f"{name} is outside the advised range of {self.name}, "
            f"{parameter.describe(parameter.advised)}": _outside(parameter.advised, arrays[name])
            for name, parameter in self._given(arrays)
            if parameter.advised
        }

    def _given(self, arguments: dict[str, Values]) -> Iterator[tuple[str, Parameter]]:
        return ((name, p) for name, p in self.parameters.items() if arguments.get(name) is not None)


#: Filled as the modules are imported. `catalogue.MODELS` is the finished table.
DEFINED: dict[str, Model] = {}
_EVALUATORS: dict[Formula, Formula] = {}


def model(
    units: str,
    source: str,
    hard: dict[str, Range] | None = None,
    advised: dict[str, Range] | None = None,
    monthly: tuple[str, ...] = (),
    along: tuple[str, ...] = (),
    term: str | None = None,
) -> Callable[[Formula], Formula]:
    """Enter a formula in the table of models, and make it give NaN outside its hard range.

    A formula may give a dictionary of its terms. `term` then names the one that is the result.
    """

    def define(formula: Formula) -> Formula:
        signature = inspect.signature(formula)
        declared = signature.parameters.values()
        options = {p.name: p.default for p in declared if p.kind is p.KEYWORD_ONLY}
        parameters = {
            p.name: Parameter(
                PARAMETERS[p.name][0],
                (hard or {}).get(p.name, PARAMETERS[p.name][1]),
                (advised or {}).get(p.name),
                p.default,
                WORDS.get(p.name),
            )
            for p in declared
            if p.name not in options
        }

        defaults = {name: p.default for name, p in parameters.items() if p.words}

        def evaluate(*args: Values, **kwargs: Values) -> Values:
            return _evaluate(formula, entry, defaults | signature.bind(*args, **kwargs).arguments)

        @wraps(formula)
        def guarded(*args: Values, **kwargs: Values) -> Values:
            return evaluate(*args, **kwargs)[term] if term else evaluate(*args, **kwargs)

        name = f"{formula.__module__.rpartition('.')[2]}.{formula.__name__}"
        text = inspect.cleandoc(formula.__doc__ or "")
        summary = text.partition("\n")[0]
        entry = DEFINED[name] = Model(
            name, guarded, summary, units, source, parameters, options, monthly, along
        )
        _EVALUATORS[guarded] = evaluate
        guarded.__doc__ = _docstring(text, entry)
        return guarded

    return define


def terms_of(function: Formula, *args: Values, **kwargs: Values) -> dict[str, Values]:
    """All the terms of a model that names one of them as its result."""
    return _EVALUATORS[function](*args, **kwargs)


def _evaluate(formula: Formula, entry: Model, arguments: dict[str, Any]) -> Values:
    given = {k: v for k, v in arguments.items() if k in entry.parameters and v is not None}
    # As in NumPy, a plain Python number takes the precision of the arrays beside it.
    typed = [name for name, value in given.items() if hasattr(value, "dtype")]
    if labelled := {name: given[name] for name in typed if hasattr(given[name], "dims")}:
        given |= paired(labelled, inner_dimensions(labelled, entry.monthly, entry.along))
    arrays = {name: _as_floats(entry.coded(name, value)) for name, value in given.items()}
    typed = [name for name in typed if not entry.parameters[name].words]
    dtype = np.result_type(*[arrays[name] for name in typed]) if typed else float
    valid: Values = True
    for name, values in arrays.items():
        if name in entry.monthly and values.shape[-1:] != (12,):
            raise ValueError(f"{name} needs the twelve months on its last axis.")
        hard = entry.parameters[name].hard
        if values.size and not _all_within(hard, values):
            inside = hard.holds(values)
            arrays[name] = np.where(inside, values, np.nan)
            has_inner_axis = values.ndim and name in (*entry.monthly, *entry.along)
            valid = valid & (inside.all(axis=-1) if has_inner_axis else inside)
    with np.errstate(all="ignore"):
        result = formula(**(arguments | arrays))
    if isinstance(result, dict):
        terms = zip(result, np.broadcast_arrays(*result.values()), strict=True)
        return {name: _finished(term.copy(), valid, dtype) for name, term in terms}
    return _finished(result, valid, dtype)


def _finished(result: Values, valid: Values, dtype: Any) -> Values:
    if valid is not True:
        result = np.where(valid, result, np.nan)
    return np.asarray(result, dtype)[()]


def _as_floats(value: Values) -> np.ndarray:
    if np.ma.isMaskedArray(value):
        return np.where(value.mask, np.nan, _as_floats(value.data))
    array = np.asarray(value)
    return array if array.dtype == np.float32 else array.astype(float, copy=False)


def _all_within(span: Range, values: np.ndarray) -> bool:
    """Python's own numbers compare faster than NumPy's."""
    if values.size == 1:
        return span.holds(values.item())
    return span.holds(float(values.min())) and span.holds(float(values.max()))


def _outside(span: Range, values: Values) -> Values:
    return np.logical_not(span.holds(values)) & ~np.isnan(values)


def _docstring(text: str, entry: Model) -> str:
    """The formula's own words, with its ranges, unit and source, in NumPy's style."""
    prose, prompt, example = text.partition(">>>")
    ranges = []
    for name, p in entry.parameters.items():
        months = ", for each of the twelve months" * (name in entry.monthly)
        months = ", for each point of the profile" if name in entry.along else months
        advised = f" (advised: {p.advised})" if p.advised else ""
        meaning = f"{MEANINGS[name]}. " if name in MEANINGS else ""
        ranges.append(f"{name}\n    {meaning}Valid range: {p.describe(p.hard)}{advised}{months}.")
    unit = "A plain number" if entry.units == "1" else f"In {entry.units}"
    sections = {
        "Parameters": "\n".join(ranges),
        "Returns": f"array\n    {unit}; NaN outside the valid range.",
        "Examples": prompt + example,
    }
    parts = (f"{title}\n{'-' * len(title)}\n{body}" for title, body in sections.items() if body)
    return "\n\n".join([prose.strip(), f"Source: {entry.source}.", *parts])
