"""Nothing answered is lost, and no identity repeats, whatever befalls the process or the disk."""

import concurrent.futures
import contextlib
import itertools
import json
import random
import socket
import sqlite3
import threading
import time

from harness import (
    GTIN,
    GUIDELINE_EPC,
    GUIDELINE_JOB,
    NETWORK_ERRORS,
    SITE,
    SOURCE,
    Case,
    disk_faults,
    until,
)


def epcs(job):
    return [label["epc"]["hex"] for label in job["labels"]]


class Crashes(Case):
    def send_until_answered(self, daemon, job):
        def attempt():
            try:
                return daemon.ask("POST", "/v1/jobs", job)
            except NETWORK_ERRORS:
                return None

        answer = until(attempt, 120)
        self.assertIn(answer.status, (200, 201))
        return answer.json

    def client(self, daemon, name, done):
        answers = []
        while not done.is_set():
            count = len(answers)
            job = {
                "id": f"{name}-{count}",
                "gtin": GTIN,
                "lot": "AB"[count % 2],
                "quantity": 1 + count % 3,
            }
            answers.append(self.send_until_answered(daemon, job))
        return answers

    def kill_again_and_again(self, nodes):
        daemons = [self.start(SITE + f"node = {node}") for node in nodes]
        rng = random.Random(2)
        done = threading.Event()
        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            clients = [
                (d, pool.submit(self.client, d, f"c{n}", done)) for d in daemons for n in range(3)
            ]
            try:
                for _ in range(25):
                    time.sleep(rng.uniform(0.01, 0.08))
                    victim = rng.choice(daemons)
                    victim.kill()
                    until(lambda port=victim.port: victim.start(port=port))
            finally:
                done.set()
        issued = []
        for daemon, client in clients:
            for answer in client.result():
                self.assertEqual(daemon.get("/v1/jobs/" + answer["id"]), answer)
                issued += epcs(answer)
        self.assertGreater(len(issued), 50)
        self.assertEqual(len(issued), len(set(issued)))
        stored = sum(daemon.sql("SELECT count(*) FROM labels")[0][0] for daemon in daemons)
        self.assertEqual(stored, len(issued))

    def test_one_node(self):
        self.kill_again_and_again([0])

    def test_two_nodes(self):
        self.kill_again_and_again([0, 1])


class Disk(Case):
    def test_each_write_and_sync_fails_in_turn(self):
        jobs = [{"id": f"j{n}", "gtin": GTIN, "quantity": n} for n in (1, 2)]
        refused = 0
        for turn in itertools.count(1):
            daemon = self.prepare()
            answered = {}
            if daemon.start(disk_faults(fail=turn)):
                for job in jobs:
                    answer = daemon.ask("POST", "/v1/jobs", job)
                    self.assertIn(answer.status, (201, 503))
                    refused += answer.status == 503
                    answered[job["id"]] = answer.json if answer.status == 201 else None
                # Every other round stops cleanly, so that the checkpoint's writes fail too.
                (daemon.stop if turn % 2 else daemon.kill)()
            else:
                self.assertIn("cannot be opened", daemon.log())
            injected = "disk fault injected" in daemon.log()
            self.assertTrue(daemon.start(), daemon.log())
            issued = epcs(daemon.submit())
            for job in jobs:
                again = daemon.ask("POST", "/v1/jobs", job).json
                self.assertEqual(again, answered.get(job["id"]) or again)
                issued += epcs(again)
            self.assertEqual(len(set(issued)), 4)
            self.assertEqual(daemon.sql("PRAGMA integrity_check"), [("ok",)])
            daemon.stop()
            if not injected and turn % 2:
                break
        self.assertGreater(refused, 10)

    def test_full_disk(self):
        daemon = self.prepare()
        full = daemon.folder / "full"
        daemon.start(disk_faults(full=full))
        before = daemon.submit(id="before")
        full.touch()
        answer = daemon.refusal(503, id="during")
        self.assertIn("disk is full", answer.json["detail"])
        self.assertTrue(answer.headers["Retry-After"])
        self.assertEqual(daemon.get("/v1/jobs/before"), before)
        full.unlink()
        self.assertNotEqual(epcs(daemon.submit(id="during")), epcs(before))

    def test_answers_wait_for_the_sync_and_nothing_else_does(self):
        daemon = self.prepare()
        stall = daemon.folder / "stall"
        daemon.start(disk_faults(stall=stall))
        daemon.submit(id="before")
        stall.touch()
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            try:
                job = pool.submit(daemon.submit)
                time.sleep(0.3)
                self.assertEqual(daemon.preview()["state"], "encoded")
                self.assertEqual(daemon.get("/v1/jobs/before")["id"], "before")
                self.assertFalse(job.done())
            finally:
                stall.unlink()
            self.assertEqual(job.result()["state"], "encoded")


class Life(Case):
    def test_a_second_daemon_is_refused(self):
        result = self.start().run()
        self.assertEqual(result.returncode, 1)
        self.assertIn("in use by another smartlabeld", result.stderr)

    def test_a_newer_store_is_refused_and_left_alone(self):
        daemon = self.start()
        daemon.stop()
        daemon.sql("PRAGMA user_version = 99")
        before = (daemon.state / "smartlabeld.db").read_bytes()
        self.assertIn("newer version", daemon.run().stderr)
        self.assertEqual((daemon.state / "smartlabeld.db").read_bytes(), before)

    def test_a_store_of_format_1_opens_whole(self):
        """format-1.sql is a dump of a real store, and never changes."""
        simulator = self.simulator()
        daemon = self.prepare(SITE + "retain_days = 0\n" + simulator.section())
        daemon.state.mkdir()
        with contextlib.closing(sqlite3.connect(daemon.state / "smartlabeld.db")) as db:
            db.executescript((SOURCE / "tests/system/format-1.sql").read_text())
        stored = {epc for (epc,) in daemon.sql("SELECT hex(epc) FROM labels")}
        daemon.start()
        self.assertEqual(
            epcs(daemon.post("/v1/jobs", {**GUIDELINE_JOB, "id": "guideline"}).json),
            [GUIDELINE_EPC],
        )
        daemon.post("/v1/jobs", GUIDELINE_JOB, 409)
        pallet = {
            "id": "pallet",
            "sscc": "auto",
            "template": "pallet-4x6",
            "dpi": 300,
            "text": {"to": "A\nB"},
        }
        daemon.post(
            "/v1/jobs", {**pallet, "tag": {"scheme": "sscc++", "hostname": "a.org", "filter": 0}}
        )
        self.assertEqual(
            {label["epc"]["hex"] for label in daemon.get("/v1/labels")["labels"]}, stored
        )
        job = daemon.post("/v1/jobs/held/labels/2/resolve?wait=60", {"outcome": "printed"}).json
        self.assertEqual(
            [label["state"] for label in job["labels"]], ["verified", "unknown", "verified"]
        )
        self.assertFalse(
            stored & set(epcs(daemon.submit(lot="A", net_weight_kg="1.5", quantity=5)))
        )

    def test_a_stop_answers_what_is_under_way(self):
        daemon = self.start()
        body = json.dumps({"gtin": GTIN}).encode()
        head = b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\n"
        head += b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n"
        with socket.create_connection(("127.0.0.1", daemon.port)) as client:
            client.sendall(head % len(body))
            self.assertIn(b"100 Continue", client.recv(1000))
            daemon.process.terminate()
            time.sleep(0.3)
            client.sendall(body)
            self.assertIn(b"201 Created", client.recv(1000))

    def test_pruning_frees_no_identity(self):
        simulator = self.simulator()
        daemon = self.start(SITE + "retain_days = 30\n" + simulator.section())
        daemon.post("/v1/printers/line1/pause")
        daemon.submit(id="waiting", printer="line1")
        old = [daemon.submit(id=f"old{n}", quantity=150) for n in range(5)]
        daemon.submit(id="own", serial="X")
        daemon.sql("UPDATE jobs SET created = created - 31 * 86400000")
        daemon.submit(id="young")
        until(lambda: len(daemon.get("/v1/jobs")["jobs"]) == 2)
        self.assertEqual(
            [job["id"] for job in daemon.get("/v1/jobs")["jobs"]], ["young", "waiting"]
        )
        daemon.refusal(409, serial="X")
        daemon.refusal(409, sequence=old[0]["labels"][0]["sequence"])
        self.assertFalse(set(epcs(daemon.submit())) & {epc for job in old for epc in epcs(job)})

    def test_a_backup_is_restored_only_on_a_new_node(self):
        daemon, _ = self.held_line()
        daemon.submit(id="waiting", printer="line1")
        before = daemon.submit(id="before", quantity=5)
        standby = self.prepare()
        standby.state.mkdir()
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            during = pool.submit(lambda: [epc for _ in range(100) for epc in epcs(daemon.submit())])
            result = daemon.run("--backup", standby.state / "smartlabeld.db")
        self.assertEqual(result.returncode, 0, result.stderr)
        issued = epcs(before) + during.result() + epcs(daemon.submit(quantity=20))
        self.assertIn("restored from a backup", standby.run().stderr)
        standby.config.write_text(SITE + "node = 1")
        standby.start()
        self.assertEqual(standby.get("/v1/jobs/before"), before)
        self.assertEqual(standby.get("/v1/jobs/waiting")["labels"][0]["state"], "unknown")
        self.assertFalse(set(issued) & set(epcs(standby.submit(quantity=200))))
