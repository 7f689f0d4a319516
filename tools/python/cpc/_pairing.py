"""Refuses a table that cpc would put in another order than a list that was made from the same rows."""
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._declarations import Array
from ._labels import is_integer, label
from ._sets import Sets, is_plain_list
from ._tables import is_pandas, is_polars_frame, is_unlabelled, is_xarray, labelled_axes


def require_one_order(sets: Sets) -> None:
    for name, table in sets.data.items():
        if is_pandas(table) and is_unlabelled(table.index) and not table.index.is_monotonic_increasing:
            for other, value in sets.data.items():
                if is_plain_list(value) and len(value) == len(table):
                    raise _two_orders(name, table, other, "reset_index(drop=True)")
        if is_pandas(table) or is_xarray(table):
            for axis, index in enumerate(labelled_axes(table)):
                if index is not None and index.dtype.kind in "iuO" and (labels := _unsorted_integers(index)):
                    _check_index(name, axis, labels, index.name is not None, sets)
        _check_keys(name, table, sets)


def _two_orders(name: str, table: Any, other: str, as_it_stands: str) -> ValueError:
    in_order = "sort_index()" if is_pandas(table) else f"sortby(list({name}.indexes))"
    return ValueError(f"the rows of {name} are not in the order of their index, and {other} has no index, so cpc "
                      f"cannot tell which rows belong together; give {name}.{in_order} or {name}.{as_it_stands}, "
                      f"whichever has the order of {other}")


def _unsorted_integers(keys: Iterable[Any]) -> list[str] | None:
    labels = list(map(label, keys))
    return labels if all(map(is_integer, labels)) and labels != sorted(labels, key=int) else None


def _check_index(name: str, axis: int, labels: list[str], is_named: bool, sets: Sets) -> None:
    """Integer labels go to their places in the set, and a list goes there in order."""
    table = sets.data[name]
    others = [other for other, value in sets.data.items() if not sets.declarations and _length(value, 0) == len(labels)]
    for array in sets.arrays_in(name, table.columns if is_pandas(table) and table.ndim == 2 else ()):
        if axis >= len(array.sets):
            continue
        shared = array.sets[axis]
        # Beside a declared set, an index with a name is no leftover of a sort, and a list has the set's order.
        if is_named and sets.is_declared(shared) and not array.has_default:
            continue
        members = sets.members(shared)
        if members is None and not sets.is_declared(shared) and not array.has_default \
                and array is next(each for each in sets.arrays if shared in each.sets):
            continue
        if members != labels:
            others += _lists_over(shared, len(labels), array, sets)
        if is_plain_list(sets.data.get(shared)) and not set(labels) <= set(members or ()):
            others.append(shared)
    if others := [other for other in others if other != name]:
        raise _two_orders(name, table, others[0], "to_numpy()")


def _check_keys(name: str, value: Any, sets: Sets) -> None:
    """An array with a default sorts the integers that it gives to a set, also those of a dict or of records."""
    is_frame = is_polars_frame(value) or (is_pandas(value) and value.ndim == 2 and is_unlabelled(value.index))
    are_records = isinstance(value, Sequence) and len(value) > 0 and isinstance(value[0], Mapping)
    if not (is_frame or are_records or isinstance(value, Mapping)):
        return
    headers = list(value.columns if is_frame else value[0] if are_records else ())
    for array in sets.arrays_in(name, headers):
        shared = array.sets[0]
        if not array.has_default or sets.is_declared(shared) or (headers and len(array.sets) > 1):
            continue
        keys = value
        if is_frame or are_records:
            spare = [header for header in headers if not any(each.is_called(label(header)) for each in sets.arrays)]
            key = next((header for header in spare if array.is_axis_called(0, label(header))), next(iter(spare), None))
            if key is None or len(headers) < 2:
                continue
            keys = value[key] if is_frame else [record.get(key) for record in value if isinstance(record, Mapping)]
        if (labels := _unsorted_integers(keys)) and (others := _lists_over(shared, len(labels), array, sets)):
            raise ValueError(f"the keys of {name} are not in order, and {others[0]} has none, so cpc cannot tell which "
                             f"rows belong together; give {others[0]} the same keys, or sort both by them")


def _lists_over(shared: str, length: int, array: Array, sets: Sets) -> list[str]:
    """The values of other arrays that have the set `shared`, and no labels for it."""
    return [other for other, value in sets.data.items()
            if (partner := sets.array_called(other)) and partner is not array
            and any(sets.text_of(each) == sets.text_of(shared) and _length(value, axis) == length
                    for axis, each in enumerate(partner.sets))]


def _length(value: Any, axis: int) -> int | None:
    """None unless that axis of `value` matches by position."""
    if is_pandas(value) or is_xarray(value) or is_polars_frame(value):
        # A frame with headers may be records, with keys of their own.
        axes = [None, value.columns] if is_polars_frame(value) else labelled_axes(value)
        may_have_keys = not is_xarray(value) and len(axes) == 2 and axes[1] is not None
        return value.shape[axis] if axis < len(axes) and axes[axis] is None and not may_have_keys else None
    if not is_plain_list(value) or not len(value) or isinstance(first := next(iter(value)), Mapping):
        return None
    return len(value) if axis == 0 else _length(first, axis - 1)
