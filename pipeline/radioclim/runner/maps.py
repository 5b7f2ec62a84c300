"""`[[map]]` tables turned into an ordered list of single maps."""

import itertools
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any, TypeVar

from radioclim.core.errors import InputError, nearest, suggest
from radioclim.engine.quantity import Product, Quantity
from radioclim.quantities import QUANTITIES
from radioclim.workflow.messages import validated

#: The keys for which a list makes one map each, and what each adds to the name.
_LIST_KEYS = {"frequency_ghz": "ghz", "percent": "pct"}

MOST_MAPS, MOST_LISTED, MOST_LISTED_ISOLINES = 2000, 200, 5000

Table = dict[str, Any]
P = TypeVar("P", bound=Product)


def parse_maps(
    tables: Sequence[Table], folder: Path, earlier: Sequence[str] = ()
) -> list[Quantity]:
    """Validate the maps, and order them so that each follows those it is made from.

    `earlier` names maps that exist already.
    """
    expanded = (single for table in tables for single in _expand(table))
    singles = list(itertools.islice(expanded, MOST_MAPS + 1))
    if len(singles) > MOST_MAPS:
        raise InputError(
            f"there are more maps than the limit of {MOST_MAPS:,}, counting one for each frequency "
            "and percentage. Split them between workflows."
        )
    names = [*earlier, *(str(single["name"]) for single in singles)]
    maps = []
    for single in singles:
        kind = _kind(single)
        table = _match_lists(single, kind, names)
        maps.append(parse_product(kind, table, f"map '{single['name']}'", folder, names))
    check_file_names(maps)
    return _in_order(maps)


def parse_product(kind: type[P], table: Table, place: str, folder: Path, maps: list[str]) -> P:
    """Validate one table's keys, and its numbers against the hard ranges of its models."""
    product = validated(kind, table, place, {"folder": folder, "maps": maps})
    try:
        product.check_hard_ranges()
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    return product


def check_file_names(products: Sequence[Product]) -> None:
    """Refuse names whose files would overwrite each other, on any file system."""
    owners: dict[str, Product] = {}
    for product in products:
        for stem in (product.name, *(f"{product.name}_{end}" for end in product.suffixes)):
            if (other := owners.setdefault(stem.casefold(), product)) is not product:
                raise InputError(
                    f"'{other.name}' and '{product.name}' would both write files named {stem}. "
                    "Give each its own `name`."
                )


def _kind(table: Table) -> type[Quantity]:
    quantity = table.get("quantity")
    if isinstance(quantity, str) and quantity in QUANTITIES:
        return QUANTITIES[quantity]
    place = f"map '{table['name']}'"
    if quantity is not None:
        hint = suggest(str(quantity), QUANTITIES)
        raise InputError(f"{place}: unknown quantity '{quantity}'. {hint}")
    for key in table:
        if nearest(key, ["quantity"]):
            raise InputError(f"{place}: unknown key '{key}'. Did you mean 'quantity'?")
    raise InputError(f"{place}: the key 'quantity' is missing. {suggest('', QUANTITIES)}")


def _expand(table: Table) -> list[Table]:
    name = table.get("name", table.get("quantity", "map"))
    lists = {key: table[key] for key in _LIST_KEYS if isinstance(table.get(key), list)}
    for key, values in lists.items():
        if not values or not all(isinstance(value, int | float) for value in values):
            raise InputError(f"map '{name}', {key}: give a number, or a list of numbers.")
    limits = dict.fromkeys(_LIST_KEYS, MOST_LISTED) | {"isolines": MOST_LISTED_ISOLINES}
    for key, most in limits.items():
        if isinstance(table.get(key), list) and len(table[key]) > most:
            raise InputError(
                f"map '{name}', {key}: the list has {len(table[key]):,} values, and the limit is "
                f"{most:,}. Shorten it."
            )
    choices = [dict(zip(lists, each, strict=True)) for each in itertools.product(*lists.values())]
    return [table | choice | {"name": f"{name}{_suffix(choice)}"} for choice in choices]


def _suffix(choice: Table) -> str:
    digits = {key: f"{value:.10f}".rstrip("0").rstrip(".") for key, value in choice.items()}
    return "".join(f"_{text}{_LIST_KEYS[key]}" for key, text in digits.items())


def _match_lists(table: Table, kind: type[Quantity], names: list[str]) -> Table:
    """Let the plain name of a list of maps stand for the one at this map's frequency or percent."""
    own = {key: table[key] for key in _LIST_KEYS if isinstance(table.get(key), int | float)}
    # A path's own percentage is not that of the rain which it starts from.
    start = table.get("rain_rate_percent")
    start = start if isinstance(start, float) else 0.01
    rain = own | {"percent": start} if "rain_rate_percent" in kind.model_fields else own

    def member(value: Any, numbers: Table) -> Any:
        if isinstance(value, list):
            return [member(one, numbers) for one in value]
        choices = [{}, *({key: number} for key, number in numbers.items()), numbers]
        return next((full for one in choices if (full := f"{value}{_suffix(one)}") in names), value)

    inputs = (
        key for key in kind.needs() if key in table and not isinstance(table[key], int | float)
    )
    return table | {
        key: member(table[key], rain if key.startswith("rain") else own) for key in inputs
    }


def _in_order(maps: list[Quantity]) -> list[Quantity]:
    """Keep the workflow's order, but for maps that are needed earlier."""
    by_name = {spec.name: spec for spec in maps}
    needs = {spec.name: [n for n in spec.depends_on() if n in by_name] for spec in maps}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = " → ".join(error.args[1])
        raise InputError(f"maps are made from each other: {circle}. Break the circle.") from None
    ordered: dict[str, Quantity] = {}

    def add(name: str) -> None:
        for needed in needs[name]:
            if needed not in ordered:
                add(needed)
        ordered[name] = by_name[name]

    for name in by_name:
        add(name)
    return list(ordered.values())
