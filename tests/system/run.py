"""Runs the system tests that are named, such as test_jobs.Identities; or else all of them.

Tests mostly wait, so the files of a whole run go side by side: two at a time, or TEST_JOBS.
"""

import concurrent.futures
import os
import pathlib
import re
import subprocess
import sys
import unittest

SUMMARY = r"(\d+) passed, (\d+) failed, (\d+) skipped\n\Z"


def run_named(names):
    suite = unittest.defaultTestLoader.loadTestsFromNames(names)
    result = unittest.TextTestRunner(stream=sys.stdout, verbosity=2).run(suite)
    failed = len(result.failures) + len(result.errors)
    return max(0, result.testsRun - failed - len(result.skipped)), failed, len(result.skipped)


def run_file(path):
    """A file that breaks off, or that runs no test, counts as one failure."""
    command = [sys.executable, "-B", __file__, path.stem]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True, errors="replace")
    found = re.search(SUMMARY, run.stdout)
    passed, failed, skipped = map(int, found.groups()) if found else (0, 0, 0)
    print(re.sub(SUMMARY, "", run.stdout), end="", flush=True)
    return passed, max(failed, int(run.returncode != 0)), skipped


def run_all():
    paths = sorted(pathlib.Path(__file__).parent.glob("test_*.py"))
    with concurrent.futures.ThreadPoolExecutor(int(os.environ.get("TEST_JOBS", 2))) as pool:
        return [sum(counts) for counts in zip(*pool.map(run_file, paths))]


passed, failed, skipped = run_named(sys.argv[1:]) if sys.argv[1:] else run_all()
print(f"{passed} passed, {failed} failed, {skipped} skipped")
sys.exit(bool(failed) or not passed + skipped)
