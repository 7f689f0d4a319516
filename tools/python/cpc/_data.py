"""Python's values as cpc's JSON. NumPy and pandas are known by their methods, and never imported."""
import decimal
import enum
import math
import numbers
import os
from collections.abc import Iterable, KeysView, Mapping, Sequence, Set, Sized
from typing import Any


# The name of a value, and then its indices as the caller would write them.
Place = tuple[Any, ...]


class _Items(list[tuple[Any, Any]]):
    """Keys and values. Unlike a dict, it keeps a key that is repeated, which is then reported."""


class Missing(ValueError):
    """In the place of a NaN. It is raised only if the model has no default for it."""


def as_json(value: Any, place: Place = ("the solution",)) -> Any:
    """`value` in the types that the json module writes."""
    if value is None or type(value) in (int, str, bool):
        return value
    if isinstance(value, enum.Enum):
        return as_json(value.value, place)
    if _is_pandas_table(value):
        return _from_pandas(value, place)
    if hasattr(value, "to_numpy") and hasattr(value, "dtype"):  # An index, or a pandas array.
        return as_json(_to_numpy(value), place)
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        return _from_numpy(value, place)
    if isinstance(value, Mapping | _Items):
        return _from_items(value if isinstance(value, _Items) else value.items(), place)
    if isinstance(value, Set) and not isinstance(value, KeysView):
        return _from_set(value, place)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, numbers.Integral) or (isinstance(value, decimal.Decimal) and value.is_finite()
                                               and value == int(value)):
        return int(value)
    if isinstance(value, numbers.Real | decimal.Decimal) and not math.isnan(value):
        return float(value)
    if isinstance(value, numbers.Real | decimal.Decimal) or type(value).__name__ == "NAType":
        return Missing(f"{_describe(place)} is missing ({value}); fill it first, or give the array a default")
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [item if type(item) in (int, float) and item == item else as_json(item, (*place, index))
                for index, item in enumerate(value)]
    raise TypeError(f"{_describe(place)} has the type {type(value).__name__}, which cpc cannot take as data")


def are_records(data: Any) -> bool:
    """A list of dicts may also be parts of the data, but those do not give one name twice."""
    return isinstance(data, Sequence) and len(data) > 1 and all(isinstance(each, Mapping) for each in data) \
        and len({next(iter(each), None) for each in data}) == 1


def _describe(place: Place) -> str:
    name, *indices = place
    return f"{name}[{', '.join(map(_label, indices))}]" if indices else str(name)


def _from_set(members: Set[Any], place: Place) -> dict[str, Any]:
    items = [as_json(member, place) for member in members]
    if any(isinstance(item, list | dict) for item in items):
        raise TypeError(f"{_describe(place)} is a set of tuples, and cpc's sets hold integers or labels; give a list "
                        "of lists, or a dict keyed by the tuples")
    return {"set": sorted(items, key=lambda item: (isinstance(item, str), item))}


def _from_numpy(array: Any, place: Place) -> Any:
    """For a scalar too."""
    if hasattr(array, "mask") and array.mask.any():
        raise ValueError(f"{_describe(place)} has masked entries; fill them first")
    return _packed(array, list(array.shape)) or as_json(_widened(array).tolist(), place)


def _widened(array: Any) -> Any:
    """Floats as doubles. A narrow one goes through its text, so that 0.1 does not become 0.10000000149."""
    if array.dtype.kind in "mM":
        raise TypeError("cpc cannot take dates or durations as data; give them as numbers, in a unit of your choice")
    if array.dtype.kind != "f":
        return array
    return (array.astype(str) if array.dtype.itemsize < 8 else array).astype("f8", copy=False)


def _packed(array: Any, axes: list[Any]) -> dict[str, Any] | None:
    """Printing a million numbers takes a second, and their bytes a fiftieth of that."""
    # Taken one by one, a NaN is reported with its place.
    if not axes or array.size == 0 or array.dtype.kind not in "biuf" or (array != array).any():
        return None
    # So is an integer that a double would round.
    if array.dtype.kind in "iu" and max(int(array.max()), -int(array.min())) > 2**53:
        return None
    return {"axes": axes, "float64": _widened(array).astype("<f8").tobytes().hex()}


def _label(key: Any) -> str:
    return str(key.value if isinstance(key, enum.Enum) else key)


def _from_items(items: Iterable[tuple[Any, Any]], place: Place) -> dict[str, Any]:
    """A tuple as a key is one index for each level."""
    result: dict[str, Any] = {}
    for key, value in items:
        *outer, last = map(_label, key if isinstance(key, tuple) else (key,))
        level = result
        for label in outer:
            level = level.setdefault(label, {})
        if last in level:
            raise ValueError(f"the label {key!r} of {_describe(place)} is given twice")
        level[last] = as_json(value, (*place, *outer, last))
    return result


def _is_unlabelled(axis: Any) -> bool:
    """True for the index that pandas gives by default, 0 to n - 1, in any order."""
    return axis.dtype.kind in "iu" and sorted(axis) == list(range(len(axis)))


def _is_pandas_table(value: Any) -> bool:
    return hasattr(value, "to_numpy") and hasattr(value, "axes")


def _to_numpy(column: Any) -> Any:
    """pandas' own types, such as Float32, would give Python objects of another precision."""
    plain = getattr(column.dtype, "numpy_dtype", None)
    return column.to_numpy() if plain is None or column.isna().any() else column.to_numpy(plain)


def require_one_order(data: Mapping[Any, Any]) -> None:
    """A sorted column is put back in its index's order, and a list that was made from its frame is not."""
    for name, table in data.items():
        if not _is_pandas_table(table) or not _is_unlabelled(table.index) or table.index.is_monotonic_increasing:
            continue
        for other, value in data.items():
            has_labels = _is_pandas_table(value) or isinstance(value, Mapping | str | os.PathLike)
            is_ordered = not isinstance(value, Set) or isinstance(value, KeysView)
            if not has_labels and is_ordered and getattr(value, "shape", True) and isinstance(value, Sized) \
                    and len(value) == len(table):
                raise ValueError(f"the rows of {name} are not in the order of their index, and {other} has no index, "
                                 f"so cpc cannot tell which rows belong together; give {name}.sort_index() or "
                                 f"{name}.reset_index(drop=True), whichever has the order of {other}")


def _from_pandas(table: Any, place: Place) -> Any:
    # Entries with no labels match by position, so a sorted column must line up with the others again.
    for number, axis in enumerate(table.axes):
        if _is_unlabelled(axis):
            table = table.sort_index(axis=number)
    if table.ndim == 1:
        array = _widened(_to_numpy(table))
    elif len(set(table.dtypes)) == 1 and not hasattr(table.dtypes.iloc[0], "numpy_dtype"):
        array = _widened(table.to_numpy())
    else:  # One type for all columns would round some of them.
        array = table.to_numpy(object, copy=True)
        for number in range(table.shape[1]):
            array[:, number] = _widened(_to_numpy(table.iloc[:, number]))
    if all(axis.nlevels == 1 for axis in table.axes):
        axes = [len(axis) if _is_unlabelled(axis) else list(map(_label, axis)) for axis in table.axes]
        if packed := _packed(array, axes):
            return packed
    rows = array.tolist()
    if table.ndim == 2 and not _is_unlabelled(table.columns):
        rows = [_Items(zip(table.columns, row)) for row in rows]
    return as_json(rows, place) if _is_unlabelled(table.index) else _from_items(zip(table.index, rows), place)
