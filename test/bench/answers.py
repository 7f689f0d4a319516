#!/usr/bin/env python3
"""How good an answer `cpc-sol --solve` has after how long, as a Markdown table and a chart.

FOLDER has the models, and cases.tsv: a header, and for each model its name, its arguments and its best known value.
"""
import argparse
import json
import pathlib
import re
import statistics
import subprocess

import chart
from timing import print_table

ROOT = pathlib.Path(__file__).resolve().parents[2]


class Run:
    """The gap is |found - best| / max(|found|, |best|), and 1 while there is no solution."""

    def __init__(self, args, name, arguments, best, flags):
        done = subprocess.run([args.bin.resolve() / "cpc-sol", "--solve", "--json", "--stats", f"{name}.cp",
                               f"--time-limit={args.seconds}", *arguments.split(), *flags],
                              cwd=args.folder, capture_output=True, text=True)
        self.is_proved = json.loads(done.stdout or "{}").get("status") == "optimal"
        self.found = [(float(at), value) for at, value in re.findall(r"^ *([\d.]+) s  (\S+) from", done.stderr, re.M)]
        self.best = float(best)
        self.sense = -1 if "maximize" in (args.folder / f"{name}.cp").read_text() else 1

    def gap(self, seconds=float("inf")):
        values = [float(value) for at, value in self.found if at <= seconds]
        if not values:
            return 1
        excess = self.sense * (values[-1] - self.best)
        return excess / max(abs(values[-1]), abs(self.best)) if excess > 0 else 0

    def cells(self):
        if not self.found:
            return ["none", "", ""]
        return [self.found[-1][1] + (", proved" if self.is_proved else ""), f"{self.gap():.1%}",
                f"{self.found[0][0]:.2f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--bin", type=pathlib.Path, default=ROOT / "build/bin")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--chart", type=pathlib.Path)
    args = parser.parse_args()
    rows, together, alone = [], [], []
    for line in (args.folder / "cases.tsv").read_text().splitlines()[1:]:
        case = line.split("\t")[:3]
        runs = sorted((Run(args, *case, [f"--seed={seed + 1}"]) for seed in range(args.seeds)), key=Run.gap)
        together.append(runs[len(runs) // 2])
        alone.append(Run(args, *case, ["--search=exact"]))
        rows.append([case[0], case[2], *together[-1].cells(), alone[-1].cells()[0]])
    means = [f"{statistics.mean(map(Run.gap, runs)):.1%}" for runs in (together, alone)]
    print_table(["model", "best known", "found", "gap", "first answer, s", "`--search=exact`"],
                [*rows, ["mean gap", "", "", means[0], "", means[1]]])
    if args.chart:
        times = [args.seconds / 100 ** (1 - step / 80) for step in range(81)]
        args.chart.write_text(chart.gaps(times, {
            label: [statistics.mean(run.gap(seconds) for run in runs) for seconds in times]
            for label, runs in (("cpc-sol --solve", together), ("--search=exact", alone))}))


if __name__ == "__main__":
    main()
