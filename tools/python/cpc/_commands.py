"""One function for each thing that the tools do."""
import json
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ._data import as_json
from ._errors import Diagnostic, SolverError, from_json
from ._results import Cause, Charge, Check, Explanation, Result
from ._run import Job, Model, Path, job_for


def _search(job: Job, mode: Sequence[str], time_limit: float | None, solver: Path | str | None,
            solver_flags: Sequence[str]) -> tuple[dict[str, Any], list[Diagnostic]]:
    job.arguments += [*mode, "--json"]
    if time_limit is not None:
        job.arguments.append(f"--time-limit={time_limit}")
    if solver is not None:
        job.arguments.append(f"--solver={os.fspath(solver)}")
    job.arguments += ["--", *solver_flags]
    output = job.run("cpc-sol")
    # That there is no solution is an error to the tool, and here a status.
    return json.loads(output.text), [each for each in output.diagnostics if each.severity != "error"]


def _objectives(fields: dict[str, Any]) -> list[float]:
    first = fields.get("objective", fields.get("cost"))
    return list(fields.get("objectives", [] if first is None else [first]))


def _result(fields: dict[str, Any], status: str, diagnostics: list[Diagnostic]) -> Result:
    return Result(status, fields.get("objective", fields.get("cost")), fields.get("cost"), fields.get("bound"),
                  fields.get("values", {}), fields.get("expressions", {}), diagnostics, _objectives(fields),
                  fields.get("indices", {}), fields.get("bound_source"))


def _solution_file(job: Job, solution: Result | Mapping[str, Any] | Path) -> str:
    values = solution.values if isinstance(solution, Result) else solution
    if isinstance(values, os.PathLike):
        return os.fspath(values)
    return job.write_json("solution.json", as_json(values))


def solve(model: Model, data: Any = None, *, define: Mapping[str, Any] | None = None,
          libraries: Sequence[Path | str] = (), time_limit: float | None = None, solver: Path | str | None = None,
          solver_flags: Sequence[str] = (), search: str = "auto", seed: int | None = None,
          work_limit: float | None = None, start: Result | Mapping[str, Any] | Path | None = None) -> Result:
    """The best solution, or the best that `time_limit` seconds give."""
    with job_for(model, data, define, libraries) as job:
        given = {"search": search, "seed": seed, "work-limit": work_limit,
                 "start": None if start is None else _solution_file(job, start)}
        flags = [f"--{name}={value}" for name, value in given.items() if value is not None]
        try:
            fields, diagnostics = _search(job, ["--solve", *flags], time_limit, solver, solver_flags)
        except SolverError as error:
            if error.output:
                fields = json.loads(error.output)
                error.result = _result(fields, fields["status"], [])
            raise
    return _result(fields, fields["status"], diagnostics)


def solutions(model: Model, data: Any = None, *, define: Mapping[str, Any] | None = None,
              libraries: Sequence[Path | str] = (), limit: int | None = None, time_limit: float | None = None,
              solver: Path | str | None = None, solver_flags: Sequence[str] = (),
              best: int | str | None = None) -> Iterator[Result]:
    """Every solution, or up to `limit`. With `best`, that many of the best in order, or for "ties", all optimal ones.

    The search ends before the first is given.
    """
    with job_for(model, data, define, libraries) as job:
        if best is None:
            mode, flags = "--all", ["-a" if limit is None else f"-a={limit}", *solver_flags]
        else:
            mode, flags = f"--best={best}", list(solver_flags)
        fields, diagnostics = _search(job, ["--solve", mode], time_limit, solver, flags)
    found = fields["solutions"][:limit]
    if not fields["complete"] and (best is not None or limit is None or len(found) < limit):
        warnings.warn("the search stopped early, so there may be more solutions", RuntimeWarning, stacklevel=2)

    def status(each: dict[str, Any]) -> str:
        is_best = best is not None and _objectives(each) == _objectives(found[0]) and each["cost"] == found[0]["cost"]
        return str(fields["status"]) if is_best else "feasible"
    return (_result(each | {"indices": fields.get("indices", {})}, status(each), diagnostics) for each in found)


def explain(model: Model, data: Any = None, *, define: Mapping[str, Any] | None = None,
            libraries: Sequence[Path | str] = (), time_limit: float | None = None, solver: Path | str | None = None,
            solver_flags: Sequence[str] = ()) -> Explanation:
    """Why there is no solution: a few lines, pins and UB that cannot hold together."""
    with job_for(model, data, define, libraries) as job:
        fields, diagnostics = _search(job, ["--explain"], time_limit, solver, solver_flags)
    return Explanation(fields["status"], [from_json(Cause, each) for each in fields["conflict"]], fields["minimal"],
                       diagnostics)


def check(model: Model, solution: Result | Mapping[str, Any] | Path | None = None, data: Any = None, *,
          define: Mapping[str, Any] | None = None, libraries: Sequence[Path | str] = ()) -> Check:
    """What each line makes of `solution`. Without one, this only makes sure that the model compiles."""
    with job_for(model, data, define, libraries) as job:
        if solution is None:
            job.arguments += ["-O3", "--check"]
            return Check("valid", None, None, [], job.run("cpc").diagnostics)
        job.add_file(_solution_file(job, solution))
        job.arguments += ["--check", "--json"]
        output = job.run("cpc-sol")
    fields = json.loads(output.text)
    lines = [from_json(Charge, {"bindings": {}, "objective": each["cost"], "priority": 1} | each)
             for each in fields["lines"]]
    return Check(fields["status"], fields.get("objective", fields["cost"]), fields["cost"], lines, output.diagnostics,
                 _objectives(fields))


def compile(model: Model, data: Any = None, *, define: Mapping[str, Any] | None = None,
            libraries: Sequence[Path | str] = (), level: int = 3, to: str | None = None, target: str = "1.1",
            output: Path | str | None = None, optimum_only: bool = False) -> str:
    """The model as wcsp or cfn text. With `output`, it goes to that file, and the text is empty."""
    with job_for(model, data, define, libraries) as job:
        job.arguments += [f"-O{level}", f"--target={target}"]
        if optimum_only:
            job.arguments.append("--optimum-only")
        if to is not None:
            job.arguments.append(f"--to={to}")
        if output is not None:
            job.arguments.append(f"--output={os.fspath(output)}")
        return job.run("cpc").text
