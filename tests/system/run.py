"""Runs the system tests that are named, such as test_jobs.Identities; or else all of them.

With --quick alone, runs the everyday tier: every file that is not listed in SLOW.

Tests mostly wait, so files run side by side: two for each core, or TEST_JOBS in all.
"""

import collections
import concurrent.futures
import os
import pathlib
import re
import subprocess
import sys
import time
import unittest

# The files that the everyday tier leaves out, roughly the longest first. A whole run starts with
# them, in this order, so that no long file is left to run alone at the end.
SLOW = """
    test_upgrade test_page_line test_applicator test_store test_page_roles test_health test_crowds
    test_page_shift test_examples test_page_boxes test_soak test_page_tag_stock test_page_repeats
    test_wal
""".split()

Counts = collections.namedtuple("Counts", "passed failed skipped")
SUMMARY = r"(\d+) passed, (\d+) failed, (\d+) skipped\n\Z"


def run_named(names):
    suite = unittest.defaultTestLoader.loadTestsFromNames(names)
    result = unittest.TextTestRunner(stream=sys.stdout, verbosity=2).run(suite)
    failed = len(result.failures) + len(result.errors)
    skipped = len(result.skipped)
    return Counts(max(0, result.testsRun - failed - skipped), failed, skipped)


def run_apart(name):
    """Runs one file in a process of its own. Gives its status, its output and its time as text."""
    began = time.monotonic()
    command = [sys.executable, "-B", __file__, name]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, errors="replace") as process:
        output = process.stdout.read()
        _, process.returncode, usage = os.wait4(process.pid, 0)
    cpu = usage.ru_utime + usage.ru_stime
    return process.returncode, output, f"{time.monotonic() - began:6.1f} s ({cpu:5.1f} s of CPU)"


def run_file(name):
    """Gives its counts and its report. A file that breaks off, or that runs no test, has failed."""
    status, output, times = run_apart(name)
    found = re.search(SUMMARY, output)
    passed, failed, skipped = map(int, found.groups()) if found else (0, 0, 0)
    if status or not found:
        report = f"FAIL {name:22} {times}\n{re.sub(SUMMARY, '', output)}"
        return Counts(passed, max(failed, 1), skipped), report
    report = f"ok   {name:22} {times} {passed:3} tests"
    reasons = collections.Counter(re.findall(r"(?m) \.\.\. skipped (.*)$", output))
    report += "".join(f"; skipped {count}: {reason}" for reason, count in reasons.items())
    return Counts(passed, failed, skipped), report


def run_files(names):
    jobs = int(os.environ.get("TEST_JOBS", 2 * len(os.sched_getaffinity(0))))
    results = []
    with concurrent.futures.ThreadPoolExecutor(jobs) as pool:
        for done in concurrent.futures.as_completed([pool.submit(run_file, n) for n in names]):
            counts, report = done.result()
            print(report, flush=True)
            results.append(counts)
    return Counts(*map(sum, zip(*results)))


def quick_files():
    """The largest first, for want of a better guess at their times."""
    paths = pathlib.Path(__file__).parent.glob("test_*.py")
    paths = sorted(paths, key=lambda path: -path.stat().st_size)
    return [path.stem for path in paths if path.stem not in SLOW]


def main(arguments):
    if not arguments:
        counts = run_files(SLOW + quick_files())
    elif arguments == ["--quick"]:
        counts = run_files(quick_files())
    else:
        counts = run_named(arguments)
    print(f"{counts.passed} passed, {counts.failed} failed, {counts.skipped} skipped")
    return bool(counts.failed) or not counts.passed + counts.skipped


sys.exit(main(sys.argv[1:]))
