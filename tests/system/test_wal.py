"""The write-ahead log stays within the bound in docs/service.md, however the store is read."""

import concurrent.futures
import contextlib
import sqlite3
import threading

from harness import GTIN, Case, until

LIMIT = 48 << 20  # from here on, reports wait for a checkpoint
WARNING = "another program is reading"
META = {f"m{number}": "x" * 1000 for number in range(16)}


def wal_size(daemon):
    return (daemon.state / "smartlabeld.db-wal").stat().st_size


def write_a_megabyte(daemon):
    """At least that, since each job's meta has 16 KB."""
    daemon.post("/v1/jobs", [{"gtin": GTIN, "meta": META}] * 33, 201)
    daemon.post("/v1/jobs", [{"gtin": GTIN, "meta": META}] * 33, 201)


@contextlib.contextmanager
def asking(daemon, *paths):
    """A client for each path asks without a pause. Any failed request fails the test."""
    stop = threading.Event()

    def ask(path):
        while not stop.is_set():
            answer = daemon.ask("GET", path)
            assert answer.status == 200, answer.body

    with concurrent.futures.ThreadPoolExecutor(len(paths)) as pool:
        clients = [pool.submit(ask, path) for path in paths]
        try:
            yield
        finally:
            stop.set()
        for client in clients:
            client.result()


class Bound(Case):
    def seeded_line(self):
        daemon, _ = self.line()
        for _ in range(10):
            daemon.submit(lot="OLD", quantity=1000)
        daemon.submit(id="one", pallet="P")
        return daemon

    def test_overlapping_reads_let_the_log_restart_while_a_line_prints(self):
        daemon = self.seeded_line()
        reports = ["/v1/totals?lot=OLD"] * 3 + ["/v1/cases?lot=OLD&format=csv", "/v1/pallets/P"]
        largest = 0
        with asking(daemon, *reports, "/v1/labels?lot=OLD", "/v1/jobs/one"):
            for _ in range(130):
                write_a_megabyte(daemon)
                self.assertEqual(daemon.submit("?wait=60", printer="line1")["state"], "done")
                largest = max(largest, wal_size(daemon))
        self.assertLess(largest, 2 * LIMIT)
        self.assertNotIn(WARNING, daemon.log())

    def test_another_programs_snapshot_is_logged_once_and_holds_no_report(self):
        daemon = self.seeded_line()
        with contextlib.closing(sqlite3.connect(daemon.state / "smartlabeld.db")) as outside:
            outside.execute("BEGIN")
            outside.execute("SELECT count(*) FROM jobs").fetchall()
            with asking(daemon, "/v1/totals?lot=OLD", "/v1/totals?lot=OLD"):
                while wal_size(daemon) < 2 * LIMIT:
                    write_a_megabyte(daemon)
            # The store is idle now, and its log still over the limit.
            self.assertEqual(daemon.get("/v1/totals?lot=OLD")["totals"][0]["cases"], 10000)
            self.assertEqual(daemon.log().count(WARNING), 1)
        until(lambda: daemon.submit() and wal_size(daemon) <= LIMIT)
