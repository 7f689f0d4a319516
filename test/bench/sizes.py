#!/usr/bin/env python3
"""How the IR, the first answer and the memory grow with a named condition or a recursive array, as a Markdown table."""
import argparse
import json
import pathlib
import random
import re
import statistics
import subprocess
import tempfile

from timing import Command, print_table

ROOT = pathlib.Path(__file__).resolve().parents[2]
TASKS = "s[1..n] 0..sum(length)\nminimize max(s[t] + length[t] for t in 1..n)\n"
MODELS = {
    "`no_overlap`": TASKS + "hard(no_overlap(s, length))",
    "`cumulative`": TASKS + "hard(cumulative(s, length, need, 10))",
    "a stock": "made[1..n] 0..9\nstock[w in 1..n] = (w == 1 ? 0 : stock[w - 1]) + made[w] - need[w]\n"
               "for w in 1..n: hard(stock[w] >= 0 && stock[w] <= 9)\n"
               "minimize sum(stock) + sum(length[w] * made[w] for w in 1..n)",
}


def measure(args, model, count):
    """The IR's kilobytes, the seconds to the first answer, and the peak megabytes."""
    rng = random.Random(count)
    data = {name: [rng.randint(1, most) for _ in range(count)] for name, most in (("length", 20), ("need", 6))}
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        (folder / "m.cp").write_text(f"m\ndata length[1..n], need[1..n]\n{model}\n")
        (folder / "m.json").write_text(json.dumps(data))
        inputs = [folder / "m.cp", "--data", folder / "m.json"]
        text = subprocess.run([args.bin / "cpc", "--emit-ir", *inputs], capture_output=True, check=True).stdout
        solve = [args.bin / "cpc-sol", "--solve", "--stats", f"--time-limit={args.seconds}", *inputs]
        logs = [subprocess.run([*solve, f"--seed={seed + 1}"], capture_output=True, text=True, check=True).stderr
                for seed in range(args.seeds)]
        firsts = [float(re.search(r"^ *([\d.]+) s  \S+ from", log, re.M)[1]) for log in logs]
        return [f"{len(text) / 1e3:.0f}", f"{statistics.median(firsts):.2f}", f"{Command(solve).peak_megabytes():.0f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=pathlib.Path, default=ROOT / "build/bin")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    print_table(["model", "IR, KB", "first answer, s", "peak MB"],
                [[name, *map(" / ".join, zip(*(measure(args, model, count) for count in (1000, 5000))))]
                 for name, model in MODELS.items()])


if __name__ == "__main__":
    main()
