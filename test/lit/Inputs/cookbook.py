"""The optima of the cookbook's models, by brute force, on the small data in the current folder."""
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


def vehicles():
    def trip(route):
        places = [(0, 0)] + [customer[:2] for customer in route] + [(0, 0)]
        fits = sum(customer[2] for customer in route) <= 100
        return sum(round(math.dist(a, b), 1) for a, b in zip(places, places[1:])) if fits else math.inf

    def cheapest(order):
        return min((trip(order[:n]) + cheapest(order[n:]) for n in range(1, len(order) + 1)), default=0)
    return f"{min(map(cheapest, itertools.permutations(rows('customers.csv')))):.1f}"


def project():
    with open("houses.json") as file:
        data = json.load(file)

    def works(end):
        return all(end[earlier] <= end[t] - data["days"][t] for t in end for earlier in data["after"][t]) and all(
            sum(data["needs"][t][r] for t in end if end[t] - data["days"][t] <= day < end[t]) <= crew
            for day in range(12) for r, crew in enumerate(data["crew"].values()))
    plans = itertools.product(*(range(days, 13) for days in data["days"].values()))
    return min(max(ends) for ends in plans if works(dict(zip(data["days"], ends))))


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
    with open(sys.argv[1]) as file:
        weights, values = (json.loads(text) for text in re.findall(r"= (\[[^]]*])", file.read()))
    best = [0] * 701
    for weight, value in zip(weights, values):
        best = [max(b, best[room - weight] + value) if room >= weight else b for room, b in enumerate(best)]
    return best[-1]


COOKBOOK = [assignment, routing, vehicles, scheduling, project, rostering, packing, diagnosis]
for model in [knapsack] if sys.argv[1:] else COOKBOOK:
    print(f"# objective: {model()}")
