#!/usr/bin/env python3
"""How long a proof takes from a natural model, beside an expert's rewrite, as Markdown tables.

--models is a folder like that of answers.py; a model's rewrite, if it has one, is in its subfolder `tuned`.
--tutorials has NAME.cp beside NAME.tuned.wcsp.xz, which the last solver must be able to read.
"""
import argparse
import lzma
import pathlib
import statistics
import subprocess
import tempfile
import time

from timing import print_table

ROOT = pathlib.Path(__file__).resolve().parents[2]
LEAST_SECONDS = 0.05


def seconds(args, command, proof, folder):
    """The median over the solver's seeds; None if a run has no proof in time."""
    times = []
    for seed in range(1, args.seeds + 1):
        start = time.perf_counter()
        done = subprocess.run(["timeout", str(args.seconds), *command, f"-seed={seed}"], cwd=folder,
                              capture_output=True, text=True)
        if proof not in done.stdout:
            return None
        times.append(max(LEAST_SECONDS, time.perf_counter() - start))
    return statistics.median(times)


def solve(args, solver, folder, *arguments):
    command = [args.bin.resolve() / "cpc-sol", "--solve", "--solver", solver, *arguments, "--"]
    return seconds(args, command, "# status: optimal", folder)


def shown(amount):
    return "none" if amount is None else f"{amount:.2f}"


def models(args):
    rows = []
    for line in (args.models / "cases.tsv").read_text().splitlines()[1:]:
        name, arguments = line.split("\t")[:2]
        row = [name]
        for solver in args.solvers:
            def run(path, *flags):
                return shown(solve(args, solver, args.models, path, *arguments.split(), *flags))
            row.append(run(f"{name}.cp"))
            has_rewrite = (args.models / f"tuned/{name}.cp").exists()
            row.append(" / ".join(run(path, "--search=exact") for path in (f"{name}.cp", f"tuned/{name}.cp"))
                       if has_rewrite else "")
        rows.append(row)
    print_table(["model", *(f"{solver}, {what}" for solver in args.solvers for what in ("s", "exact / rewrite"))], rows)


def tutorials(args):
    rows, ratios = [], []
    for model in sorted(args.tutorials.glob("*.cp")):
        with tempfile.NamedTemporaryFile(suffix=".wcsp") as tuned:
            pathlib.Path(tuned.name).write_bytes(lzma.decompress(model.with_suffix(".tuned.wcsp.xz").read_bytes()))
            theirs = seconds(args, [args.solvers[-1], tuned.name], "Optimum: ", None)
        ours = solve(args, args.solvers[-1], None, model)
        ratios.append((ours or args.seconds) / (theirs or args.seconds))
        rows.append([model.stem, shown(theirs), shown(ours), f"{ratios[-1]:.1f}"])
    print_table(["problem", "tuned, s", "cpc, s", "ratio"],
                [*rows, ["geometric mean", "", "", f"{statistics.geometric_mean(ratios):.2f}"]])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="+")
    parser.add_argument("--models", type=pathlib.Path)
    parser.add_argument("--tutorials", type=pathlib.Path)
    parser.add_argument("--bin", type=pathlib.Path, default=ROOT / "build/bin")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    if args.models:
        models(args)
    if args.tutorials:
        tutorials(args)


if __name__ == "__main__":
    main()
