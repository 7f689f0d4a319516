"""Tells the tables of pandas, polars and xarray apart. They are known by their methods, and never imported."""
from typing import Any


def _has(value: Any, *names: str) -> bool:
    # A table also gives its columns as attributes, and a lazy one would start to work.
    return all(hasattr(type(value), name) for name in names)


def is_pandas(value: Any) -> bool:
    """A Series or a frame."""
    return _has(value, "to_numpy", "axes")


def is_polars_frame(value: Any) -> bool:
    return _has(value, "get_columns", "iter_rows")


def is_polars_series(value: Any) -> bool:
    return _has(value, "to_list", "null_count", "cast")


def is_xarray(value: Any) -> bool:
    """A DataArray. One that is a coordinate is just a list of labels."""
    return _has(value, "to_numpy", "dims", "indexes") and not (value.dims == (value.name,)
                                                               and value.name in value.indexes)


def refuse_other_table(value: Any, name: str) -> None:
    """Iterating over one would give its columns, or their names."""
    for sign, advice in (("collect", "call its collect() first"), ("data_vars", "give one of its arrays"),
                         ("to_pandas", "call its to_pandas() first"), ("columns", "convert it to a pandas frame")):
        if _has(value, sign):
            raise TypeError(f"{name} has the type {type(value).__name__}, which cpc cannot take as data; {advice}")


def is_unlabelled(axis: Any) -> bool:
    """True for the index that pandas gives by default, 0 to n - 1, in any order."""
    return axis.dtype.kind in "iu" and sorted(axis) == list(range(len(axis)))


def labelled_axes(table: Any) -> list[Any]:
    """For each axis of a pandas table or a DataArray, its pandas index, or None if it has no labels."""
    if is_pandas(table):
        return [None if is_unlabelled(axis) else axis for axis in table.axes]
    return [table.indexes.get(dimension) for dimension in table.dims]
