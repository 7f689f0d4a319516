#!/usr/bin/env python3
"""Time loops and data files beside flat text, MiniZinc and wc -w, and print a Markdown table."""
import argparse
import filecmp
import json
import os
import pathlib
import random
import shutil
import sys
import tempfile

from timing import Command, median_seconds, milliseconds, print_table

PAIRS = """pairs
n = 1000
x[1..n] 1..30
for i in 1..n, j in i+1..n if (7 * i + 13 * j) % 5 == 0: hard(abs(x[i] - x[j]) > (i + j) % 3)
minimize sum((1 + i * j % 4) * (x[i] == x[j]) for i in 1..n, j in i+1..n if (i + j) % 11 == 0)
"""
PAIRS_FOR_MINIZINC = """int: n = 1000;
array[1..n] of var 1..30: x;
constraint forall(i in 1..n, j in i+1..n where (7 * i + 13 * j) mod 5 = 0)(abs(x[i] - x[j]) > (i + j) mod 3);
solve minimize sum(i in 1..n, j in i+1..n where (i + j) mod 11 = 0)((1 + i * j mod 4) * (x[i] = x[j]));
"""
ASSIGNMENT = """qap
data n, flow[1..n, 1..n], distance[1..n, 1..n]
place[1..n] 1..n
place -1 salldiff var -1
minimize sum(flow[i, j] * distance[place[i], place[j]] for i in 1..n, j in 1..n if i != j)
"""


def flat_pairs(n):
    pairs = [(i, j) for i in range(1, n + 1) for j in range(i + 1, n + 1)]
    return "".join(["pairs\n"] + [f"x{i} 1..30\n" for i in range(1, n + 1)]
                   + [f"hard(abs(x{i} - x{j}) > {(i + j) % 3})\n" for i, j in pairs if (7 * i + 13 * j) % 5 == 0]
                   + [f"{1 + i * j % 4} * (x{i} == x{j})\n" for i, j in pairs if (i + j) % 11 == 0])


def matrix_files(rows):
    def lines(separator):
        return [separator.join(map(str, row)) for row in rows]
    labels = [f"c{i}" for i in range(len(rows))]
    return {"d.txt": "\n".join(lines(" ")) + "\n",
            "d.csv": "".join(f"{label},{line}\n"
                             for label, line in zip(["", *labels], [",".join(labels), *lines(",")])),
            "d.json": json.dumps({"d": rows}) + "\n",
            "d.dzn": "d = [|" + "\n|".join(lines(", ")) + "|];\n"}


def write(name, text):
    pathlib.Path(name).write_text(text)
    return name


def word_count(path):
    return Command(["wc", "-w", path], {"LC_ALL": "C"})


def contests(cpc):
    """(what is timed, its command, what it is beside, that command)"""
    rng = random.Random(1)
    pairs, flat = cpc(write("pairs.cp", PAIRS)), cpc(write("flat.cp", flat_pairs(1000)))
    pairs.run("pairs.wcsp")
    flat.run("flat.wcsp")
    if not filecmp.cmp("pairs.wcsp", "flat.wcsp", shallow=False):
        sys.exit("the loops and the flat text give different outputs")
    if shutil.which("minizinc"):
        yield "pairs", pairs, "`minizinc -c`", Command(
            ["minizinc", "-c", "--solver", "gecode", write("pairs.mzn", PAIRS_FOR_MINIZINC)])
    yield "pairs", pairs, "cpc on flat text", flat
    yield "pairs", pairs, "cpc on ten times the bindings", cpc("pairs.cp", "-D", "n=3162")

    numbers = " ".join(str(rng.randrange(1, 100)) for _ in range(2 * 100 * 100))
    assignment = cpc(write("qap.cp", ASSIGNMENT), "--data", write("qap.txt", f"100 {numbers}\n"))
    assignment.run("qap.wcsp")
    yield "quadratic assignment, n = 100", assignment, "`wc -w` on its output", word_count("qap.wcsp")

    write("load.cp", "load\ndata d[City, City]\n")
    for name, text in matrix_files([[rng.randrange(1000) for _ in range(1000)] for _ in range(1000)]).items():
        yield f"1,000 x 1,000 as {name[1:]}", cpc("load.cp", "--data", write(name, text)), "`wc -w`", word_count(name)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpc", type=pathlib.Path, default=pathlib.Path(__file__).parents[2] / "build/bin/cpc")
    parser.add_argument("--runs", type=int, default=21)
    args = parser.parse_args()
    program = args.cpc.resolve()

    def cpc(*words):
        return Command([program, "-w", *words])

    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        rows = []
        for name, ours, beside, other in contests(cpc):
            own, theirs = median_seconds([ours, other], os.devnull, args.runs)
            rows.append([name, beside, milliseconds(theirs), milliseconds(own), f"{theirs / own:.2f}"])
        print_table(["model", "beside", "its ms", "cpc ms", "ratio"], rows)
        growth = cpc("pairs.cp", "-D", "n=3162").peak_megabytes() / cpc("pairs.cp").peak_megabytes()
        print(f"With ten times the bindings, peak memory grows {growth:.1f}-fold.")


if __name__ == "__main__":
    main()
