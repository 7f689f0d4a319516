"""Python's values as cpc's JSON. NumPy and pandas are known by their methods, and never imported."""
import decimal
import enum
import math
import numbers
from collections.abc import Iterable, Mapping, Set
from typing import Any


# The name of a value, and then its indices as the caller would write them.
Place = tuple[Any, ...]


def as_json(value: Any, place: Place = ("the solution",)) -> Any:
    """`value` in the types that the json module writes."""
    if value is None or type(value) in (int, str, bool):
        return value
    if isinstance(value, enum.Enum):
        return as_json(value.value, place)
    if hasattr(value, "to_numpy") and hasattr(value, "axes"):
        return _from_pandas(value, place)
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        if hasattr(value, "mask") and value.mask.any():
            raise ValueError(f"{_describe(place)} has masked entries; fill them first")
        return _packed(value, list(value.shape)) or as_json(value.tolist(), place)
    if isinstance(value, Mapping):
        return _from_items(value.items(), place)
    if isinstance(value, Set):
        return {"set": [as_json(member, place) for member in sorted(value)]}
    if isinstance(value, str):
        return str(value)
    if isinstance(value, numbers.Real | decimal.Decimal) and not math.isnan(value):
        return float(value)
    if isinstance(value, numbers.Real | decimal.Decimal) or type(value).__name__ == "NAType":
        raise ValueError(f"{_describe(place)} is missing ({value}); fill it first")
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [item if type(item) in (int, float) and item == item else as_json(item, (*place, index))
                for index, item in enumerate(value)]
    raise TypeError(f"{_describe(place)} has the type {type(value).__name__}, which cpc cannot take as data")


def _describe(place: Place) -> str:
    name, *indices = place
    return f"{name}[{', '.join(map(_label, indices))}]" if indices else str(name)


def _packed(array: Any, axes: list[Any]) -> dict[str, Any] | None:
    """Printing a million numbers takes a second, and their bytes a fiftieth of that."""
    # Taken one by one, a NaN is reported with its place.
    if not axes or array.size == 0 or array.dtype.kind not in "biuf" or (array != array).any():
        return None
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        array = array.astype(str)  # So that 0.1 stays 0.1, and does not become 0.10000000149.
    return {"axes": axes, "float64": array.astype("<f8").tobytes().hex()}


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


def _from_pandas(table: Any, place: Place) -> Any:
    # Entries with no labels match by position, so a sorted column must line up with the others again.
    for number, axis in enumerate(table.axes):
        if _is_unlabelled(axis):
            table = table.sort_index(axis=number)
    array = table.to_numpy()
    if all(axis.nlevels == 1 for axis in table.axes):
        axes = [len(axis) if _is_unlabelled(axis) else list(map(_label, axis)) for axis in table.axes]
        if packed := _packed(array, axes):
            return packed
    rows = array.tolist() if array.ndim == 1 else [row for _, row in table.iterrows()]
    return as_json(rows, place) if _is_unlabelled(table.index) else _from_items(zip(table.index, rows), place)
