#!/usr/bin/env python3
"""How long a proof takes with each named condition, beside the best of its spellings by hand, as a Markdown table."""
import argparse
import math
import pathlib
import random
import statistics
import tempfile

from proofs import ROOT, shown, solve
from timing import print_table


def matrix(rng, rows, columns, least, greatest):
    return [[rng.randint(least, greatest) for _ in range(columns)] for _ in range(rows)]


def priced(rng, count, values):
    """Variables `x` that each have a price for every value."""
    return (f"N = 1..{count}\nV = 1..{values}\nx[N] V\nprice = {matrix(rng, count, values, 0, 99)}\n"
            "minimize sum(price[i, x[i]] for i in N)\n")


# Each problem gives a model that lacks its condition, the condition by name, and its spellings by hand.

def circuit(rng):
    places = matrix(rng, 13, 2, 0, 99)
    towns = (f"N = 1..13\nx[N] N\nkm = {[[round(math.dist(a, b)) for a in places] for b in places]}\n"
             "minimize sum(km[i, x[i]] for i in N)\n")
    return (towns, "hard(circuit(x))",
            ["rank[i in N] (i == 1 ? 1 : 2)..(i == 1 ? 1 : size(N))\nhard(alldiff(x))\nfor i in N: hard(x[i] != i)\n"
             "for i in N, j in 2..size(N) if i != j: hard(implies(x[i] == j, rank[j] == rank[i] + 1))\n"
             "for i in N, j in i + 1..size(N): hard(x[i] != j || x[j] != i)",
             "stop[N] N\nhard(alldiff(x))\nhard(alldiff(stop))\nhard(stop[1] == 1)\nfor i in N: hard(x[i] != i)\n"
             "for k in N: hard(x[stop[k]] == stop[k % size(N) + 1])"])


def no_overlap(rng):
    routes = [rng.sample(range(1, 8), 7) for _ in range(7)]
    return (f"J = 1..7\nM = 1..7\nroute = {routes}\nd = {matrix(rng, 7, 7, 1, 30)}\ns[J, M] 0..sum(d)\n"
            "for j in J, k in 2..7: hard(s[j, route[j, k - 1]] + d[j, route[j, k - 1]] <= s[j, route[j, k]])\n"
            "minimize max(s[j, route[j, 7]] + d[j, route[j, 7]] for j in J)\n",
            "for m in M: hard(no_overlap(s[J, m], d[J, m]))",
            ["for m in M, j in J, k in j + 1..7: hard(s[j, m] + d[j, m] <= s[k, m] || s[k, m] + d[k, m] <= s[j, m])"])


def cumulative(rng):
    return (f"T = 1..14\nd = {matrix(rng, 1, 14, 1, 8)[0]}\nneed = {matrix(rng, 2, 14, 0, 6)}\ns[T] 0..sum(d)\n"
            "for t in 5..14: hard(s[t - 4] + d[t - 4] <= s[t])\nminimize max(s[t] + d[t] for t in T)\n",
            "for r in 1..2: hard(cumulative(s, d, need[r, T], 9))",
            [f"for r in 1..2, u in {times}:\n"
             f"  hard(sum(need[r, t] * (s[t] <= {now} && {now} < s[t] + d[t]) for t in T) <= 9)"
             for times, now in (("T", "s[u]"), ("0..2 * sum(d)", "u"))])


def table(rng):
    scopes = [rng.sample(range(1, 31), 4) for _ in range(22)]
    rows = sorted({tuple(row) for row in matrix(rng, 300, 4, 1, 6)})
    listed = "".join(" ".join(map(str, row)) + " 0\n" for row in rows)
    return (priced(rng, 30, 6) + f"on = {scopes}\nrows = {[list(row) for row in rows]}\nC = indices(on)\n",
            "for c in C: hard(table([x[on[c, k]] for k in 1..4], rows))",
            ["pick[C] indices(rows)\nfor c in C, k in 1..4: hard(x[on[c, k]] == rows[pick[c], k])",
             "".join(" ".join(f"x[{i}]" for i in scope) + " -1\n" + listed for scope in scopes)])


def regular(rng):
    return (f"P = 1..4\nD = 1..14\nx[P, D] 1..3\nprice = {[matrix(rng, 14, 3, 0, 99) for _ in range(4)]}\n"
            "step = [[1, 2, 3], [1, 4, 5], [1, 0, 5], [1, 0, 0], [1, 0, 0]]\n"
            "for d in D, v in 2..3: soft(60, any(x[p, d] == v for p in P))\n"
            "minimize sum(price[p, d, x[p, d]] for p in P, d in D)\n",
            "for p in P: hard(regular(x[p, D], step, 1, {1, 2, 3}))",
            ["state[P, D] 1..5\nfor p in P: hard(state[p, 14] <= 3)\n"
             "for p in P, d in D: hard(state[p, d] == step[d == 1 ? 1 : state[p, d - 1], x[p, d]])"])


def inverse(rng):
    return (priced(rng, 14, 14) + "y[V] N\nminimize sum(9 * abs(y[v] - y[v - 1]) for v in 2..size(V))\n",
            "hard(inverse(x, y))",
            ["for i in N, v in V: hard((x[i] == v) == (y[v] == i))",
             "for i in N: hard(y[x[i]] == i)\nhard(alldiff(x))"])


def alldiff_except(rng):
    return (priced(rng, 16, 10) + "minimize 40 * count(x[i] == 1 for i in N)\n", "hard(alldiff_except(x, 1))",
            ["for i in N, j in i + 1..size(N): hard(x[i] == 1 || x[i] != x[j])",
             "for v in 2..size(V): hard(count(x[i] == v for i in N) <= 1)"])


def increasing(rng):
    return priced(rng, 300, 100), "hard(increasing(x))", ["for i in 2..size(N): hard(x[i - 1] <= x[i])"]


def lex_le(rng):
    return (priced(rng, 108, 3) + "at(r, k) = x[6 * r + k]\n",
            "for r in 1..17: hard(lex_le(x[6 * r - 5..6 * r], x[6 * r + 1..6 * r + 6]))",
            ["for r in 1..17: hard(sum(3 ^ (6 - k) * (at(r, k) - at(r - 1, k)) for k in 1..6) >= 0)",
             "for r in 1..17, k in 1..6:\n"
             "  hard(implies(all(at(r - 1, j) == at(r, j) for j in 1..k - 1), at(r - 1, k) <= at(r, k)))"])


def nvalues(rng):
    return (priced(rng, 70, 30), "minimize 90 * nvalues(x)",
            ["minimize 90 * count(any(x[i] == v for i in N) for v in V)",
             "used[V] 0 1\nfor i in N: hard(used[x[i]])\nminimize 90 * sum(used)"])


PROBLEMS = [circuit, no_overlap, cumulative, table, regular, inverse, alldiff_except, increasing, lex_le, nvalues]


def seconds(args, solver, text):
    with tempfile.NamedTemporaryFile("w", suffix=".cp") as model:
        model.write(f"p\n{text}\n")
        model.flush()
        return solve(args, solver, None, model.name, "--search=exact") or args.seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="+")
    parser.add_argument("--only", nargs="+", choices=[problem.__name__ for problem in PROBLEMS])
    parser.add_argument("--bin", type=pathlib.Path, default=ROOT / "build/bin")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--instances", type=int, default=5)
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    rows = []
    for problem in PROBLEMS:
        if args.only and problem.__name__ not in args.only:
            continue
        instances = [problem(random.Random(seed)) for seed in range(args.instances)]
        rows.append([f"`{problem.__name__}`"])
        for solver in args.solvers:
            times = [[seconds(args, solver, model + line) for line in (named, *spellings)]
                     for model, named, spellings in instances]
            own, *others = map(statistics.geometric_mean, zip(*times))
            rows[-1] += [f"{shown(own)} / {shown(min(others))}", f"{own / min(others):.1f}"]
    print_table(["condition", *(what for solver in args.solvers for what in (f"{solver}, s", "ratio"))], rows)


if __name__ == "__main__":
    main()
