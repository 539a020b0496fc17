"""A store that is lost, doubled or restored repeats no identity without a word."""

import contextlib
import os
import shutil
import sqlite3
import threading
import unittest

from harness import SITE, SOURCE, Case
from test_store import epcs


def as_node(daemon, node, more=""):
    daemon.config.write_text(SITE + f"node = {node}\n" + more)


class NewStore(Case):
    def test_creating_one_warns_of_the_risk_once(self):
        daemon = self.start()
        self.assertRegex(daemon.log(), r"warning: a new, empty store .* repeat its identities")
        daemon.stop()
        self.assertNotIn("warning", daemon.start().log())

    def test_a_start_waits_for_a_reader_of_the_stopped_store(self):
        daemon = self.start()
        job = daemon.submit(id="j")
        daemon.stop()
        reader = sqlite3.connect(daemon.state / "smartlabeld.db", check_same_thread=False)
        reader.executescript("BEGIN; SELECT * FROM jobs")
        threading.Timer(4, reader.close).start()
        self.assertEqual(daemon.start().get("/v1/jobs/j"), job)
        self.assertIn("waiting for another program", daemon.log())


class Restoring(Case):
    def setUp(self):
        """Leaves a backup, and a store that has gone on and been killed, with its -wal."""
        self.daemon = self.start()
        self.before = self.daemon.submit(id="before", quantity=3)
        self.backup = self.daemon.folder / "backup.db"
        self.assertEqual(self.daemon.run("--backup", self.backup).returncode, 0)
        self.issued = epcs(self.before) + epcs(self.daemon.submit(id="after", quantity=50))
        self.daemon.kill()
        self.store = self.daemon.state / "smartlabeld.db"

    def restore(self, node, daemon=None, backup=None):
        daemon = daemon or self.daemon
        as_node(daemon, node)
        return daemon.run("--restore", backup or self.backup)

    def assert_refused(self, result, words):
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn(words, result.stderr)

    def test_over_a_leftover_log(self):
        original = self.backup.read_bytes()
        self.assertEqual(self.restore(1).returncode, 0)
        self.assertEqual(self.backup.read_bytes(), original)
        self.daemon.start()
        self.assertEqual(self.daemon.sql("PRAGMA integrity_check"), [("ok",)])
        self.assertEqual([job["id"] for job in self.daemon.get("/v1/jobs")["jobs"]], ["before"])
        self.assertEqual(self.daemon.get("/v1/jobs/before"), self.before)
        self.assertFalse(set(self.issued) & set(epcs(self.daemon.submit(quantity=100))))
        (old,) = self.daemon.state.glob("replaced-*/smartlabeld.db")
        with contextlib.closing(sqlite3.connect(old)) as db:
            self.assertEqual(db.execute("SELECT count(*) FROM jobs").fetchall(), [(2,)])

    def test_a_bare_copy_beside_that_log_is_refused_and_left_alone(self):
        shutil.copy(self.backup, self.store)
        as_node(self.daemon, 1)
        self.assert_refused(self.daemon.run(), "--restore")
        self.assertEqual(self.store.read_bytes(), self.backup.read_bytes())
        self.assertEqual(self.restore(1).returncode, 0)
        self.assertEqual(self.daemon.start().get("/v1/jobs/before"), self.before)

    def test_so_is_a_copy_of_a_stopped_daemons_store(self):
        self.daemon.start().stop()
        cold = shutil.copy(self.store, self.folder())
        self.daemon.start().submit(quantity=500)
        self.daemon.kill()
        shutil.copy(cold, self.store)
        self.assert_refused(self.daemon.run(), "--restore")
        self.assertEqual(self.restore(1, backup=cold).returncode, 0)
        for _ in range(2):
            self.assertEqual(len(self.daemon.start().get("/v1/jobs")["jobs"]), 2)
            self.daemon.stop()

    def test_not_under_a_node_that_has_been_used(self):
        self.assert_refused(self.restore(0), "never been used (these have: 0)")
        self.assertEqual(self.daemon.start().get("/v1/jobs/after")["quantity"], 50)
        self.assert_refused(self.restore(1), "in use by another smartlabeld")
        self.daemon.stop()
        self.assertEqual(self.restore(1).returncode, 0)
        self.daemon.start().submit()
        self.daemon.stop()
        moved = shutil.copy(self.backup, self.folder())
        self.assert_refused(self.restore(1, backup=moved), "(these have: 0 1)")
        self.assert_refused(self.restore(1, daemon=self.prepare()), "(these have: 0 1)")
        self.assertEqual(self.restore(2).returncode, 0)
        as_node(self.daemon, 1)
        self.assert_refused(self.daemon.run(), "restored from a backup")

    def test_nor_does_a_second_bare_copy_open_under_one(self):
        for path in self.daemon.state.glob("smartlabeld.db*"):
            path.unlink()
        as_node(self.daemon, 1)
        shutil.copy(self.backup, self.store)
        self.daemon.start().submit()
        self.daemon.stop()
        shutil.copy(self.backup, self.store)
        self.assert_refused(self.daemon.run(), "(these have: 0 1)")

    def test_a_file_that_is_no_whole_store_changes_nothing(self):
        whole = self.backup.read_bytes()
        wrong = self.daemon.folder / "wrong.db"
        self.assert_refused(self.restore(1, backup=wrong), "wrong.db: cannot be read: No such")
        for content in b"", b"text" * 500, whole[: len(whole) // 2], whole[:8192].ljust(len(whole)):
            wrong.write_bytes(content)
            self.assert_refused(self.restore(1, backup=wrong), "wrong.db")
        as_node(self.daemon, 0)
        self.assertEqual(self.daemon.start().get("/v1/jobs/after")["quantity"], 50)

    @unittest.skipIf(os.geteuid(), "only root can give a file away")
    def test_root_leaves_the_store_to_the_folders_owner(self):
        os.chown(self.daemon.state, 4321, 4321)
        self.assertEqual(self.restore(1).returncode, 0)
        self.assertEqual(self.store.stat().st_uid, 4321)


class WaitingLabels(Case):
    def test_those_of_a_backup_are_replaced_in_order(self):
        daemon, simulator = self.held_line()
        daemon.submit(id="j", printer="line1", quantity=3)
        daemon.run("--backup", daemon.folder / "backup.db")
        daemon.stop()
        as_node(daemon, 1, simulator.section())
        self.assertEqual(daemon.run("--restore", daemon.folder / "backup.db").returncode, 0)
        simulator.do("set off")
        self.assertEqual(daemon.start().get("/v1/jobs/j")["state"], "failed")
        for number in 1, 2, 3:
            daemon.post(f"/v1/jobs/j/labels/{number}/resolve", {"outcome": "replace"})
        simulator.do("clear off")
        job = daemon.get("/v1/jobs/j?wait=60")
        self.assertEqual([tag["epc"] for tag in simulator.labels()], epcs(job)[3:])

    def test_a_plain_copy_of_format_1_sends_none(self):
        daemon = self.prepare(SITE + "node = 9\nretain_days = 0\n")
        with contextlib.closing(sqlite3.connect(daemon.folder / "old.db")) as db:
            db.executescript((SOURCE / "tests/system/format-1.sql").read_text())
        self.assertEqual(daemon.run("--restore", daemon.folder / "old.db").returncode, 0)
        labels = daemon.start().get("/v1/jobs/held")["labels"]
        self.assertEqual(
            [(label["state"], (label["reason"] or {}).get("code")) for label in labels],
            [("verified", None), ("unknown", "link_lost"), ("unknown", "restored")],
        )
        self.assertEqual(daemon.get("/v1/printers")["printers"], [])
