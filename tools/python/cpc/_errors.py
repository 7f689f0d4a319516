"""Diagnostics, and the exceptions that carry them."""
import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._results import Result


@dataclasses.dataclass(frozen=True)
class Note:
    """Another place that explains a diagnostic."""
    message: str
    file: str | None
    line: int | None
    column: int | None


@dataclasses.dataclass(frozen=True)
class Diagnostic:
    """One message of the tools. `text` is all of it, as a terminal shows it."""
    severity: str
    message: str
    file: str | None
    line: int | None
    column: int | None
    suggestion: str | None
    notes: tuple[Note, ...]
    text: str
    sheet: str | None = None

    def __str__(self) -> str:
        return self.text.rstrip("\n")


def from_json(kind: type, fields: dict[str, Any], **others: Any) -> Any:
    """A dataclass from a JSON object, which a later release may give more fields."""
    return kind(**{field.name: fields.get(field.name) for field in dataclasses.fields(kind)} | others)


class Error(Exception):
    """The base of this package's exceptions."""


class ToolError(Error):
    """cpc, cpc-sol or toulbar2 is missing, or failed."""


class SolverError(ToolError):
    """toulbar2 is missing, or failed. If `solve` had a solution by then, `result` is the best."""
    output = ""
    result: "Result | None" = None


class ModelError(Error):
    """The model or its data is wrong."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = list(diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))
