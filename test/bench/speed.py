#!/usr/bin/env python3
"""Time cpc beside hand-written C++, wc -w and cp2wcsp.awk, and print Markdown tables.

No time counts before the outputs have been compared.
"""
import argparse
import filecmp
import os
import pathlib
import random
import subprocess
import sys
import tempfile

import chart
import wcsp
import workloads
from timing import Command, median_seconds, milliseconds, print_table

HERE = pathlib.Path(__file__).resolve().parent
# The least wanted ratio of the other side's time to cpc's.
HAND_WRITTEN = {"opaque": 3, "dense": 2, "geometry": 1.5, "crypt": 1, "queens": 2, "pythagoras": 1, "cubes": 1,
                "functional": 2}
WORD_COUNT = {"tables": 1, "timetable": None, "wide": None, "rlfap": 2}
SCRIPT = {"celar6sub0": 500, "magic4": 500, "4queens": 1}
# The scales at which the script takes seconds.
SCRIPT_SCALES = {"tables": 0.02, "timetable": 0.003, "wide": 0.003, "rlfap": 0.01}


class Bench:
    def __init__(self, args, scratch):
        self.args, self.scratch = args, scratch
        self.output = scratch / "timed" if args.to_file else os.devnull
        self.rows, self.ratios = [], []

    def cpc(self, model, *flags):
        return Command([self.args.cpc.resolve(), "-w", *flags, model])

    def write_model(self, name, scale):
        path = self.scratch / f"{name}-{scale}.cp"
        with open(path, "w") as out:
            out.writelines(line + "\n" for line in workloads.MODELS[name](random.Random(self.args.seed), scale))
        return path

    def output_of(self, command, name):
        command.run(self.scratch / name)
        return self.scratch / name

    def require_same(self, ours, theirs, exact):
        a, b = self.output_of(ours, "ours"), self.output_of(theirs, "theirs")
        if not (filecmp.cmp(a, b, shallow=False) or not exact and wcsp.summary(a) == wcsp.summary(b)):
            sys.exit(f"the outputs of {ours.words} and {theirs.words} differ")

    def compare(self, name, model, beside, other, target):
        ours, alone, theirs = median_seconds([self.cpc(model), self.cpc(model, "-j1"), other], self.output,
                                             self.args.runs)
        allowed = 100 + 2e-6 * (model.stat().st_size + self.output_of(self.cpc(model, "-O0"), "O0").stat().st_size)
        verdict = "" if target is None else f"{target:.3g}" + ("" if theirs / ours >= target else " (missed)")
        self.rows.append([name, beside, milliseconds(theirs), milliseconds(ours), f"{theirs / ours:.2f}", verdict,
                          milliseconds(alone), f"{theirs / alone:.2f}",
                          f"{self.cpc(model).peak_megabytes():.0f} of {allowed:.0f}"])
        if beside == "C++":
            self.ratios.append((name, theirs / ours, theirs / alone))

    def beside_hand_written(self, names):
        program = self.scratch / "baselines"
        subprocess.run([os.environ.get("CXX", "g++"), "-std=c++20", "-O3", "-march=native", "-ffp-contract=off",
                        "-fno-math-errno", HERE / "baselines.cpp", "-o", program], check=True)
        for name in names:
            model, twin = self.write_model(name, 1), Command([program, name])
            self.require_same(self.cpc(model), twin, exact=True)
            self.compare(name, model, "C++", twin, HAND_WRITTEN[name])

    def beside_word_count(self, name):
        # There is no twin, so the timed flags are held to the plainest ones, on fewer lines.
        small = self.write_model(name, 0.05)
        self.require_same(self.cpc(small), self.cpc(small, "-O0", "--engine=jit", "-j1"), exact=False)
        model = self.write_model(name, 1)
        self.require_same(self.cpc(model), self.cpc(model, "-j1"), exact=True)
        counted = self.output_of(self.cpc(model, "-O0"), "counted") if name == "rlfap" else model
        self.compare(name, model, "`wc -w`", Command(["wc", "-w", counted], {"LC_ALL": "C"}), WORD_COUNT[name])

    def beside_script(self, name, model, target):
        script = Command(["gawk", "-f", "cp2wcsp.awk", model], folder=self.args.toulbar2 / "misc/script")
        self.require_same(self.cpc(model), script, exact=False)
        self.compare(name, model, "cp2wcsp.awk", script, target)

    def growth(self, name):
        commands = [self.cpc(self.write_model(name, scale)) for scale in (1, 10)]
        small, large = median_seconds(commands, self.output, self.args.runs)
        memory = commands[1].peak_megabytes() / commands[0].peak_megabytes()
        return [name, f"{large / small:.1f}", f"{memory:.1f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="models to time (default: all)")
    parser.add_argument("--cpc", type=pathlib.Path, default=HERE.parents[1] / "build/bin/cpc")
    parser.add_argument("--toulbar2", type=pathlib.Path, help="a checkout of toulbar2, for cp2wcsp.awk and its models")
    parser.add_argument("--runs", type=int, default=21)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--to-file", action="store_true", help="time writing to a file instead of /dev/null")
    parser.add_argument("--growth", action="store_true", help="also compare --scale 10 with --scale 1")
    parser.add_argument("--chart", type=pathlib.Path, help="draw the ratios to hand-written C++ as SVG")
    args = parser.parse_args()

    def chosen(names):
        return [name for name in names if not args.names or name in args.names]

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args, pathlib.Path(scratch))
        bench.beside_hand_written(chosen(HAND_WRITTEN))
        for name in chosen(WORD_COUNT):
            bench.beside_word_count(name)
        if args.toulbar2:
            for name in chosen(SCRIPT):
                bench.beside_script(name, next(args.toulbar2.resolve().glob(f"validation/**/{name}.cp")), SCRIPT[name])
            for name in chosen(SCRIPT_SCALES):
                scale = SCRIPT_SCALES[name]
                bench.beside_script(f"{name} x {scale}", bench.write_model(name, scale), None)
        print_table(["model", "beside", "its ms", "cpc ms", "ratio", "target", "`-j1` ms", "`-j1` ratio", "peak MB"],
                    bench.rows)
        if args.growth:
            print_table(["model", "time", "peak memory"], [bench.growth(name) for name in chosen(WORD_COUNT)])
        if args.chart:
            args.chart.write_text(chart.bars(bench.ratios))


if __name__ == "__main__":
    main()
