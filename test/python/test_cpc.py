"""The Python package, on the tools that PATH has."""
import enum
import itertools
import os
import pathlib
import random
import runpy
import signal
import subprocess
import sys
import time
import warnings
from xml.etree import ElementTree

import pytest

import cpc

COOKBOOK = pathlib.Path(__file__).parents[2] / "docs/cookbook"
PICK = "p decimals=2\ndata w[I]\nx I\nmaximize w[x]\n"
CELL = "p decimals=2\ndata d[A, B]\nx A\ny B\nmaximize d[x, y]\n"
# Pigeons in holes, said so that the solver takes ages to prove its best solution.
ENDLESS = "p\nx[1..30] 1..14\nminimize count(x[i] == x[j] for i, j in 1..30 if i < j)\n"


def test_solves_a_file_with_a_data_file():
    result = cpc.solve(COOKBOOK / "assignment.cp", data=COOKBOOK / "price.csv")
    assert (result.status, result.objective, result.cost) == ("optimal", 66.25, 6625)
    assert result["doer"] == {"paint": "Cleo", "wire": "Ben", "plumb": "Dev"}
    assert cpc.solve(COOKBOOK / "assignment.cp", data={"price": COOKBOOK / "price.csv"}).objective == 66.25


@pytest.mark.parametrize("w, best", [([1, 2.5, 2], 2), ((3, True), 1), (range(4), 4), ({10: 1, 30: 7}, 30),
                                     ({'a "b"\n#é–': 9, "c": 1}, 'a "b"\n#é–')])
def test_takes_plain_values(w, best):
    assert cpc.solve(PICK, {"w": w})["x"] == best


def test_takes_tuples_as_keys_and_sets_as_entries():
    assert cpc.solve(CELL, {"d": {("a", "u"): 1, ("a", "v"): 4, ("b", "u"): 3, ("b", "v"): 2}})["y"] == "v"
    assert cpc.solve("p\ndata s[1..2]\nx s[2]\nminimize x\n", {"s": [set(), {7, 5}]})["x"] == 5


def test_takes_numpy_arrays():
    numpy = pytest.importorskip("numpy")
    assert cpc.solve(CELL, {"d": numpy.array([[1, 9, 3], [4, 5, 6]]).T}).values == {"x": 2, "y": 1}
    assert cpc.solve("p decimals=9\ndata w[I], k\nminimize k * w[1]\n",
                     {"w": numpy.float32([0.1]), "k": numpy.int64(3)}).objective == 0.3
    with pytest.raises(ValueError, match=r"d\[1, 0\] is missing"):
        cpc.solve(CELL, {"d": numpy.array([[1, 2], [numpy.nan, 3]])})


def test_names_a_missing_entry_of_a_frame():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"tea": [1, 2], "rice": [3, None]}, index=["Bonn", "Lyon"])
    for table in frame, frame.astype("Int64"):
        with pytest.raises(ValueError, match=r"d\[Lyon, rice\] is missing"):
            cpc.solve(CELL, {"d": table})
    with pytest.raises(ValueError, match=r"w\[tea\] is missing"):
        cpc.solve(PICK, {"w": {"rice": 1, "tea": float("nan")}})


def test_takes_pandas_tables_with_their_labels():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"u": [1, 3], "v": [4.25, 2]}, index=["Lyon", "Paris"])
    for d in frame, frame.stack(), frame.astype(object):
        assert cpc.solve(CELL, {"d": d}).values == {"x": "Lyon", "y": "v"}
    assert cpc.solve(PICK, {"w": pandas.Series([1, 5])})["x"] == 2
    assert cpc.solve(PICK, frame.rename(columns={"u": "w"}))["x"] == "Paris"


def test_columns_of_one_frame_line_up_in_any_order():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"a": [3, 1, 9], "b": [0, 10, 10]})
    model = "p\ndata a[I], b[I]\nx I\nminimize a[x] + b[x]\n"
    for a in frame.a, frame.a.sort_values(), frame.a[::-1], frame.a.astype(object)[::-1]:
        result = cpc.solve(model, {"a": a, "b": frame.b})
        assert (result.objective, result["x"]) == (3, 1)


def test_warns_only_when_solutions_may_be_missing():
    with pytest.warns(RuntimeWarning, match="stopped early"):
        cpc.solutions("p\nx[1..30] 1..9\nfor i in 1..29: hard(x[i] != x[i + 1])\n", time_limit=0.000001)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(list(cpc.solutions("p\nx 1..3\nhard(x > 1)\n"))) == 2
        assert len(list(cpc.solutions("p\nx 1..3\nhard(x > 1)\n", limit=1))) == 1
        assert len(list(cpc.solutions("p\nx 1..3\nhard(x > 1)\n", limit=5))) == 2
        assert not list(cpc.solutions("p\nx 1..3\nhard(x > 3)\n"))


def test_an_enum_stands_for_its_value():
    colour = enum.Enum("Colour", {"R": "red", "G": "green"}, type=str)
    assert cpc.solve(PICK, {"w": {colour.R: 1, colour.G: 5}})["x"] == "green"


def test_quotes_the_only_line_of_a_failed_solver(tmp_path):
    solver = tmp_path / "solver"
    solver.write_text("#!/bin/sh\necho out of luck\nexit 1\n")
    solver.chmod(0o755)
    with pytest.raises(cpc.SolverError, match="out of luck") as caught:
        cpc.solve("p\nx 1..3\nx\n", solver=solver)
    assert caught.value.result["x"] == 1


def test_the_local_search_repeats_itself_and_takes_a_start():
    model = "p\nx[1..30] 1..30\nhard(alldiff(x))\nminimize sum(x[i] * x[i % 30 + 1] for i in 1..30)\n"
    first = cpc.solve(model, search="local", seed=3, work_limit=5, solver="no-such-solver")
    assert first.status == "feasible"
    assert cpc.solve(model, search="local", seed=3, work_limit=5).values == first.values
    assert cpc.solve(model, search="local", work_limit=0.001, start=first).objective <= first.objective
    assert cpc.solve(model, search="local", work_limit=1, start={"x": [1] * 30}).status == "feasible"


def test_refuses_masked_entries():
    numpy = pytest.importorskip("numpy")
    with pytest.raises(ValueError, match="masked"):
        cpc.solve(PICK, {"w": numpy.ma.array([3, 1], mask=[0, 1])})
    assert cpc.solve(PICK, {"w": numpy.ma.array([1, 5])})["x"] == 2


def test_a_bad_model_raises_with_its_diagnostics():
    with pytest.raises(cpc.ModelError) as caught:
        cpc.solve("p\nqueen 1..3\nhard(quen > 1)\n")
    [error] = caught.value.diagnostics
    assert (error.file, error.line, error.column, error.suggestion) == ("model.cp", 3, 6, "did you mean 'queen'?")


def test_infeasibility_is_a_status_and_can_be_explained():
    model = "p\nx[1..3] 1..3\nfor i in 1..2: hard(x[i] < x[i + 1])\n"
    assert cpc.solve(model, define={"x[2]": 3}).status == "infeasible"
    explanation = cpc.explain(model, define={"x[2]": 3})
    assert explanation.minimal
    assert [(cause.kind, cause.bindings) for cause in explanation.conflict] == [("line", {"i": 2}), ("pin", {})]
    assert cpc.explain(model).status == "feasible"


def test_solutions_check_and_compile(tmp_path):
    model = "p\nx[0..1] 1..3\nhard(x[0] < x[1])\nx[1]\n"
    found = list(cpc.solutions(model))
    assert sorted(each["x"] for each in found) == [[1, 2], [1, 3], [2, 3]]
    assert [cpc.check(model, each).cost for each in found] == [each.cost for each in found]
    broken = cpc.check(model, {"x": [3, 1]})
    assert (broken.status, broken.lines[0].line, broken.lines[0].cost) == ("forbidden", 3, None)
    assert cpc.check(model).status == "valid"
    cpc.compile(model, output=tmp_path / "m.cfn")
    assert (tmp_path / "m.cfn").read_text() == cpc.compile(model, to="cfn") != cpc.compile(model)


def test_compile_can_keep_only_the_optimum():
    model = "p\nx[1..8] 0..9\nminimize max(x)\n"
    assert len(cpc.compile(model, optimum_only=True)) < len(cpc.compile(model))


def test_a_time_limit_gives_the_best_so_far_and_a_bound():
    result = cpc.solve(ENDLESS, time_limit=1)
    assert result.status == "feasible"
    assert 0 <= result.bound <= 18 <= result.objective
    assert result.bound_source in ("structure", "compiler", "toulbar2")


def test_missing_tools_say_how_to_install_them(monkeypatch):
    with pytest.raises(cpc.SolverError, match="install toulbar2"):
        cpc.solve("p\nx 0 1\n", solver="no-such-solver")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(cpc.ToolError, match="cmake --install"):
        cpc.solve("p\nx 0 1\n")


def test_an_interrupt_leaves_no_process_or_file(tmp_path):
    def commands():
        return subprocess.run(["pgrep", "-af", str(tmp_path)], capture_output=True, text=True).stdout

    python = subprocess.Popen([sys.executable, "-c", f"import cpc; cpc.solve({ENDLESS!r})"], text=True,
                              stderr=subprocess.PIPE, env=os.environ | {"TMPDIR": str(tmp_path)},
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    while "toulbar2" not in commands() and python.poll() is None:
        time.sleep(0.02)
    python.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in python.communicate()[1]
    assert (commands(), list(tmp_path.iterdir())) == ("", [])


def random_line(rng):
    """Its text, and its cost as Python code, which is None where it forbids."""
    a, b, c, d = rng.sample("abcde", 4)
    condition = rng.choice([f"{a} < {b}", f"{a} != {b}", f"{a} + {b} + {c} + {d} == {rng.randrange(3, 14)}",
                            f"max({a}, {b}, {c}, {d}) < {rng.randrange(2, 5)}", f"{a} * {b} > {c} + 2"])
    return rng.choice([(f"hard({condition})", f"0 if {condition} else None")] * 3
                      + [(f"soft(2, {condition})", f"0 if {condition} else 2"),
                         (f"{a} {b} {c} -1 salldiff var -1", f"0 if len({{{a}, {b}, {c}}}) == 3 else None")])


@pytest.mark.parametrize("seed", range(40))
def test_a_conflict_fails_and_is_minimal(seed):
    rng = random.Random(seed)
    lines = [random_line(rng) for _ in range(rng.randrange(4, 11))]
    pins = {name: rng.randrange(5) for name in rng.sample("abcde", rng.randrange(3))}
    ub = rng.choice([None, 2, 3])
    model = f"p {ub or ''}\n" + "".join(f"{name} 0..4\n" for name in "abcde") + "\n".join(text for text, _ in lines)
    costs = {7 + number: compile(code, "", "eval") for number, (_, code) in enumerate(lines)}
    costs |= {f"{name}={value}": compile(f"0 if {name} == {value} else None", "", "eval")
              for name, value in pins.items()}

    def has_solution(causes):
        totals = ([eval(costs[cause], dict(zip("abcde", values))) for cause in causes - {"ub"}]
                  for values in itertools.product(range(5), repeat=5))
        return any(None not in each and ("ub" not in causes or sum(each) < ub) for each in totals)

    explanation = cpc.explain(model, define=pins)
    assert (explanation.status == "feasible") == has_solution(set(costs) | ({"ub"} if ub else set()))
    conflict = {{"line": cause.line, "pin": cause.text, "ub": "ub"}[cause.kind] for cause in explanation.conflict}
    if explanation.status != "feasible":
        assert explanation.minimal and not has_solution(conflict)
        assert all(has_solution(conflict - {cause}) for cause in conflict)


def test_lists_the_best_solutions():
    model = "p\nx[1..2] 0..2\nhard(sum(x) >= 1)\nminimize sum(x)\n"
    found = list(cpc.solutions(model, best=3))
    assert [(each.status, each.objective) for each in found] == [("optimal", 1), ("optimal", 1), ("feasible", 2)]
    assert sorted(each["x"] for each in cpc.solutions(model, best="ties")) == [[0, 1], [1, 0]]
    assert not list(cpc.solutions(model + "hard(sum(x) > 4)\n", best=2))


def test_gives_each_priority():
    model = "p\nx 0..3\ny 0..3\nhard(x + y <= 4)\nmaximize x\nthen maximize y\n"
    result = cpc.solve(model)
    assert (result.status, result.objective, result.objectives) == ("optimal", 3, [3, 1])
    check = cpc.check(model, {"x": 1, "y": 2})
    assert check.objectives == [1, 2]
    assert [(each.line, each.priority, each.objective) for each in check.lines] == [(5, 1, 1), (6, 2, 2)]
    assert [each.objectives for each in cpc.solutions(model, best=3)] == [[3, 1], [3, 0], [2, 2]]


def test_the_cookbook_draws_its_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = runpy.run_path(str(COOKBOOK / "draw.py"))
    script["draw_tour"](seconds=3)
    script["draw_schedule"](seconds=3)
    assert len(ElementTree.parse("tour.svg").findall("{*}circle")) == 100
    assert len(ElementTree.parse("schedule.svg").findall("{*}rect")) == 60
