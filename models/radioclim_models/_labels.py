"""Pairing the cells of labelled arrays, such as xarray's, through their own methods alone."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

#: By the name of the parameter that each is given for.
Labelled = dict[str, Any]

#: For each parameter that has an axis of its own, such as the months, that axis's dimension.
Inner = Mapping[str, Any]

MONTH, POINT = "month", "point"
#: Coordinates that differ by this share, and by far less than a step, are one place in float32.
_ROUNDING = 2e-7


def inner_dimensions(arrays: Labelled, monthly: Collection[str], along: Collection[str]) -> Inner:
    """A profile runs over the dimension `point`, or else over the last one of its first array."""
    inner = dict.fromkeys(monthly, MONTH)
    if profile := [name for name in along if name in arrays and arrays[name].ndim]:
        dims = arrays[profile[0]].dims
        point = POINT if POINT in dims else dims[-1]
        for name, array in arrays.items():
            if array.ndim and (point in array.dims) != (name in profile):
                must = "must" if name in profile else "cannot"
                raise ValueError(f"{name} {must} run over '{point}', the profile's dimension.")
        inner |= dict.fromkeys(profile, point)
    return inner


def paired(arrays: Labelled, inner: Inner) -> dict[str, np.ndarray]:
    """Bare arrays that NumPy broadcasts as their names say, with any inner axis last."""
    arrays = aligned(arrays, inner)
    order = dimensions(arrays, inner)
    bare = {}
    for name, array in arrays.items():
        own = _own_dimensions(array, inner.get(name))
        values = np.asarray(array.transpose(*(dim for dim in order if dim in own), ...))
        bare[name] = np.expand_dims(values, [n for n, dim in enumerate(order) if dim not in own])
    return bare


def dimensions(arrays: Labelled, inner: Inner) -> list[Any]:
    """Those of the result: the dimensions of the argument that has most, and then the others'."""
    each = [_own_dimensions(array, inner.get(name)) for name, array in arrays.items()]
    return list(dict.fromkeys(dim for dims in sorted(each, key=len, reverse=True) for dim in dims))


def aligned(arrays: Labelled, inner: Inner) -> Labelled:
    """The arrays with their labels in one order. Those that label different cells are refused."""
    done: Labelled = {}
    for name, array in arrays.items():
        if inner.get(name) == MONTH and MONTH in array.dims:
            array = _in_calendar_order(array)
        for earlier, other in done.items():
            array = _in_order_of(other, array, f"{earlier} and {name}")
        done[name] = array
    return done


def agree(one: Any, other: Any) -> bool:
    """Whether two coordinates hold the same labels. Lazy ones are trusted, and not computed."""
    if one.chunks is not None or other.chunks is not None:
        return True
    if set(one.dims) != set(other.dims):
        return False
    return _same(np.asarray(one), np.asarray(other.transpose(*one.dims)))


def _own_dimensions(array: Any, inner: Any) -> list[Any]:
    if inner is None:
        return list(array.dims)
    return [d for d in array.dims if d != inner] if inner in array.dims else list(array.dims[:-1])


def _coordinates(array: Any) -> dict[Any, Any]:
    return {name: c for name, c in getattr(array, "coords", {}).items() if c.ndim}


def _in_calendar_order(array: Any) -> Any:
    months = np.asarray(_coordinates(array).get(MONTH, "none"))
    if months.dtype.kind in "iuf":
        return array.isel({MONTH: np.argsort(months)})
    names = [str(month)[:3].lower() for month in months.ravel()]
    calendar = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
    if sorted(names) == sorted(calendar):
        return array.isel({MONTH: [names.index(month) for month in calendar]})
    return array


def _in_order_of(first: Any, array: Any, both: str) -> Any:
    shared = [dim for dim in array.dims if dim in first.dims]
    wanted, given = _coordinates(first), _coordinates(array)
    indexed = {dim for dim in shared if dim in wanted and dim in given}
    for dim in shared:
        if first.sizes[dim] != array.sizes[dim]:
            raise _mismatch(both, f"have {first.sizes[dim]} and {array.sizes[dim]} cells on", dim)
        if dim in indexed and not agree(wanted[dim], given[dim]):
            order = _reordering(np.asarray(wanted[dim]), np.asarray(given[dim]))
            if order is None:
                raise _mismatch(both, "have different coordinates on", dim)
            array = array.isel({dim: order})
    # Along a dimension with no labels of its own, these are all that tells the cells apart.
    for name, labels in _coordinates(array).items():
        if name in wanted and not indexed >= set(labels.dims) and not agree(wanted[name], labels):
            raise _mismatch(both, "differ in their coordinate", name)
    return array


def _reordering(wanted: np.ndarray, given: np.ndarray) -> np.ndarray | None:
    """The positions in `given` of the wanted labels, if it has each just once."""
    if len(set(given.tolist())) < len(given):
        return None
    order = np.argsort(given)[np.argsort(np.argsort(wanted))]
    return order if _same(wanted, given[order]) else None


def _same(one: np.ndarray, other: np.ndarray) -> bool:
    if {one.dtype.kind, other.dtype.kind} <= set("iuf"):
        steps = np.diff(np.unique(one[np.isfinite(one)])).astype(float)
        slack = min(_ROUNDING * np.nanmax(np.abs(one), initial=0), steps.min(initial=np.inf) / 10)
        return np.allclose(one, other, rtol=0, atol=slack, equal_nan=True)
    return bool(np.all((one == other) | ((one != one) & (other != other))))


def _mismatch(both: str, fault: str, name: Any) -> ValueError:
    return ValueError(
        f"{both} {fault} '{name}', so their cells cannot be paired. Select the same cells of "
        "each, or put one on the other's coordinates with interp_like or reindex_like."
    )
