"""corpus.py BIN SHARED: holds cpc to toulbar2's own models. They are not part of this project, so
without the folder SHARED this exits with 77, which ctest shows as skipped."""
import csv
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

BIN, SHARED = map(pathlib.Path, sys.argv[1:3])


def run(*words):
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout


class Corpus(unittest.TestCase):
    def setUp(self):
        self.scratch = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))

    def compile(self, model, *flags, suffix="wcsp"):
        run(BIN / "cpc", "-w", *flags, model, "-o", self.scratch / f"out.{suffix}")
        return self.scratch / f"out.{suffix}"

    def test_cases(self):
        for flag in ("-O0", "-O2", "-O3", "--engine=jit"):
            with self.subTest(flag):
                self.assertIn(" 0 failed", run(sys.executable, SHARED / "tools/run-cases", BIN / "cpc", flag))

    def test_equivalent_to_the_script(self):
        for model in (SHARED / "corpus/cp").glob("*.cp"):
            for flags in (("-O0", "--engine=jit"), ("-O0", "--engine=interp"), ("--engine=jit",), ("--engine=interp",)):
                with self.subTest(model.name, flags=flags):
                    self.assertEqual("", run(sys.executable, SHARED / "tools/wcsp-equiv", self.compile(model, *flags),
                                             model.with_suffix(".reference.wcsp")))

    def test_optima(self):
        with open(SHARED / "corpus/optima.tsv") as file:
            rows = [row for row in csv.DictReader(file, delimiter="\t") if row["optimum_toulbar2_1.1.1"] != "unread"]
        for row in rows:
            for level, suffix in (("-O0", "wcsp"), ("-O2", "wcsp"), ("-O3", "wcsp"), ("-O2", "cfn")):
                with self.subTest(row["file"], level=level, suffix=suffix):
                    log = run("toulbar2", self.compile(SHARED / "corpus" / row["file"], level, suffix=suffix))
                    self.assertEqual([row["optimum_toulbar2_1.1.1"]], re.findall(r"^Optimum: (\d+)", log, re.M))

    def test_published_listing(self):
        text = (SHARED / "spec/formats.txt").read_text()
        listing = text.split("../academics/4queens.cp")[1].split("<end-of-file")[0]
        self.assertEqual(listing.split(), self.compile(SHARED / "corpus/cp/4queens.cp", "-O0").read_text().split())

    def test_sharing_shrinks_magic4(self):
        self.assertLess(8 * self.compile(SHARED / "corpus/cp/magic4.cp").stat().st_size,
                        (SHARED / "corpus/cp/magic4.reference.wcsp").stat().st_size)


if __name__ == "__main__":
    if not (SHARED / "corpus").is_dir():
        print(f"skipped: {SHARED} is absent")
        sys.exit(77)
    unittest.main(argv=sys.argv[:1])
