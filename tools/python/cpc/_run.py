"""Runs the two tools, with no shell, and leaves no process or file behind."""
import contextlib
import dataclasses
import enum
import json
import os
import pathlib
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ._data import Missing, are_records, as_json
from ._errors import Diagnostic, ModelError, Note, SolverError, ToolError, from_json
from ._labels import is_moment, label
from ._pairing import require_one_order, require_order_kept
from ._tables import is_polars_frame, refuse_other_table

Path = os.PathLike[str]
Model = str | Path

BAD_INPUT, NO_SOLUTION, SOLVER_FAILED = 1, 3, 5


def find_tool(name: str) -> str:
    """On PATH, or else in the prefix that this package was installed in."""
    prefixes = pathlib.Path(__file__).resolve().parents[4:5]  # PREFIX/lib/python3/dist-packages/cpc
    found = shutil.which(name) or shutil.which(name, path=os.pathsep.join(str(each / "bin") for each in prefixes))
    if not found:
        raise ToolError(f"cannot find the program '{name}', which this package runs. Install the cpc .deb, or in a "
                        "checkout of cpc run tools/scripts/build.sh and 'sudo cmake --install build'; or put "
                        "build/bin on PATH")
    return found


@dataclasses.dataclass(frozen=True)
class Output:
    text: str
    diagnostics: list[Diagnostic]


class Job:
    """The arguments of one run, and a folder for the files that they name."""

    def __init__(self, folder: str) -> None:
        self.folder = pathlib.Path(folder)
        self.arguments = ["--diagnostics=json"]
        self.missing: list[Missing] = []
        self.values: dict[str, Any] = {}

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return str(self.folder / name)

    def write_json(self, name: str, value: Any) -> str:
        return self.write(name, json.dumps(value, default=self.missing.append))

    def add_file(self, path: Path | str) -> None:
        name = os.fspath(path)
        self.arguments.append(os.path.join(".", name) if name.startswith("-") else name)

    def add_model(self, model: Model) -> None:
        if isinstance(model, str) and "\n" not in model and os.path.isfile(model):
            raise TypeError(f"a str is a model's text; for the file, pass pathlib.Path({model!r})")
        self.add_file(self.write("model.cp", model) if isinstance(model, str) else model)

    def add_data(self, data: Any) -> None:
        if isinstance(data, str | os.PathLike):
            self.arguments.append(f"--data={os.path.join('.', data)}")
        elif are_records(data):
            self.add_data(self.write_json(f"data{len(self.arguments)}.json", as_json(data, ("data",))))
        elif is_polars_frame(data):
            self._add_values({column.name: column for column in data.get_columns()})
        elif isinstance(data, Sequence):
            for part in data:
                self.add_data(part)
        elif hasattr(type(data), "items"):
            self._add_values({label(name): value for name, value in data.items()})
        elif data is not None:
            refuse_other_table(data, "data")
            raise TypeError(f"data has the type {type(data).__name__}; give a dict by name")

    def _add_values(self, data: dict[str, Any]) -> None:
        self.values |= data
        require_one_order(self.values)
        values = {}
        for name, value in data.items():
            if isinstance(value, os.PathLike):
                self.arguments.append(f"--data={name}={os.fspath(value)}")
            else:
                values[name] = as_json(value, (name,))
        self.add_data(self.write_json(f"data{len(self.arguments)}.json", values))

    def add_definitions(self, define: Mapping[str, Any]) -> None:
        for name, value in define.items():
            if hasattr(value, "dtype") or isinstance(value, enum.Enum) or is_moment(value):
                value = as_json(value, (name,))
            if isinstance(value, Missing):
                raise value
            if isinstance(value, str):
                value = '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
            self.arguments += ["-D", f"{name}={int(value) if isinstance(value, bool) else value}"]

    def run(self, tool: str) -> Output:
        """Raises unless the tool has an answer, which may be that there is no solution."""
        process = subprocess.Popen([find_tool(tool), *self.arguments], stdin=subprocess.DEVNULL,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", errors="replace",
                                   env=os.environ | {"TMPDIR": str(self.folder)})
        with process:
            try:
                text, messages = process.communicate()
            except BaseException:
                _stop(process)
                raise
        diagnostics, others = self._parse(messages)
        require_order_kept(self.values, diagnostics)
        if process.returncode == BAD_INPUT and diagnostics and not text:
            is_about_gap = any("has no value;" in each.message or "not a value of" in each.message
                               for each in diagnostics)
            raise self.missing[0] if self.missing and is_about_gap else ModelError(diagnostics)
        if process.returncode != 0 and not (text and process.returncode in (BAD_INPUT, NO_SOLUTION)):
            message = "\n".join([*map(str, diagnostics), *others]) or f"{tool} ended with {process.returncode}"
            if process.returncode != SOLVER_FAILED:
                raise ToolError(message)
            error = SolverError(message)
            error.output = text
            raise error
        return Output(self._without_folder(text), diagnostics)

    def _without_folder(self, text: str) -> str:
        return text.replace(json.dumps(f"{self.folder}{os.sep}", ensure_ascii=False)[1:-1], "")

    def _parse(self, messages: str) -> tuple[list[Diagnostic], list[str]]:
        """The solver's own standard error is among the lines."""
        diagnostics, others = [], []
        for line in self._without_folder(messages).split("\n"):
            if line.startswith('{"severity":'):
                fields = json.loads(line)
                notes = tuple(from_json(Note, note) for note in fields["notes"])
                diagnostics.append(from_json(Diagnostic, fields, notes=notes))
            elif line:
                others.append(line)
        return diagnostics, others


def _stop(process: "subprocess.Popen[str]") -> None:
    """cpc-sol stops its solver when it is asked to end."""
    process.terminate()
    try:
        process.communicate(timeout=5)
    except BaseException:
        process.kill()
        process.wait()


@contextlib.contextmanager
def job_for(model: Model, data: Any, define: Mapping[str, Any] | None,
            libraries: Sequence[Path | str]) -> Iterator[Job]:
    with tempfile.TemporaryDirectory(prefix="cpc-") as folder:
        job = Job(folder)
        job.add_model(model)
        job.add_data(data)
        job.add_definitions(define or {})
        job.arguments += [f"--lib={os.fspath(library)}" for library in libraries]
        yield job
