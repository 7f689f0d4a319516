"""The text of a label, which is what joins one piece of data to another."""
import datetime
import enum
from typing import Any


def label(key: Any) -> str:
    if type(key) in (str, int):
        return str(key)
    if isinstance(key, enum.Enum):
        return label(key.value)
    return _spell_moment(key) if is_moment(key) else str(key)


def is_moment(value: Any) -> bool:
    """A date or a time, or the NaT that stands for a missing one."""
    return isinstance(value, datetime.date | datetime.time) or type(value).__name__ in ("datetime64", "Period")


def _spell_moment(moment: Any) -> str:
    """As cpc spells a cell of a workbook. A fraction of a second stays, so that no two labels become one."""
    text = str(moment).replace(" ", "T")
    if text == "NaT":
        raise ValueError("a date that is a label is missing (NaT); fill it first, or drop its entry")
    if getattr(moment, "tzinfo", None) is not None:
        raise ValueError(f"{moment} has a time zone, and cpc's labels have none; convert it to the zone that you mean "
                         "and then remove that, as with tz_localize(None) or replace(tzinfo=None)")
    if type(moment).__name__ == "datetime64":  # It prints only down to its unit.
        text += "0000-01-01T00:00"[len(text):]
    whole, _, fraction = text.partition(".")
    if fraction.strip("0"):
        return f"{whole}.{fraction.rstrip('0')}"
    return (whole.removesuffix(":00") if whole.count(":") == 2 else whole).removesuffix("T00:00")
