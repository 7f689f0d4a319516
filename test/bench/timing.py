"""Whole-process wall time and peak memory of commands that take turns."""
import dataclasses
import os
import pathlib
import statistics
import subprocess
import sys
import time


@dataclasses.dataclass
class Command:
    words: list
    environment: dict = dataclasses.field(default_factory=dict)
    folder: pathlib.Path | None = None

    def run(self, output):
        """Run once with standard output in `output`, and return the seconds."""
        if output != os.devnull:
            pathlib.Path(output).unlink(missing_ok=True)
        environment = os.environ | self.environment
        with open(output, "wb") as stream:
            start = time.perf_counter()
            result = subprocess.run(self.words, stdout=stream, stderr=subprocess.PIPE, env=environment,
                                    cwd=self.folder)
            seconds = time.perf_counter() - start
        if result.returncode:
            sys.exit(f"{self.words} failed:\n{result.stderr.decode()}")
        return seconds

    def peak_megabytes(self):
        # A child of Python would count Python's own memory, so GNU time starts it.
        result = subprocess.run(["time", "-f", "%M", *self.words], stdout=subprocess.DEVNULL, text=True,
                                stderr=subprocess.PIPE, env=os.environ | self.environment, cwd=self.folder)
        return int(result.stderr.split()[-1]) * 1024 / 1e6


def median_seconds(commands, output, runs):
    """Taking turns spreads the machine's changes of pace over all commands."""
    times = [[] for _ in commands]
    for _ in range(runs):
        for command, own in zip(commands, times):
            if sum(own) < 10:
                own.append(command.run(output))
    return [statistics.median(own) for own in times]


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def milliseconds(seconds):
    return f"{1e3 * seconds:.0f}" if seconds >= 0.1 else f"{1e3 * seconds:.1f}"
