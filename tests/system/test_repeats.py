"""A request that makes a label makes one for each Idempotency-Key."""

import concurrent.futures

from harness import GTIN, SITE, Case, until

LABEL = "/v1/jobs/j/labels/1/"
KEY_USED = {("Idempotency-Key", "id_used")}


def send(daemon, path, key, body=None):
    return daemon.ask("POST", path, body, {"Idempotency-Key": key})


def count_labels(daemon):
    return len(daemon.get("/v1/labels?limit=1000")["labels"])


class EachRoute(Case):
    def test_eight_at_once_and_one_after_a_crash_make_one_label(self):
        daemon, simulator = self.line(on_unknown="skip", confirm_timeout=0.2)
        simulator.do("next drop")
        self.assertEqual(daemon.submit("?wait=60", id="j", printer="line1")["state"], "failed")
        daemon.reload(SITE + simulator.section())
        daemon.submit("?wait=60", id="good", printer="line1", quantity=3, pallet="P")
        job = {"gtin": GTIN, "printer": "line1"}
        requests = [
            (LABEL + "resolve", {"outcome": "replace"}, 200),
            ("/v1/jobs/good/labels/1/copy", None, 201),
            ("/v1/jobs/good/labels/2/reprint", None, 201),
            ("/v1/jobs/good/labels/3/reprint", {"same_identity": True}, 201),
            ("/v1/pallets/P/close", {"printer": "line1"}, 201),
            ("/v1/printers/line1/test", None, 200),
            ("/v1/jobs", job, 201),
            ("/v1/jobs", [job], 201),
        ]
        before = len(simulator.labels())
        for key, (path, body, status) in enumerate(requests):
            with concurrent.futures.ThreadPoolExecutor(8) as pool:
                sent = [pool.submit(send, daemon, path + "?wait=60", key, body) for _ in range(8)]
            statuses = sorted(future.result().status for future in sent)
            self.assertEqual(statuses, [200] * 7 + [status], path)
            self.assertEqual(len(simulator.labels()), before + key + 1, path)
        made = count_labels(daemon)
        daemon.kill()
        daemon.start()
        for key, (path, body, _) in enumerate(requests):
            self.assertEqual(send(daemon, path, key, body).status, 200, path)
        self.assertEqual(count_labels(daemon), made)

    def test_a_repeat_answers_with_the_label_that_the_first_made(self):
        daemon = self.start()
        daemon.submit(id="j")
        self.assertEqual(send(daemon, LABEL + "reprint", "k").status, 201)
        daemon.post("/v1/jobs/j/labels/2/reprint", status=201)
        for kind in "zpl", "png":
            answer = send(daemon, LABEL + "reprint?format=" + kind, '"k"', "{}")
            second = daemon.ask("GET", "/v1/jobs/j?label=2&format=" + kind)
            self.assertEqual((answer.status, answer.body), (200, second.body))
        self.assertEqual(send(daemon, LABEL + "reprint", "k").json, daemon.get("/v1/jobs/j"))

    def test_a_repeat_waits_for_that_label(self):
        daemon, simulator = self.line()
        daemon.submit("?wait=60", id="j", printer="line1")
        daemon.post("/v1/printers/line1/pause")
        self.assertEqual(send(daemon, LABEL + "copy", "k").json["state"], "held")
        daemon.post("/v1/printers/line1/resume")
        self.assertEqual(send(daemon, LABEL + "copy?wait=60", "k").json["state"], "done")
        self.assertEqual(len(simulator.labels()), 2)

    def test_a_late_repeat_does_not_close_the_next_pallet_of_that_id(self):
        daemon = self.start()
        daemon.submit(pallet="P")
        first = send(daemon, "/v1/pallets/P/close", "k", {"text": {"to": "Dock 4"}}).json
        self.assertEqual(send(daemon, "/v1/pallets/P/close", "k", "text.to=Dock+4").json, first)
        daemon.ask("DELETE", "/v1/pallets/P")
        daemon.submit(pallet="P")
        again = send(daemon, "/v1/pallets/P/close", "k", "text.to=Dock+4").json
        self.assertEqual((again["sscc"], again["state"]), (first["sscc"], "broken"))
        self.assertEqual(daemon.get("/v1/pallets/P")["state"], "open")

    def test_a_repeat_is_answered_though_its_printer_has_gone(self):
        daemon, _ = self.line()
        daemon.submit("?wait=60", id="j", printer="line1")
        send(daemon, LABEL + "copy?wait=60", "k", {"printer": "line1"})
        daemon.reload(SITE)
        self.assertEqual(send(daemon, LABEL + "copy", "k", {"printer": "LINE1"}).status, 200)
        other = send(daemon, LABEL + "copy", "new", {"printer": "line1"})
        self.assertEqual((other.status, other.faults), (422, {("printer", "unknown_printer")}))


class Keys(Case):
    def test_a_used_key_is_the_only_error_of_a_closing(self):
        daemon = self.start()
        daemon.submit(id="j", pallet="P")
        send(daemon, LABEL + "copy", "k")
        answer = send(daemon, "/v1/pallets/P/close", "k", {"template": "missing"})
        self.assertEqual((answer.status, answer.faults), (409, KEY_USED))

    def test_the_key_of_another_request_is_refused(self):
        daemon, _ = self.line()
        daemon.submit("?wait=60", id="j", printer="line1", quantity=2)
        daemon.submit(id="other", pallet="P")
        send(daemon, LABEL + "copy?wait=60", "k")
        send(daemon, "/v1/jobs/j/labels/2/reprint?wait=60", "reprinted")
        made = count_labels(daemon)
        for path, key, body in (
            (LABEL + "copy", "k", {"printer": "line1"}),
            (LABEL + "reprint", "k", None),
            (LABEL + "resolve", "k", {"outcome": "replace"}),
            ("/v1/jobs/j/labels/3/copy", "k", None),
            ("/v1/jobs/other/labels/1/copy", "k", None),
            ("/v1/pallets/P/close", "k", None),
            ("/v1/pallets/P/close", "k", {"printer": "none"}),
            ("/v1/printers/line1/test", "k", None),
            ("/v1/jobs/j/labels/2/reprint", "reprinted", {"same_identity": True}),
        ):
            answer = send(daemon, path, key, body)
            self.assertEqual((answer.status, answer.faults), (409, KEY_USED), path)
            self.assertRegex(answer.json["detail"], r"(copy label 1|reprint label 2) of job j\b")
        self.assertEqual(count_labels(daemon), made)
        send(daemon, "/v1/pallets/P/close", "closed")
        self.assertEqual(send(daemon, "/v1/pallets/P/close", "closed", "copies=1").faults, KEY_USED)

    def test_a_refusal_leaves_its_key_unused(self):
        daemon = self.start()
        self.assertEqual(send(daemon, LABEL + "copy", "k").status, 404)
        daemon.submit(id="j", serial="1")
        self.assertEqual(send(daemon, LABEL + "reprint", "k").status, 409)
        self.assertEqual(send(daemon, LABEL + "copy", "k", {"printer": "none"}).status, 422)
        self.assertEqual(send(daemon, LABEL + "copy", "k").status, 201)
        for body in {"printer": ["line1"]}, {"colour": "red"}:
            self.assertEqual(send(daemon, LABEL + "copy", "k", body).status, 422)

    def test_a_jobs_own_key_serves_each_later_request(self):
        daemon = self.start()
        job = {"gtin": GTIN, "quantity": 2, "pallet": "P"}
        for key, body, name in ("one", job, "one"), ("rows", [job], "rows-1"):
            self.assertEqual(send(daemon, "/v1/jobs", key, body).status, 201)
            for action in "1/copy", "2/copy", "1/reprint":
                answers = [send(daemon, f"/v1/jobs/{name}/labels/{action}", key) for _ in range(2)]
                self.assertEqual([answer.status for answer in answers], [201, 200])
            self.assertEqual(send(daemon, "/v1/jobs", key, body).status, 200)
        self.assertEqual(send(daemon, "/v1/pallets/P/close", "one").status, 201)

    def test_any_key_counts_in_full_and_a_blank_one_is_none(self):
        daemon = self.start()
        daemon.submit(id="j")
        for key in "x" * 500 + "a", "x" * 500 + "b", b"\xff\t'", "", '""':
            statuses = [send(daemon, LABEL + "copy", key).status for _ in range(2)]
            self.assertEqual(statuses, [201, 201 if key in ("", '""') else 200], key)

    def test_white_space_behind_a_key_is_no_part_of_it(self):
        daemon = self.start()
        daemon.submit(id="j")
        statuses = [send(daemon, LABEL + "copy", key).status for key in ("k  ", "k", '"k"\t')]
        self.assertEqual(statuses, [201, 200, 200])

    def test_a_key_is_pruned_with_its_job(self):
        daemon = self.start()
        daemon.submit(id="j")
        send(daemon, LABEL + "copy", "k")
        daemon.sql("UPDATE jobs SET created = 1, ended = 1")
        until(lambda: not daemon.get("/v1/jobs")["jobs"])
        daemon.submit(id="j")
        self.assertEqual(send(daemon, LABEL + "copy", "k").status, 201)
