"""Runs the system tests: all of them, or those named, such as test_jobs.Identities."""

import pathlib
import sys
import unittest

HERE = pathlib.Path(__file__).parent
loader = unittest.defaultTestLoader
suite = loader.loadTestsFromNames(sys.argv[1:]) if sys.argv[1:] else loader.discover(str(HERE))
result = unittest.TextTestRunner(verbosity=2).run(suite)
failed = len(result.failures) + len(result.errors)
passed = max(0, result.testsRun - failed - len(result.skipped))
print(f"{passed} passed, {failed} failed, {len(result.skipped)} skipped")
sys.exit(bool(failed) or not result.testsRun)
