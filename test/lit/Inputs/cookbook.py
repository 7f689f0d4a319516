"""The optima of the cookbook's models, by brute force. Run it in that folder."""
import csv
import itertools
import json
import math
import re
import sys


def rows(path):
    with open(path) as file:
        return [[float(cell) for cell in row[1:]] for row in list(csv.reader(file))[1:]]


def assignment():
    price = rows("price.csv")
    best = min(sum(price[p][t] for t, p in enumerate(doers)) for doers in itertools.permutations(range(4), 3))
    return f"{best:.2f}"


def routing():
    tours = itertools.permutations(rows("stops.csv"))
    return f"{min(sum(round(math.dist(a, b), 1) for a, b in zip(t, t[1:] + t)) for t in tours):.1f}"


def scheduling():
    with open("tasks.json") as file:
        data = json.load(file)

    def makespan(order):
        end, free = {}, {}
        for task in order:
            machine = data["machine"][task]
            start = max([free.get(machine, 0)] + [end.get(earlier, math.inf) for earlier in data["after"][task]])
            end[task] = free[machine] = start + data["minutes"][task]
        return max(end.values())
    return min(map(makespan, itertools.permutations(data["minutes"])))


def rostering():
    states = {((0,) * 4, (0,) * 4)}
    for need in rows("need.csv"):
        days = [d for d in itertools.product(range(3), repeat=4) if all(d.count(s) >= need[s] for s in range(3))]
        states = {(day, tuple(n + (s > 0) for n, s in zip(loads, day)))
                  for before, loads in states for day in days if (2, 1) not in zip(before, day)}
    return min(max(loads) for _, loads in states)


def packing():
    with open("weights.txt") as file:
        capacity, *weights = map(int, file.read().split())
    return min(max(boxes) + 1 for boxes in itertools.product(*(range(min(i + 1, 5)) for i in range(len(weights))))
               if all(sum(w for w, b in zip(weights, boxes) if b == box) <= capacity for box in set(boxes)))


def diagnosis():
    causes = [(0.7, 0.5, 0.85), (0.3, 0.95, 0.75), (0.3, 0.05, 0.98)]
    return f"{min(sum(round(-math.log(p), 6) for p in chances) for chances in causes):.6f}"


def knapsack():
    with open("../examples/knapsack.cp") as file:
        weights, values = (json.loads(text) for text in re.findall(r"= (\[[^]]*])", file.read()))
    best = [0] * 701
    for weight, value in zip(weights, values):
        best = [max(b, best[room - weight] + value) if room >= weight else b for room, b in enumerate(best)]
    return best[-1]


for model in [knapsack] if sys.argv[1:] else [assignment, routing, scheduling, rostering, packing, diagnosis]:
    print(f"# objective: {model()}")
