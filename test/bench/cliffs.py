#!/usr/bin/env python3
"""Search for cliffs: formulas that take over twice as long as a twin that means the same.

Each twin is a plain formula with one harmless change. The table has the worst ratio of each kind of change.
"""
import argparse
import dataclasses
import os
import pathlib
import random
import tempfile

from timing import Command, median_seconds, milliseconds, print_table

OPPOSITE = {"==": "!=", "<": ">=", "<=": ">"}
MIRRORED = {"==": "==", "<": ">", "<=": ">="}
# Below this, the start of the process is most of the time.
LEAST_SECONDS = 0.015


@dataclasses.dataclass
class Model:
    """hard(left symbol right), in which each variable is a name in braces, and runs from 1 to `size`."""
    names: str
    size: int
    left: str
    symbol: str
    right: str

    def text(self, condition=None, domain=None, use="{}"):
        condition = condition or f"{self.left} {self.symbol} {self.right}"
        return ("p\n" + "".join(f"{name} {domain or f'1..{self.size}'}\n" for name in self.names)
                + f"hard({condition})\n".format(**{name: use.format(name) for name in self.names}))


def plain_model(rng):
    k = rng.randrange(2, 9)
    return rng.choice([
        Model("xy", 100_000, "{x} + {y}", "==", str(rng.randrange(50_000, 150_000))),
        Model("xy", 100_000, "{x} / {y}", "==", str(k)),
        Model("xy", 100_000, "{x} * {y}", "==", str(360_360 * k)),
        Model("xy", 50_000, f"abs({{x}} - {k} * {{y}})", "<=", "3"),
        Model("xy", 100_000, "{x} * {x} + {y} * {y}", "<", str(100_000 * k)),
        Model("xyz", 1_000, f"{{x}} * {{y}} + {k}", "==", "{z} * {z}"),
        Model("xyz", 10_000, f"{{x}} * {{x}} + {k} * {{y}} * {{y}}", "==", "{z} * {z}"),
        Model("xy", 50_000, f"{{x}} * {{x}} % {100_000 + k}", "==", "{y} * {y} % 99991"),
        Model("wxyz", 200, "{w} / {x}", "==", f"{k} * {{y}} / {{z}}"),
        Model("xyz", 2_000, "{x} + {y} + {z}", "<=", str(20 * k)),
        Model("wxyz", 300, f"{{w}} * {{w}} + {1000 * k} * {{x}}", "==", "{y} * {y} * {y} + 7 * {z}"),
        Model("stuvwxyz", 20, " + ".join(f"{{{name}}}" for name in "stuvwxyz"), "==", str(8 + k)),
    ])


def twins(m):
    plain, first, last = f"{m.left} {m.symbol} {m.right}", f"{{{m.names[0]}}}", f"{{{m.names[-1]}}}"
    return {
        "descending domains": m.text(domain=f"{m.size}..1"),
        "a gap in the domains": m.text(domain=f"1..{m.size // 2} {m.size // 2 + 2}..{m.size}"),
        "strided domains": m.text(domain=" ".join(map(str, range(4, 4 * m.size + 1, 4))), use="({} / 4)"),
        "shifted domains": m.text(domain=f"-7..{m.size - 8}", use="({} + 8)"),
        "swapped sides": m.text(f"{m.right} {MIRRORED[m.symbol]} {m.left}"),
        "last variable first": m.text(f"{last} > 0 && {plain}"),
        "negated opposite": m.text(f"!({m.left} {OPPOSITE[m.symbol]} {m.right})"),
        "difference": m.text(f"({m.left}) - ({m.right}) {m.symbol} 0"),
        "halved sides": m.text(f"({m.left}) / 2 {m.symbol} ({m.right}) / 2"),
        "guard against zero": m.text("".join(f"{{{name}}} != 0 && " for name in m.names) + plain,
                                     domain=f"0..{m.size}"),
        "choice": m.text(f"{plain} ? 1 : 0"),
        "truth as a number": m.text(f"3 * ({plain}) > 2"),
        "implication": m.text(f"implies({first} > 0, {plain})"),
        "idle remainder": m.text(f"({m.left}) % 1000000000000 {m.symbol} {m.right}"),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpc", type=pathlib.Path, default=pathlib.Path(__file__).parents[2] / "build/bin/cpc")
    parser.add_argument("--models", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng = random.Random(args.seed)
    worst = {}
    with tempfile.TemporaryDirectory() as scratch:
        def seconds(text):
            path = pathlib.Path(scratch, "model.cp")
            path.write_text(text)
            return max(LEAST_SECONDS, *median_seconds([Command([args.cpc, "-w", path])], os.devnull, 3))

        for _ in range(args.models):
            model = plain_model(rng)
            plain = seconds(model.text())
            for kind, text in twins(model).items():
                own = seconds(text)
                worst[kind] = max(worst.get(kind, ()), (own / plain, own, text.splitlines()[-1]))
    print_table(["change", "worst ratio", "ms", "formula"],
                [[kind, f"{ratio:.1f}", milliseconds(own), f"`{line}`"] for kind, (ratio, own, line) in worst.items()])


if __name__ == "__main__":
    main()
