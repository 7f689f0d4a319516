"""What the commands return. The fields are those of `cpc-sol --json`."""
import dataclasses
import importlib
from typing import Any

from ._errors import Diagnostic


@dataclasses.dataclass(frozen=True)
class Result:
    """`status` is optimal, feasible, infeasible or unknown. `result[name]` is a variable or a named expression."""
    status: str
    objective: float | None
    cost: int | None
    bound: float | None
    values: dict[str, Any]
    expressions: dict[str, Any]
    diagnostics: list[Diagnostic]
    objectives: list[float] = dataclasses.field(default_factory=list)
    indices: dict[str, list[list[Any]]] = dataclasses.field(default_factory=dict)
    bound_source: str | None = None

    def frame(self, name: str) -> Any:
        """An array with its labels: a pandas frame if it has two indices, and else a Series."""
        pandas = importlib.import_module("pandas")
        axes: list[list[Any]] = []
        entries = [self[name]]
        while entries and isinstance(first := entries[0], list | dict):
            axes.append(list(first) if isinstance(first, dict) else list(range(1, len(first) + 1)))
            entries = [item for level in entries for item in (level.values() if isinstance(level, dict) else level)]
        if not axes:
            raise TypeError(f"{name} is not an array; take result[{name!r}]")
        axes = self.indices.get(name, axes)
        if len(axes) == 2:
            width = len(axes[1])
            return pandas.DataFrame([entries[row * width:(row + 1) * width] for row in range(len(axes[0]))], *axes)
        return pandas.Series(entries, axes[0] if len(axes) == 1 else pandas.MultiIndex.from_product(axes), name=name)

    def __getitem__(self, name: str) -> Any:
        if self.status in ("infeasible", "unknown"):
            raise KeyError(f"{name}: there is no solution; the status is {self.status}")
        return self.expressions[name] if name in self.expressions else self.values[name]

    def __contains__(self, name: object) -> bool:
        return name in self.values or name in self.expressions


@dataclasses.dataclass(frozen=True)
class Charge:
    """What one line, or one binding of it, costs. The cost is None if it is violated."""
    file: str
    line: int
    bindings: dict[str, Any]
    cost: int | None
    objective: float | None
    values: dict[str, Any]
    priority: int = 1


@dataclasses.dataclass(frozen=True)
class Check:
    """`status` is feasible or forbidden, or valid where there was no solution to check."""
    status: str
    objective: float | None
    cost: int | None
    lines: list[Charge]
    diagnostics: list[Diagnostic]
    objectives: list[float] = dataclasses.field(default_factory=list)


@dataclasses.dataclass(frozen=True)
class Cause:
    """`kind` is line, pin or ub. A `fixed` pin was never left out, because the model may need it to compile."""
    kind: str
    file: str
    line: int
    bindings: dict[str, Any]
    text: str
    fixed: bool = False


@dataclasses.dataclass(frozen=True)
class Explanation:
    """`status` is infeasible, feasible or unknown. Only the first has a conflict."""
    status: str
    conflict: list[Cause]
    minimal: bool
    diagnostics: list[Diagnostic]
