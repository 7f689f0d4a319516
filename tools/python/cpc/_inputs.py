"""Splits `data` into its parts, and settles what a table's index means beside the model and the other values."""
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ._data import are_records
from ._labels import label
from ._pairing import require_one_order
from ._row_numbers import without_row_numbers
from ._sets import Sets
from ._tables import is_polars_frame, is_xarray, refuse_other_table


def prepared(data: Any, model: str | os.PathLike[str], define: Mapping[str, Any]) -> list[Any]:
    """Each part is a path, records, or a dict by name."""
    parts = list(_parts(data))
    named = [part for part in parts if isinstance(part, dict)]
    values: dict[str, Any] = {}
    sets = Sets(model, values, define)
    for part in named:
        values |= part
    for step in _in_order_of_sets, without_row_numbers:
        for part in named:
            part |= {name: step(name, value, sets) for name, value in part.items()}
            values |= part
    require_one_order(sets)
    return parts


def _parts(data: Any) -> Iterator[Any]:
    if isinstance(data, str | os.PathLike) or are_records(data):
        yield data
    elif is_polars_frame(data):
        yield {column.name: column for column in data.get_columns()}
    elif isinstance(data, Sequence):
        for part in data:
            yield from _parts(part)
    elif hasattr(type(data), "items"):
        yield {label(name): value for name, value in data.items()}
    elif data is not None:
        refuse_other_table(data, "data")
        raise TypeError(f"data has the type {type(data).__name__}; give a dict by name")


def _in_order_of_sets(name: str, value: Any, sets: Sets) -> Any:
    """The dimensions of a DataArray have names, so their order is not meant to matter."""
    if not is_xarray(value) or value.ndim < 2 or not (array := sets.array_called(name)):
        return value
    order = [[dimension for dimension in value.dims if array.is_axis_called(axis, str(dimension))]
             for axis in range(len(array.sets))]
    dimensions = [found[0] for found in order if len(found) == 1]
    return value.transpose(*dimensions) if len(set(dimensions)) == len(order) == value.ndim else value
