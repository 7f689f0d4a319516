"""Tells the row numbers that a filter leaves in a frame's index from labels that are integers.

The frame alone does not show which it has. They are row numbers if its columns hold all the keys of the array that it
gives. The signs of that are those by which cpc tells records from a matrix.
"""
import numbers
import re
from typing import Any

from ._declarations import Array
from ._labels import is_integer, label
from ._sets import Sets
from ._tables import is_pandas, is_unlabelled


def without_row_numbers(name: str, value: Any, sets: Sets) -> Any:
    if not is_pandas(value) or value.ndim != 2 or value.columns.nlevels > 1:
        return value
    # Numbers and dates head the columns of a matrix, and are no names of fields.
    if not _may_be_row_numbers(value.index) or not any(
            isinstance(header, str) and not is_integer(header) for header in value.columns):
        return value
    return value.reset_index(drop=True) if _Frame(name, value, sets).has_row_numbers() else value


def _may_be_row_numbers(index: Any) -> bool:
    return index.dtype.kind in "iu" and index.name is None and not is_unlabelled(index) and index.min() >= 0


def _is_text(cell: Any) -> bool:
    """To cpc, a text that spells a number is that number."""
    if isinstance(cell, numbers.Number) or cell is None or type(cell).__name__ == "NAType" or _is_list(cell):
        return False
    try:
        float(label(cell).removesuffix("%"))
    except ValueError:
        return True
    return False


def _is_list(cell: Any) -> bool:
    return hasattr(cell, "__len__") and not isinstance(cell, str)


class _Column:
    def __init__(self, header: Any, cells: Any) -> None:
        self.header = label(header)
        self.cells = cells
        present = cells.dropna()
        self.first = present.iloc[:1].tolist()[0] if len(present) else None
        self.is_text = _is_text(self.first)

    def labels(self) -> list[str]:
        # A column that once had a NaN holds its integers as floats.
        return [str(int(cell)) if isinstance(cell, float) and cell.is_integer() else label(cell)
                for cell in self.cells.dropna().tolist()]

    def holds_integers(self) -> bool:
        return not self.cells.isna().any() and all(map(is_integer, self.labels()))

    def is_distinct(self) -> bool:
        return len(set(self.labels())) == len(self.cells)

    def names_an_axis(self, array: Array) -> bool:
        return any(array.is_axis_called(axis, self.header) for axis in range(len(array.sets)))


class _Frame:
    def __init__(self, name: str, frame: Any, sets: Sets) -> None:
        self.name = name
        self.sets = sets
        self.arrays = sets.arrays_in(name, frame.columns)
        self.rows = list(map(label, frame.index))
        self.has_repeats = len(set(self.rows)) < len(self.rows)
        self.columns = [_Column(header, frame.iloc[:, number]) for number, header in enumerate(frame.columns)]

    def has_row_numbers(self) -> bool:
        if self.sets.declarations is None:
            raise self._doubt()
        if not self.holds_keys():
            return False
        if self.has_repeats or not any(self._is_joined_to(*each) for each in self.sets.data.items()):
            return True
        # The index must stay for that join, and would pass for the integers of a key column.
        if any(column.is_text for column in self.columns):
            return False
        raise self._doubt()

    def holds_keys(self) -> bool:
        return any(map(self._holds_keys_of, self.arrays))

    def _is_joined_to(self, other: str, table: Any) -> bool:
        """True if `table` has only the same row numbers to say which entries belong together."""
        if other == self.name or not is_pandas(table) or not _may_be_row_numbers(table.index) \
                or not set(map(label, table.index)) <= set(self.rows):
            return False
        own = {array.sets[0] for array in self.arrays if len(array.sets) == 1}
        arrays = self.sets.arrays_in(other, table.columns if table.ndim == 2 else ())
        return any(array.sets[0] in own for array in arrays) \
            and (table.ndim == 1 or not _Frame(other, table, self.sets).holds_keys())

    def _doubt(self) -> ValueError:
        return ValueError(f"cpc cannot tell whether the index of {self.name} holds labels or only row numbers; give "
                          f"{self.name}.reset_index(drop=True) if its columns hold the keys, or "
                          f"{self.name}.rename_axis(\"id\") if its index does")

    def _are_members(self, labels: list[str], axis: str) -> bool | None:
        """None if the set is not known."""
        members = self.sets.members(axis, without=self.name)
        return None if members is None else set(map(str.lower, labels)) <= set(map(str.lower, members))

    def _holds_keys_of(self, array: Array) -> bool:
        own = next((column for column in self.columns if array.is_called(column.header)), None)
        others = [column for column in self.columns if column is not (own or self.columns[-1])]
        if len(array.sets) == 1 or (own and _is_list(own.first) and not array.has_default):
            return self._has_key_column(array, others)
        if len(others) < len(array.sets):
            return False
        return array.key != self.name or self._is_long(array, others, own is not None)

    def _has_key_column(self, array: Array, others: list[_Column]) -> bool:
        axis = array.sets[0]
        spare = [column for column in others if not any(each.is_called(column.header) for each in self.sets.arrays)]
        rows_fit = self._are_members(self.rows, axis)
        if rows_fit is None and self.sets.text_of(axis).startswith("1.."):
            rows_fit = sorted(map(int, self.rows)) == list(range(1, len(self.rows) + 1))
        if any(column.names_an_axis(array) or re.search(r"(^|[_ ])id$", column.header.lower()) for column in spare):
            return True
        # With a default, cpc takes a first column of integers for the keys, whatever it is called.
        if array.has_default and self.columns[0] in spare and spare[0].holds_integers() and spare[0].is_distinct() \
                and self._are_members(spare[0].labels(), axis) is not False:
            if rows_fit is not False and not self.has_repeats and (len(spare) > 1 or self._rows_fill(axis)):
                raise self._doubt()
            return True
        if rows_fit and not self.has_repeats:
            return False
        return any(column.is_distinct() and (column.is_text or self._are_members(column.labels(), axis))
                   for column in others if column in spare or (column.is_text and column is self.columns[0]))

    def _rows_fill(self, axis: str) -> bool:
        return set(self.rows) == set(self.sets.members(axis, without=self.name) or ())

    def _is_long(self, array: Array, others: list[_Column], has_own: bool) -> bool:
        rank = len(array.sets)
        if self._are_members([column.header for column in self.columns], array.sets[-1]):
            return False
        named = sum(column.names_an_axis(array) for column in self.columns)
        is_mixed = len({column.is_text for column in self.columns if column.first is not None}) > 1
        keys = [column for column in others if column.is_text or column.holds_integers()]
        if is_mixed or named >= rank or (has_own and (named > 0 or array.has_default) and len(keys) >= rank):
            return True
        if not (has_own or array.has_default) or len(others) > rank or _is_list(self.columns[-1].first) \
                or not all(column.holds_integers() for column in self.columns[:rank]):
            return False
        # Each row is some integers and a value, which a narrow matrix may also be.
        if named > 0 or not self._could_be_wide(array):
            return True
        for column, axis in zip(self.columns, array.sets):
            # A few strangers may as well be mistakes in a long frame.
            if self._are_members(column.labels(), axis) is False and (self._rows_fill(array.sets[0]) or set(
                    column.labels()).isdisjoint(self.sets.members(axis, without=self.name) or ())):
                return False
        raise self._doubt()

    def _could_be_wide(self, array: Array) -> bool:
        if len(array.sets) > 2 or self.has_repeats or self._are_members(self.rows, array.sets[0]) is False:
            return False
        if array.sets[0] == array.sets[1]:
            return False
        # Headers that are not members can only stand for a set of as many integers, in order.
        members = self.sets.members(array.sets[1], without=self.name)
        return members is None or (len(members) == len(self.columns) and all(map(is_integer, members)))
