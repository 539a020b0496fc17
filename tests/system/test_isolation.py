"""One line's trouble stays its own: a damaged job, or a slow plan, delays no other line."""

import concurrent.futures

from harness import GTIN, SITE, Case, disk_faults, until

JOB_KEY = "(SELECT key FROM jobs WHERE id = 'bad')"
DAMAGES = {
    "unknown letter": "UPDATE jobs SET facts = facts || 'Z1' || char(30) WHERE id = 'bad'",
    "no facts": "UPDATE jobs SET facts = '?' WHERE id = 'bad'",
    "resolution": "UPDATE jobs SET dpi = 0 WHERE id = 'bad'",
    "another GTIN": f"UPDATE jobs SET facts = replace(facts, '{GTIN}', '10614141234568')"
    " WHERE id = 'bad'",
    "no EPC": f"UPDATE labels SET epc = NULL WHERE job = {JOB_KEY}",
    "not an EPC": f"UPDATE labels SET epc = x'00' WHERE job = {JOB_KEY}",
    "label's reason": f"UPDATE labels SET reason = 99 WHERE job = {JOB_KEY}",
    "label's write": f"UPDATE labels SET epc_write = -1 WHERE job = {JOB_KEY}",
}


class Isolation(Case):
    def two_lines(self, *more):
        """The queue of line1 is paused, and line2 prints."""
        simulator = self.simulator(printers=2 + len(more))
        config = SITE + simulator.section("line1", 1) + simulator.section("line2", 2)
        for number, settings in enumerate(more, 3):
            config += simulator.section(f"line{number}", number, **settings)
        daemon = self.prepare(config)
        daemon.start(disk_faults(hang=daemon.folder / "hang-"))
        daemon.post("/v1/printers/line1/pause")
        return daemon

    def assert_prints(self, daemon, printer):
        self.assertEqual(daemon.submit("?wait=60", printer=printer)["state"], "done")

    def test_a_damaged_job_holds_its_own_queue_until_it_is_cancelled(self):
        for name, damage in DAMAGES.items():
            with self.subTest(name):
                daemon = self.two_lines()
                daemon.submit(id="bad", printer="line1")
                daemon.submit(id="behind", printer="line1")
                daemon.sql(damage)
                daemon.post("/v1/printers/line1/resume")
                (hold,) = until(lambda: daemon.get("/v1/printers/line1")["reasons"])
                self.assertEqual((hold["code"], hold["job"]), ("cannot_print", "bad"))
                self.assertIn("damaged", hold["detail"])

                self.assert_prints(daemon, "line2")
                held = daemon.get("/v1/jobs?state=held")["jobs"]
                self.assertEqual([job["id"] for job in held], ["behind", "bad"])
                move = daemon.ask("POST", "/v1/printers/line1/move", {"to": "line2"})
                self.assertEqual((move.status, move.faults), (409, {("to", "cannot_draw")}))

                self.assertEqual(daemon.ask("DELETE", "/v1/jobs/bad").json["state"], "cancelled")
                self.assertEqual(daemon.get("/v1/jobs/behind?wait=60")["state"], "done")
                self.assertEqual(daemon.get("/v1/cases")["total"], 2)
                self.assertEqual(daemon.get("/healthz"), {"status": "ok"})
                daemon.stop()

    def test_a_damaged_job_says_so_and_makes_no_label(self):
        daemon = self.two_lines()
        daemon.submit(id="bad", printer="line1")
        daemon.sql(DAMAGES["no facts"])
        job = daemon.ask("DELETE", "/v1/jobs/bad").json
        self.assertIn("damaged", [warning["code"] for warning in job["warnings"]])
        for method, path in ("POST", "/labels/1/reprint"), ("GET", "?format=zpl&label=1"):
            answer = daemon.ask(method, "/v1/jobs/bad" + path)
            self.assertEqual((answer.status, answer.faults), (409, {("id", "cannot_draw")}))

    def test_a_job_that_was_damaged_under_way_can_be_resolved(self):
        for outcome, state in ("printed", "done"), ("discard", "cancelled"):
            daemon, simulator = self.line(on_unknown="replace")
            simulator.do("next silent")
            daemon.submit(id="bad", printer="line1")
            until(simulator.labels)
            daemon.kill()
            daemon.sql(DAMAGES["no facts"])
            daemon.start()
            (hold,) = [r for r in daemon.get("/v1/printers/line1")["reasons"] if "release" in r]
            self.assertEqual((hold["code"], hold["job"]), ("unknown_label", "bad"))
            job = daemon.post("/v1/jobs/bad/labels/1/resolve", {"outcome": outcome}).json
            self.assertEqual(job["state"], state)
            self.assert_prints(daemon, "line1")

    def test_a_queue_goes_on_past_rows_that_name_no_job(self):
        for damage in (
            "DELETE FROM jobs WHERE id = 'bad'",
            "UPDATE holds SET hold = 99",
            "UPDATE printers SET own_state = 99",
        ):
            with self.subTest(damage):
                daemon = self.two_lines()
                daemon.submit(id="bad", printer="line1")
                daemon.submit(id="behind", printer="line1")
                daemon.sql(damage)
                daemon.get("/v1/printers")
                daemon.post("/v1/printers/line1/resume")
                self.assertEqual(daemon.get("/v1/jobs/behind?wait=60")["state"], "done")
                self.assertIn("job.ended", [e["type"] for e in daemon.get("/v1/events")["events"]])
                daemon.stop()

    def test_a_label_that_replaces_itself_does_not_hang_the_writer(self):
        daemon = self.start()
        daemon.submit(id="bad")
        daemon.sql("UPDATE labels SET replaced_by = 1")
        job = daemon.post("/v1/jobs/bad/labels/1/reprint", status=201).json
        self.assertEqual([label["replaced_by"] for label in job["labels"]], [2, None])

    def test_a_damaged_job_stops_no_expiry(self):
        daemon = self.two_lines()
        daemon.submit(id="bad", printer="line1", expires_in=3600)
        daemon.submit(id="other", printer="line1", expires_in=3600)
        daemon.sql(DAMAGES["unknown letter"])
        daemon.sql("UPDATE labels SET expires = job")
        for name in "bad", "other":
            until(lambda: daemon.get("/v1/jobs/" + name)["state"] == "cancelled")

    def test_a_task_that_meets_a_bad_row_fails_alone_and_changes_nothing(self):
        daemon = self.two_lines()
        daemon.submit(id="bad", pallet="P1")
        daemon.submit(id="loose")
        serial = daemon.get("/v1/jobs/loose")["labels"][0]["serial"]
        daemon.sql(DAMAGES["no facts"])

        def add():
            return daemon.ask("POST", "/v1/pallets/P1/cases", serial)

        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            turns = [(pool.submit(add), pool.submit(daemon.submit)) for _ in range(40)]
            for added, job in turns:
                self.assertIn("a job that cannot be read: bad", added.result().json["detail"])
                self.assertEqual(job.result()["state"], "encoded")
        self.assertEqual(daemon.sql("SELECT count(pallet) FROM labels"), [(1,)])
        self.assertNotIn("cases_added", daemon.log())
        self.assertEqual(daemon.get("/healthz"), {"status": "ok"})

    def while_planning_hangs(self, daemon, path, body, meanwhile):
        """Returns the answer to a POST whose report thread hangs until meanwhile has run."""
        hang = daemon.folder / "hang-store-report"
        hang.touch()
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            try:
                answer = pool.submit(daemon.ask, "POST", path, body)
                self.assert_prints(daemon, "line2")
                meanwhile()
                self.assertFalse(answer.done())
            finally:
                hang.unlink()
            return answer.result()

    def test_lines_print_while_a_move_is_checked(self):
        daemon = self.two_lines({})
        daemon.submit(printer="line1")
        answer = self.while_planning_hangs(
            daemon,
            "/v1/printers/line1/move",
            {"to": "line3"},
            lambda: daemon.submit(id="late", printer="line1"),
        )
        self.assertEqual(answer.json["moved"], 2)
        self.assertEqual(daemon.get("/v1/jobs/late?wait=60")["printer"], "line3")

    def test_lines_print_while_the_label_of_a_pallet_is_planned(self):
        daemon = self.two_lines()
        daemon.submit(pallet="P1")
        answer = self.while_planning_hangs(
            daemon, "/v1/pallets/P1/close", {}, lambda: daemon.submit(pallet="P1")
        )
        label = daemon.get("/v1/jobs/" + answer.json["job"])["labels"][0]
        self.assertIn("(37)2", label["hri"])
