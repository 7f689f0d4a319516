"""A column's entries go where its index says, and a list's stay in order. Made from one sorted frame, they part."""
import os
from collections.abc import Iterator, KeysView, Mapping, Set, Sized
from typing import Any

from ._errors import Diagnostic
from ._tables import is_pandas, is_unlabelled, is_xarray


class _Unpaired(ValueError):
    def __init__(self, table: str, other: str) -> None:
        super().__init__(f"the rows of {table} are not in the order of their index, and {other} has no index, so cpc "
                         f"cannot tell which rows belong together; give {table}.sort_index() or "
                         f"{table}.reset_index(drop=True), whichever has the order of {other}")


def _is_plain_list(value: Any) -> bool:
    if is_pandas(value):
        return is_unlabelled(value.index) and value.index.is_monotonic_increasing
    has_labels = is_xarray(value) or isinstance(value, Mapping | str | os.PathLike)
    is_ordered = not isinstance(value, Set) or isinstance(value, KeysView)
    return not has_labels and is_ordered and bool(getattr(value, "shape", True)) and isinstance(value, Sized)


def _suspects(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each table whose integer index is out of order, with each plain list of its length."""
    for name, table in data.items():
        if is_pandas(table) and table.index.dtype.kind in "iu" and not table.index.is_monotonic_increasing:
            yield from ((name, other) for other, value in data.items()
                        if _is_plain_list(value) and len(value) == len(table))


def require_one_order(data: Mapping[str, Any]) -> None:
    """An index of 0 to n - 1 is always put back in its order."""
    for name, other in _suspects(data):
        if is_unlabelled(data[name].index) and not is_pandas(data[other]):
            raise _Unpaired(name, other)


def require_order_kept(data: Mapping[str, Any], diagnostics: list[Diagnostic]) -> None:
    """Whether any other is depends on the model, so cpc tells."""
    for name, other in _suspects(data):
        if any(each.message.startswith(f"'{other}' has no labels") for each in diagnostics):
            raise _Unpaired(name, other)
