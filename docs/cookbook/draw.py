"""Solves two models of the cookbook, and draws the answers as tour.svg and schedule.svg in the current folder."""
import csv
import json
from pathlib import Path

import cpc

HERE = Path(__file__).parent


def save(name: str, box: str, shapes: list[str]) -> None:
    Path(name).write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" width="660" '
                          'font-family="sans-serif" style="background: white">\n' + "\n".join(shapes) + "\n</svg>\n")


def draw_tour(seconds: float) -> None:
    with open(HERE / "stops.csv") as file:
        place = {row["stop"]: (float(row["east"]), -float(row["north"])) for row in csv.DictReader(file)}
    result = cpc.solve(HERE / "routing.cp", HERE / "stops.csv", time_limit=seconds)
    shapes = [f'<text x="-31" y="-22" font-size="1.4">{result.objective} km</text>']
    for stop, following in result["next"].items():
        (x, y), (to_x, to_y) = place[stop], place[following]
        shapes.append(f'<path d="M{x} {y}L{to_x} {to_y}" stroke="#1f6fb2" stroke-width="0.2"/>'
                      f'<circle cx="{x}" cy="{y}" r="{0.8 if stop == "depot" else 0.35}"/>')
    save("tour.svg", "-32 -24 64 46", shapes)


def draw_schedule(seconds: float) -> None:
    data = json.loads((HERE / "tasks.json").read_text())
    result = cpc.solve(HERE / "scheduling.cp", data, time_limit=seconds)
    rows = {machine: 30 + 30 * row for row, machine in enumerate(sorted(set(data["machine"].values())))}
    pieces = sorted({task[:-1] for task in data["minutes"]})
    scale = 590 / max(start + data["minutes"][task] for task, start in result["start"].items())
    shapes = [f'<text x="4" y="18" font-size="14">{result.objective:g} minutes; a colour for each piece</text>']
    shapes += [f'<text x="4" y="{y + 16}" font-size="14">{machine}</text>' for machine, y in rows.items()]
    for task, start in result["start"].items():
        shapes.append(f'<rect x="{60 + start * scale:.1f}" width="{data["minutes"][task] * scale:.1f}" '
                      f'y="{rows[data["machine"][task]]}" height="24" stroke="white" '
                      f'fill="hsl({360 * pieces.index(task[:-1]) // len(pieces)}, 55%, 55%)"/>')
    save("schedule.svg", f"0 0 660 {30 + 30 * len(rows)}", shapes)


if __name__ == "__main__":
    draw_tour(seconds=10)
    draw_schedule(seconds=10)
