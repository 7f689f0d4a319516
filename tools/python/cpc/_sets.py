"""The members that a model's index sets will have, where the model or the data spells them out."""
import functools
import os
from collections.abc import Iterable, KeysView, Mapping, Sequence, Set, Sized
from typing import Any

from ._declarations import Array, Declarations, members_in, read_declarations
from ._labels import is_integer, label
from ._tables import is_pandas, is_polars_frame, is_xarray, labelled_axes

_MAX_MEMBERS = 10**6


def is_plain_list(value: Any) -> bool:
    """True if it has an order and no labels."""
    if is_pandas(value) or is_xarray(value) or is_polars_frame(value) or isinstance(value, Mapping | str | os.PathLike):
        return False
    is_ordered = not isinstance(value, Set) or isinstance(value, KeysView)
    return is_ordered and bool(getattr(value, "shape", True)) and isinstance(value, Sized)


def _integers(first: int, last: int) -> list[str] | None:
    return list(map(str, range(first, last + 1))) if last - first < _MAX_MEMBERS else None


class Sets:
    """`data` has the values by name. The model is read only if a question needs it."""

    def __init__(self, model: str | os.PathLike[str], data: Mapping[str, Any], define: Mapping[str, Any]) -> None:
        self.model = model
        self.data = data
        self.define = define

    @functools.cached_property
    def declarations(self) -> Declarations | None:
        return read_declarations(self.model)

    @property
    def arrays(self) -> Sequence[Array]:
        return self.declarations.arrays if self.declarations else ()

    def array_called(self, name: str) -> Array | None:
        return next((array for array in self.arrays if name in (array.name, array.key)), None)

    def arrays_in(self, name: str, headers: Iterable[Any]) -> list[Array]:
        """Those that the value called `name` gives: its own, or else, as records, those that its headers name."""
        if own := self.array_called(name):
            return [own]
        return [array for array in self.arrays if not {array.name, array.key} & self.data.keys()
                and any(array.is_called(label(header)) for header in headers)]

    def text_of(self, name: str) -> str:
        """What a set or a number stands for, if it is a constant."""
        seen = set()
        while name not in seen:
            seen.add(name)
            given = self.define.get(name, self.data.get(name))
            if hasattr(given, "__index__") and not getattr(given, "shape", ()):
                return str(given)
            name = self.declarations.constants.get(name, name) if self.declarations else name
        return name

    def is_declared(self, name: str) -> bool:
        """False if it takes its members from the first array that it indexes."""
        return not self.text_of(name).isidentifier() or name in self.data

    def members(self, name: str, without: str | None = None) -> list[str] | None:
        """In their order, or None if they are not known. The value called `without` has no say."""
        text = self.text_of(name)
        if text.startswith("{") and text.endswith("}"):
            return members_in(text)
        if ".." in text:
            first, last = map(self.text_of, text.split("..", 1))
            return _integers(int(first), int(last)) if is_integer(first) and is_integer(last) else None
        if (given := self.data.get(text)) is not None:
            if is_pandas(given) and given.ndim == 1:
                return list(map(label, given.sort_index() if labelled_axes(given)[0] is None else given))
            if is_plain_list(given):
                return list(map(label, given.to_numpy() if hasattr(given, "coords") else given))
            return sorted(map(label, given), key=_as_sorted) if isinstance(given, Set) else None
        for array in self.arrays:
            if text in array.sets and without not in (array.name, array.key):
                return self._members_from(array, array.sets.index(text))
        return None

    def _members_from(self, array: Array, axis: int) -> list[str] | None:
        value = self.data.get(array.key, self.data.get(array.name))
        if is_pandas(value) or is_xarray(value):
            # The index of a long frame says nothing.
            if value.ndim != len(array.sets) or (keys := labelled_axes(value)[axis]) is None:
                return _integers(1, len(value)) if value.ndim == len(array.sets) == 1 else None
        elif isinstance(value, Mapping) and len(array.sets) == 1:
            keys = value
        else:
            return None
        labels = list(map(label, keys))
        return sorted(labels, key=int) if array.has_default and all(map(is_integer, labels)) else labels


def _as_sorted(text: str) -> tuple[bool, int, str]:
    return (False, int(text), "") if is_integer(text) else (True, 0, text)
