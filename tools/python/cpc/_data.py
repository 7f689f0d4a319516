"""Python's values as cpc's JSON. Other libraries are known by their methods, and never imported."""
import decimal
import enum
import math
import numbers
from collections.abc import Iterable, KeysView, Mapping, Sequence, Set
from typing import Any

from ._labels import is_moment, label
from ._tables import (is_pandas, is_polars_frame, is_polars_series, is_unlabelled, is_xarray, labelled_axes,
                      refuse_other_table)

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
    if type(value) is float and value == value:
        return value
    if is_moment(value):
        return _missing(value, place) if str(value) == "NaT" else label(value)
    if is_pandas(value):
        return _from_pandas(value, place)
    if is_polars_frame(value) or is_polars_series(value):
        return as_json(_from_polars(value), place)
    if is_xarray(value):
        return _from_xarray(value, place)
    if hasattr(value, "to_numpy") and hasattr(value, "dtype"):  # An index, or a pandas array.
        return as_json(_to_numpy(value), place)
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        return _from_numpy(value, place)
    if type(value) not in (list, dict, _Items):
        refuse_other_table(value, _describe(place))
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
        return _missing(value, place)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [item if type(item) in (int, float) and item == item else as_json(item, (*place, index))
                for index, item in enumerate(value)]
    raise TypeError(f"{_describe(place)} has the type {type(value).__name__}, which cpc cannot take as data")


def are_records(data: Any) -> bool:
    """A list of dicts may also be parts of the data, but those do not give one name twice."""
    return isinstance(data, Sequence) and len(data) > 1 and all(isinstance(each, Mapping) for each in data) \
        and len({next(iter(each), None) for each in data}) == 1


def _missing(value: Any, place: Place) -> Missing:
    return Missing(f"{_describe(place)} is missing ({value}); fill it first, or give the array a default")


def _describe(place: Place) -> str:
    name, *indices = place
    return f"{name}[{', '.join(map(label, indices))}]" if indices else str(name)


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
    if array.dtype.names and any(array.dtype[name].kind == "M" for name in array.dtype.names):
        return as_json(list(array) if array.shape else [array[name] for name in array.dtype.names], place)
    return _packed(array, list(array.shape)) or as_json(_widened(array).tolist(), place)


def _widened(array: Any) -> Any:
    """Ready for tolist(). A narrow float goes through its text, so that 0.1 does not become 0.10000000149."""
    if array.dtype.kind == "m":
        raise TypeError("cpc cannot take durations as data; give them as numbers, in a unit of your choice")
    if array.dtype.kind == "M":  # As objects, nanoseconds would become integers.
        moments = array.astype(object)
        moments.flat = list(array.flat)
        return moments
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


def _from_items(items: Iterable[tuple[Any, Any]], place: Place) -> dict[str, Any]:
    """A tuple as a key is one index for each level."""
    result: dict[str, Any] = {}
    for key, value in items:
        *outer, last = map(label, key if isinstance(key, tuple) else (key,))
        level = result
        for each in outer:
            level = level.setdefault(each, {})
        if last in level:
            raise ValueError(f"the label {key!r} of {_describe(place)} is given twice")
        level[last] = as_json(value, (*place, *outer, last))
    return result


def _to_numpy(column: Any) -> Any:
    """pandas' own types, such as Float32, would give Python objects of another precision."""
    plain = getattr(column.dtype, "numpy_dtype", None)
    is_whole = plain is not None and plain.kind in "biuf" and not column.isna().any()
    return column.to_numpy(plain) if is_whole else column.to_numpy()


def _from_pandas(table: Any, place: Place) -> Any:
    # Integers that repeat, as after concat(), can only be row numbers.
    if table.ndim == 2 and table.index.dtype.kind in "iu" and table.index.name is None and table.index.has_duplicates:
        table = table.reset_index(drop=True)
    # Entries with no labels match by position, so a sorted column must line up with the others again.
    for number, axis in enumerate(table.axes):
        if is_unlabelled(axis):
            table = table.sort_index(axis=number)
    if table.ndim == 1:
        array = _widened(_to_numpy(table))
    elif len(set(table.dtypes)) == 1 and not hasattr(table.dtypes.iloc[0], "numpy_dtype"):
        array = _widened(table.to_numpy())
    else:  # One type for all columns would round some of them.
        array = table.to_numpy(object, copy=True)
        for number in range(table.shape[1]):
            array[:, number] = _widened(_to_numpy(table.iloc[:, number]))
    return _from_labelled(array, labelled_axes(table), place)


def _from_xarray(array: Any, place: Place) -> Any:
    for name, coordinate in array.coords.items():
        if coordinate.ndim == 1 and coordinate.dims[0] not in array.indexes and coordinate.dtype.kind in "OUM":
            raise ValueError(f"{name} is not the index of its dimension in {_describe(place)}; make it that with "
                             f"swap_dims({coordinate.dims[0]}={name!r}), or remove it with drop_vars({name!r})")
    return _from_labelled(_widened(array.to_numpy()), labelled_axes(array), place)


def _from_labelled(array: Any, axes: list[Any], place: Place) -> Any:
    """Each axis is a pandas index, or None."""
    if all(axis is None or axis.nlevels == 1 for axis in axes):
        written = [length if axis is None else list(map(label, axis)) for axis, length in zip(axes, array.shape)]
        if packed := _packed(array, written):
            return packed
    return as_json(_keyed(array.tolist(), [None if axis is None else list(axis) for axis in axes]), place)


def _keyed(entries: Any, axes: list[list[Any] | None]) -> Any:
    if len(axes) > 1:
        entries = [_keyed(entry, axes[1:]) for entry in entries]
    return entries if not axes or axes[0] is None else _Items(zip(axes[0], entries))


def _from_polars(table: Any) -> list[Any]:
    """The entries of a Series, or the rows of a frame."""
    if is_polars_frame(table):
        rows = zip(*map(_from_polars, table.get_columns()))
        # These are the names that polars gives by default.
        if table.columns == [f"column_{number}" for number in range(table.width)]:
            return list(rows)
        return [dict(zip(table.columns, row)) for row in rows]
    kind = type(table.dtype).__name__
    if kind == "Struct":
        return _from_polars(table.struct.unnest())
    if kind in ("Float16", "Float32"):  # Through its text, as in _widened.
        return [text and float(text) for text in table.cast(str)]
    # An entry that is a list comes as a Series, and so keeps its type.
    return list(table)
