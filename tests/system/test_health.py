"""When the disk, a thread or the log fails, the daemon claims no more than it knows."""

import concurrent.futures
import itertools
import os
import pathlib
import re
import socket
import subprocess
import threading
import time

from harness import GTIN, SITE, Case, disk_faults, until
from test_delivery import PRINTER

JOB = {"id": "j", "gtin": GTIN, "printer": "line1"}


def health(daemon):
    return daemon.ask("GET", "/healthz").status


class Refusals(Case):
    def stopped_line(self):
        daemon, simulator = self.held_line()
        daemon.stop()
        return daemon, simulator

    def test_a_job_that_got_503_is_gone_after_a_kill(self):
        """Each write and flush fails in turn, from the start to the job's own commit."""
        daemon, _ = self.stopped_line()
        refused = 0
        for turn in itertools.count(1):
            if not daemon.start(disk_faults(fail=turn)):
                daemon.kill()
                continue
            status = daemon.ask("POST", "/v1/jobs", {**JOB, "id": str(turn)}).status
            injected = "injected" in daemon.log()
            daemon.kill()
            daemon.start()
            found = daemon.ask("GET", f"/v1/jobs/{turn}").status
            self.assertIn((status, found), [(201, 200), (503, 404)], turn)
            refused += status == 503
            daemon.stop()
            if not injected:
                break
        self.assertGreater(refused, 10)

    def test_so_is_one_whose_disk_flushes_nothing_any_more(self):
        daemon, simulator = self.stopped_line()
        broken = daemon.folder / "broken"
        for path, body in ("/v1/jobs", JOB), (PRINTER + "/resume", None):
            daemon.start(disk_faults(no_sync=broken))
            daemon.submit(printer="line1")
            broken.touch()
            self.assertIn("power cut", daemon.post(path, body, 503).json["detail"])
            daemon.kill()
            broken.unlink()
        daemon.start()
        self.assertEqual(daemon.ask("GET", "/v1/jobs/j").status, 404)
        self.assertEqual((daemon.get(PRINTER)["state"], simulator.labels()), ("held", []))

    def test_one_that_cannot_be_withdrawn_is_not_called_refused(self):
        daemon, _ = self.stopped_line()
        dying = daemon.folder / "dying"
        daemon.start(disk_faults(dying=dying))
        dying.touch()
        self.assertEqual(daemon.post("/v1/jobs", JOB, 500).faults, {("", "outcome_unknown")})
        daemon.kill()
        daemon.start()
        daemon.post("/v1/jobs", JOB, 200)

    def test_a_stored_job_is_answered_though_it_cannot_be_read_again(self):
        simulator = self.simulator()
        daemon = self.prepare(SITE + simulator.section())
        unreadable = daemon.folder / "unreadable"
        daemon.start(disk_faults(no_read=unreadable))
        unreadable.touch()
        self.assertEqual(daemon.post("/v1/jobs?wait=60", JOB, 201).json["state"], "queued")
        self.assertEqual(daemon.ask("GET", "/v1/jobs/j").status, 503)


class Watching(Case):
    def test_health_is_bad_while_commits_fail_and_mends_by_itself(self):
        daemon = self.prepare()
        full = daemon.folder / "full"
        daemon.start(disk_faults(full=full))
        self.assertEqual(health(daemon), 200)
        full.touch()
        daemon.refusal(503)
        self.assertEqual(daemon.ask("GET", "/healthz").faults, {("", "store_failed")})
        full.unlink()
        until(lambda: health(daemon) == 200)

    def test_health_stays_bad_while_the_store_is_damaged(self):
        daemon, _ = self.line()
        daemon.submit()
        daemon.stop()
        ((page,),) = daemon.sql("SELECT rootpage FROM sqlite_schema WHERE name = 'identities'")
        ((size,),) = daemon.sql("PRAGMA page_size")
        with open(daemon.state / "smartlabeld.db", "r+b") as store:
            store.seek((page - 1) * size)
            store.write(bytes(size))
        daemon.start().refusal(503)
        daemon.post(PRINTER + "/pause")
        time.sleep(1.5)  # the store's own tries touch other pages
        self.assertIn("--restore", daemon.ask("GET", "/healthz").json["detail"])

    def test_no_job_is_taken_into_a_file_that_has_gone(self):
        daemon = self.start()
        store = daemon.state / "smartlabeld.db"
        moved = store.rename(daemon.folder / "moved.db")
        self.assertIn("moved", daemon.refusal(503).json["detail"])
        self.assertEqual(health(daemon), 503)
        moved.rename(store)
        until(lambda: health(daemon) == 200)
        daemon.submit()

    def test_a_deleted_log_loses_no_job(self):
        daemon = self.start()
        job = daemon.submit(id="j")
        (daemon.state / "smartlabeld.db-wal").unlink()
        self.assertIn("-wal", daemon.refusal(503).json["detail"])
        daemon.kill()
        self.assertEqual(daemon.start().get("/v1/jobs/j"), job)

    def test_a_daemon_whose_folder_has_moved_leaves_the_next_ones_files_alone(self):
        old = self.start()
        old.state.rename(old.folder / "moved")
        new = self.prepare()
        new.state = old.state
        new.start()
        old.stop()
        job = new.submit(id="j")
        new.kill()
        self.assertEqual(new.start().get("/v1/jobs/j"), job)

    def test_a_disk_that_flushes_nothing_does_not_stop_a_start(self):
        daemon = self.start()
        job = daemon.submit(id="j")
        daemon.kill()
        daemon.sql("SELECT 1 FROM jobs")
        self.assertTrue(daemon.start(disk_faults(no_sync=daemon.config)), daemon.log())
        self.assertEqual((daemon.get("/v1/jobs/j"), health(daemon)), (job, 503))

    def test_a_stuck_thread_starves_the_watchdog(self):
        rows = [
            ("hang-store-read", "store-read", "GET", "/v1/jobs/j"),
            ("hang-store-search", "store-search", "GET", "/v1/jobs"),
            ("stall", "store-write", "POST", "/v1/jobs"),
        ]
        daemon = self.prepare()
        manager = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        manager.bind(str(daemon.folder / "notify"))
        fed = []
        threading.Thread(
            target=fed.extend, args=[iter(lambda: manager.recv(99), b"STOPPING=1")]
        ).start()
        self.addCleanup(daemon.stop)
        env = disk_faults(hang=daemon.folder / "hang-", stall=daemon.folder / "stall")
        daemon.start({**env, "NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "600000"})
        daemon.submit(id="j")
        for flag, thread, method, path in rows:
            (daemon.folder / flag).touch()
            with concurrent.futures.ThreadPoolExecutor(1) as pool:
                try:
                    pool.submit(
                        daemon.ask, method, path, {"gtin": GTIN} if method == "POST" else None
                    )
                    complaint = f"{thread} is stuck"
                    until(lambda: daemon.log().count(complaint) > 1)
                    before = len(fed)
                    until(lambda: daemon.log().count(complaint) > 4)
                    self.assertEqual((len(fed), health(daemon)), (before, 503))
                finally:
                    (daemon.folder / flag).unlink()
            until(lambda: len(fed) > before and health(daemon) == 200)

    def test_a_log_that_nobody_reads_stops_nothing(self):
        self.leave_log_unread(is_blocking=True)

    def test_nor_does_it_lose_lines_unnoticed_if_its_pipe_does_not_block(self):
        self.leave_log_unread(is_blocking=False)

    def leave_log_unread(self, is_blocking):
        daemon = self.prepare()
        command = daemon.command("--listen", "127.0.0.1:0")
        reading, writing = os.pipe()
        os.set_blocking(writing, is_blocking)
        process = self.enterContext(subprocess.Popen(command, stderr=writing))
        os.close(writing)
        log = self.enterContext(open(reading))
        self.addCleanup(process.kill)
        line = next(line for line in log if "listening on" in line)
        daemon.port = int(re.search(r"127.0.0.1:(\d+)", line)[1])
        # Control characters are escaped, so each refusal makes a line of about 500 bytes.
        for _ in range(2600):
            daemon.refusal(id="i" * 128, **{"\x01" * 79: 1})
        daemon.submit()
        self.assertEqual(health(daemon), 200)
        process.terminate()
        self.assertRegex(log.read(), r"warning: \d+ lines are missing here")
        self.assertEqual(process.wait(), 0)


class Fonts(Case):
    def test_a_bad_one_is_found_by_the_check_and_refused_before_the_job(self):
        for files in {}, {"font.ttf": "text"}:
            daemon = self.start(SITE + "font = font.ttf", files)
            result = daemon.run("--check-config")
            self.assertEqual(result.returncode, 1)
            self.assertRegex(result.stderr, "smartlabeld.conf:3: .*font.ttf")
            self.assertRegex(daemon.log(), "warning: .*font.ttf")
            daemon.submit(id="j")
            for path in "/v1/jobs", "/v1/jobs/j/labels/1/reprint":
                answer = daemon.post(path + "?format=png", {"gtin": GTIN}, 500)
                self.assertEqual(answer.faults, {("format", "no_font")})
            self.assertEqual(daemon.sql("SELECT count(*) FROM labels"), [(1,)])

    def test_one_that_goes_after_the_start_is_not_missed(self):
        font = next(pathlib.Path("/usr/share/fonts").rglob("RobotoCondensed-Bold.ttf"))
        daemon = self.start(SITE + "font = font.ttf", {"font.ttf": font.read_bytes()})
        (daemon.folder / "font.ttf").write_text("")
        answer = daemon.post("/v1/jobs?format=png", {"gtin": GTIN}, 201)
        self.assertEqual(answer.body[1:4], b"PNG")
