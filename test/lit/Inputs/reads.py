"""reads.py CASES: checks what cpc reads from small data files.

A case is a line `@ declaration | expected | message`, and then its files, each after a line `> [NAME=]FILE[:CHOICES]`.
`expected` is the entries of `w`, or `error`. Standard error must have `message`, or be empty if there is none.
"""
import pathlib
import re
import subprocess
import sys


def check(case: str) -> bool:
    head, *files = case.split("\n> ")
    declaration, expected, message = (part.strip() for part in (head + "|").split("|")[:3])
    flags = []
    for file in files:
        name, _, text = file.partition("\n")
        pathlib.Path(name.split("=")[-1].split(":")[0]).write_text(text.replace("\\t", "\t") + "\n")
        flags.append(f"--data={name}")
    axes = re.search(r"\bw(?:\[(.*?)\])?", declaration).group(1)
    loops = [f"i{number} in {axis.split(' in ')[-1]}" for number, axis in enumerate(axes.split(", "))] if axes else []
    entry = f"w[{', '.join(loop.split()[0] for loop in loops)}]" if loops else "w"
    model = f"p\n{declaration.replace('; ', chr(10))}\nx[{', '.join(loops or ['1..1'])}] {{int(10 * {entry})}}\n"
    command = ["cpc", "--passes=fold", "--emit-ir", "-", *flags]
    done = subprocess.run(command, input=model, capture_output=True, text=True)
    domains = dict(re.findall(r"^domain (\S+) = (\S+)", done.stdout, re.M))
    found = " ".join(f"{int(domains[name]) / 10:g}" for name in re.findall(r"^var .*: (\S+)", done.stdout, re.M))
    ok = (found or "error") == expected and (message in done.stderr if message else not done.stderr)
    if not ok:
        print(f"@ {case}\ngot {found}\n{done.stderr}")
    return ok


sys.exit(not all([check(case) for case in pathlib.Path(sys.argv[1]).read_text().split("\n@ ")[1:]]))
