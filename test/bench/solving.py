#!/usr/bin/env python3
"""Time compiling and solving at -O3 beside -O2, and print Markdown tables."""
import argparse
import itertools
import os
import pathlib
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time

from timing import Command, median_seconds, milliseconds, print_table

ROOT = pathlib.Path(__file__).resolve().parents[2]
TIME_LIMIT = 5


class Bench:
    def __init__(self, args, scratch):
        self.args, self.scratch = args, scratch

    def solve(self, model, level, seed):
        """The seconds to compile and solve, and the result; None past the time limit."""
        output = self.scratch / "model.wcsp"
        compiling = Command([self.args.cpc, "-w", level, model]).run(output)
        start = time.perf_counter()
        try:
            log = subprocess.run([self.args.solver, output, f"-seed={seed}"], stdout=subprocess.PIPE, text=True,
                                 timeout=TIME_LIMIT, check=True).stdout
        except subprocess.TimeoutExpired:
            return None
        return compiling + time.perf_counter() - start, re.search(r"^(Optimum: \d+|No solution)", log, re.M)[0]

    def compare(self, *contenders):
        """The median seconds of each (model, level), once all agree on the result."""
        runs = [[] for _ in contenders]
        for seed, (own, contender) in itertools.product(range(1, self.args.seeds + 1), zip(runs, contenders)):
            if None not in own:
                own.append(self.solve(*contender, seed))
        if len({run[1] for own in runs for run in own if run}) != 1:
            sys.exit(f"the results of {contenders} differ")
        return [None if None in own else statistics.median(run[0] for run in own) for own in runs]

    def examples(self):
        rows = []
        for name in ("queens50", "magic5", "smooth", "knapsack"):
            model = ROOT / f"docs/examples/{name}.cp"
            compiling, = median_seconds([Command([self.args.cpc, "-O3", model])], os.devnull, 11)
            rows.append([name, milliseconds(compiling), shown(*self.compare((model, "-O3")))])
        print_table(["example", "compile, ms", "compile and solve, ms"], rows)

    def corpus(self, folder):
        rows, ratios = [], []
        for model in sorted(folder.glob("*.cp")):
            plain, reformulated = self.compare((model, "-O2"), (model, "-O3"))
            ratios.append(plain / reformulated)
            rows.append([model.stem, shown(plain), shown(reformulated), f"{ratios[-1]:.2f}"])
        rows.append(["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.2f}"])
        print_table(["model", "`-O2`, ms", "`-O3`, ms", "ratio"], rows)

    def alldiff(self):
        rows = []
        for name, declarations, variables, rest in alldiff_models():
            binary = "".join(f"hard({a} != {b})\n" for a, b in itertools.combinations(variables, 2))
            paths = [self.scratch / "binary.cp", self.scratch / "global.cp"]
            for path, text in zip(paths, (binary, " ".join(variables) + " -1 salldiff var -1\n")):
                path.write_text("p\n" + declarations + text + rest)
            rows.append([name, *map(shown, self.compare(*((path, "-O2") for path in paths)))])
        print_table(["model", "binary tables, ms", "`salldiff`, ms"], rows)


def shown(seconds):
    return f"over {TIME_LIMIT}000" if seconds is None else milliseconds(seconds)


def alldiff_models():
    """(name, declarations, the variables that differ, other functions)"""
    def declare(names, last):
        return "".join(f"{name} 1..{last}\n" for name in names)

    rng = random.Random(1)
    jobs = [f"j{i}" for i in range(25)]
    yield "assignment of 25 jobs", declare(jobs, 25), jobs, "".join(
        f"{job} 0\n" + "".join(f"{v} {rng.randrange(100)}\n" for v in range(1, 26)) for job in jobs)
    pairs = list(itertools.combinations(range(7), 2))
    gaps = [f"d{i}{j}" for i, j in pairs]
    yield "Golomb ruler of 7 marks", declare([f"m{i}" for i in range(7)] + gaps, 30), gaps, "m6\n" + "".join(
        f"hard(d{i}{j} == m{j} - m{i})\n" for i, j in pairs)
    yield "12 pigeons in 11 holes", declare(jobs[:12], 11), jobs[:12], ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpc", type=pathlib.Path, default=ROOT / "build/bin/cpc")
    parser.add_argument("--solver", default="toulbar2")
    parser.add_argument("--corpus", type=pathlib.Path, help="a folder of cp models")
    parser.add_argument("--seeds", type=int, default=9)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args, pathlib.Path(scratch))
        bench.examples()
        if args.corpus:
            bench.corpus(args.corpus)
        bench.alldiff()


if __name__ == "__main__":
    main()
