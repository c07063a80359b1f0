"""Run every script on the debug build, and hold the manual to what the benchmarks print."""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from compare_releases import Difference, Outcome, compare

ROOT = Path(__file__).resolve().parents[1]
COMMAND = ROOT / "target/debug/elugram"
HAS_MEASURED_DATA = (ROOT.parent / "shared/data").is_dir() or os.environ.get("CI") == "true"


def last_line(script: str, *arguments: str | Path) -> str:
    command = [sys.executable, ROOT / "validation" / script, *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()[-1]


class Benchmarks(unittest.TestCase):
    def test_the_manual_shows_what_each_prints(self) -> None:
        manual = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
        blocks = re.findall(r"^\$ validation/(\S+) target/release/elugram(.*)\n(.*)$", manual, re.MULTILINE)
        scripts = {"automatic_limits.py", "unusual_runs.py", "unseen_runs.py", "whole_sequence.py", "inversions.py"}
        scripts |= {"unassumed_columns.py", "components.py", "laboratories.py"}
        self.assertEqual({block[0] for block in blocks}, scripts)
        blocks = [block for block in blocks if HAS_MEASURED_DATA or block[0] != "laboratories.py"]
        with ThreadPoolExecutor(2) as pool:
            runs = [pool.submit(last_line, script, COMMAND, *options.split()) for script, options, _ in blocks]
        for (script, _, shown), run in zip(blocks, runs, strict=True):
            with self.subTest(script):
                self.assertEqual(run.result(), shown)

    def test_the_command_can_do_the_job_that_scipy_is_timed_on(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            trace = Path(folder) / "trace.csv"
            job = json.loads(last_line("scipy_speed.py", trace))
            kernel = [f"--sigma={job['sigma']}", f"--tau={job['tau']}"]
            rows = subprocess.run([COMMAND, "deconvolve", trace, *kernel], capture_output=True, check=True).stdout
        self.assertGreater(job["banded_ms"], 0)
        self.assertEqual(len(rows.splitlines()), 1 + 1024)


class CompareReleases(unittest.TestCase):
    def test_changed_and_lost_fields_are_listed_and_new_ones_are_not(self) -> None:
        old = Outcome(0, '{"mn": 100, "peaks": [{"mw": 2.0}], "mp": 5}', "")
        new = Outcome(0, '{"mn": 100, "peaks": [{"mw": 2.1, "mz": 3}], "regions": []}', "")
        lost = Difference(".mp is lost", 5, None)
        self.assertEqual(compare(old, new, 0.0), [Difference(".peaks[0].mw", 2.0, 2.1), lost])
        self.assertEqual(compare(old, new, 0.1), [lost])

    def test_csv_is_compared_by_heading_and_a_refusal_is_a_difference(self) -> None:
        old = Outcome(0, "volume,corrected\n1,2\n", "")
        new = Outcome(0, "volume,added,corrected\n1,7,3\n", "")
        self.assertEqual(compare(old, new, 0.0), [Difference(".corrected[0]", 2.0, 3.0)])
        self.assertEqual(compare(old, Outcome(1, "", ""), 0.0), [Difference("exit status", 0, 1)])

    @unittest.skipUnless(HAS_MEASURED_DATA, "needs ../shared/data")
    def test_a_build_does_not_differ_from_itself(self) -> None:
        self.assertRegex(last_line("compare_releases.py", COMMAND, COMMAND, "--only=omnisec"), r"^0 of [1-9]")
