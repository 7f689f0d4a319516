"""What the commands return. The fields are those of `cpc-sol --json`."""
import dataclasses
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


@dataclasses.dataclass(frozen=True)
class Check:
    """`status` is feasible or forbidden, or valid where there was no solution to check."""
    status: str
    objective: float | None
    cost: int | None
    lines: list[Charge]
    diagnostics: list[Diagnostic]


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
