"""Solve weighted constraint models with cpc and toulbar2.

    result = cpc.solve(Path("warehouse.cp"), data={"supply": frame}, time_limit=60)
    result.status, result.objective, result["server"]

A str is a model's text, and a path is a file. docs/python.md is the manual.
"""
from ._commands import check, compile, explain, solutions, solve
from ._errors import Diagnostic, Error, ModelError, Note, SolverError, ToolError
from ._results import Cause, Charge, Check, Explanation, Result
from ._version import VERSION

__version__ = VERSION
__all__ = ["Cause", "Charge", "Check", "Diagnostic", "Error", "Explanation", "ModelError", "Note", "Result",
           "SolverError", "ToolError", "check", "compile", "explain", "solutions", "solve"]
