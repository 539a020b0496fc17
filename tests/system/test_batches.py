"""Jobs as people send them: forms, arrays and CSV."""

import concurrent.futures
import json
import re
import subprocess

from harness import GTIN, SITE, Case, disk_faults, until
from test_products import Plant

JOB = {"gtin": GTIN}


def rows_of(answer):
    return [(error.get("row"), error["field"], error["code"]) for error in answer.json["errors"]]


class Forms(Case):
    def test_a_form_is_the_job_that_its_json_is(self):
        daemon = self.start()
        job = {"lot": "A+B", "ai": {"400": "P&1"}, "tag": {"ais": ["10"]}}
        expected = daemon.zpl(**job, text={"description": "100% crème"})
        start = f"gtin={GTIN}&lot=A%2BB&ai.400=P%261&"
        for rest in (
            "tag.ais=10&text.description=100%25+cr%C3%A8me",
            "TAG.AIS=10&&printer=&text.description=100% crème\r\n",
            "tag%5Bais%5D%5B%5D=10&text[description]=100%25%20cr%E8me&",
        ):
            self.assertEqual(
                daemon.post("/v1/preview?format=zpl", start + rest).body.decode(), expected
            )

    def test_a_line_end_in_a_value_makes_no_table(self):
        answer = self.start().post("/v1/preview", f"gtin={GTIN}&text.description=Beef\nLot\nA")
        self.assertEqual(answer.json["gtin"], GTIN)

    def test_refusals(self):
        daemon = self.start()
        rows = {
            "text.description=Mac & cheese": ("cheese", "%26"),
            "text.description=50%fat": ("text.description", "%25"),
            "text.description=100%BEEF": ("text.description", "%25"),
            "lot=A%00B": ("lot", "escapes"),
            "lot=A&lot=B": ("lot", "twice"),
            "batch=A": ("batch", '"lot"'),
        }
        for rest, (field, words) in rows.items():
            (error,) = daemon.post("/v1/jobs", f"gtin={GTIN}&{rest}", 422).json["errors"]
            self.assertEqual(error["field"], field)
            self.assertIn(words, error["message"])
        headers = {
            "Origin": "https://other.example",
            "Content-Type": "application/x-www-form-urlencoded",
        }
        self.assertEqual(daemon.ask("POST", "/v1/jobs", f"gtin={GTIN}", headers).status, 403)
        self.assertEqual(daemon.get("/v1/jobs")["jobs"], [])


class Tables(Plant):
    def test_csv_is_the_batch_that_its_array_is(self):
        daemon = self.open()
        jobs = [{"sku": "04711", "weight": "44.20", "text.description": "Côte"}, {"sku": "Y/1"}]
        expected = daemon.post("/v1/preview?format=zpl", jobs).body
        singles = [daemon.post("/v1/preview?format=zpl", job).body for job in jobs]
        self.assertEqual(expected, b"".join(singles))
        for body in (
            "sku,weight,text.description\n04711,44.20,Côte\nY/1\n",
            '"SKU","Weight","Text.Description",\r"04711","44,20","Côte",\r\r"Y/1",,,',
            "sep=;\r\nsku;weight;text.description\r\n04711;44,200;Côte\r\nY/1;;".encode("cp1252"),
            "Shift=B\n\nsku\tweight\ttext.description\n04711\t44.20\tCôte\nY/1\t\t\n".encode(
                "utf-16"
            ),
        ):
            self.assertEqual(daemon.post("/v1/preview?format=zpl", body).body, expected, body)

    def test_each_fault_has_its_row(self):
        daemon = self.open()
        body = "Title\nsku,weight,gtin,notes\n04711,4420\n\nY/1\nnone\n,,1.06141E+13\n"
        body += 'Y/1,,,x\nY/1,,,y\n04711,44,20,,\n"Y/1\n'
        expected = [(1, "weight", "weight_range"), (3, "sku", "unknown_sku")]
        expected += [(4, "gtin", "inexact_number"), (5, "notes", "unknown_field")]
        expected += [(7, "", "bad_syntax"), (8, "", "bad_syntax")]
        self.assertEqual(rows_of(daemon.post("/v1/jobs", body, 422)), expected)

    def test_only_titles_are_passed_over(self):
        daemon = self.open()
        table = "sku,weight,lot\n04711,44.20,A\n"
        for title in (
            "[Plant 4] Day list",
            "Lot=A1",
            "Day,21",
            "Order,4500123,Page",
            "Printed by,Line 1,20 July",
        ):
            self.assertEqual(len(daemon.post("/v1/preview", f"{title}\n{table}").json["jobs"]), 1)
        for above in "sku,,\nY/1,,\n,,", "sku\nY/1\n", "04711,45.20,B":
            self.assertIn(
                "line 1: it stands above",
                daemon.post("/v1/jobs", f"{above}\n{table}", 400).json["detail"],
            )

    def test_what_curl_does_to_a_file_is_named(self):
        daemon = self.open()
        path = daemon.folder / "jobs.csv"
        for content in (
            "sku,weight\n04711,44.20\n",
            "sep=;\r\nsku;weight\r\n04711;44\r\n",
            "sku\nY/1\n",
            "sku,lot\nY/1,{yy}\n",
        ):
            path.write_text(content)
            for option, given in ("-d", f"@{path}"), ("-F", f"file=@{path}"), ("-d", path):
                url = f"http://127.0.0.1:{daemon.port}/v1/jobs"
                answer = subprocess.check_output(
                    ["curl", "-s", "--noproxy", "*", option, given, url]
                )
                self.assertIn("--data-binary", json.loads(answer)["detail"])
        self.assertIn(
            "no header", daemon.post("/v1/jobs", "04711,44.20\nY/1,\n", 400).json["detail"]
        )


class Batches(Case):
    def test_it_prints_in_order_and_once(self):
        daemon, simulator = self.line()
        jobs = [{**JOB, "printer": "line1", "lot": f"L{n}", "quantity": 2} for n in range(40)]
        jobs[1]["id"] = "own"
        answers = [
            daemon.ask("POST", "/v1/jobs?wait=60", jobs, {"Idempotency-Key": "k"}) for _ in "12"
        ]
        self.assertEqual([answer.status for answer in answers], [201, 200])
        made = answers[0].json["jobs"]
        self.assertEqual(answers[1].json["jobs"], made)
        self.assertEqual([job["id"] for job in made[:3]], ["k-1", "own", "k-3"])
        self.assertEqual({job["state"] for job in made}, {"done"})
        epcs = [label["epc"]["hex"] for job in made for label in job["labels"]]
        self.assertEqual([label["epc"] for label in simulator.labels()], epcs)
        longer = daemon.ask("POST", "/v1/jobs?wait=60", jobs + jobs[:1], {"Idempotency-Key": "k"})
        self.assertEqual((longer.status, len(simulator.labels())), (201, 82))

    def test_a_hold_ends_the_wait(self):
        daemon, simulator = self.line()
        simulator.do("next drop")
        jobs = daemon.post("/v1/jobs?wait=80", [{**JOB, "printer": "line1"}] * 3, 201).json["jobs"]
        self.assertEqual([job["state"] for job in jobs], ["held"] * 3)

    def test_it_is_taken_whole_or_not_at_all(self):
        daemon, simulator = self.line()
        daemon.submit(id="old", serial="USED")
        good = {**JOB, "printer": "line1", "template": "case-4x2"}
        twin = {**JOB, "serial": "TWIN"}
        rows = [
            ([good, {"gtin": "1"}, 7], 422, [(2, "gtin", "bad_length"), (3, "", "bad_type")]),
            (
                [{**JOB, "id": "old"}, {"gtin": "1"}],
                422,
                [(1, "id", "id_used"), (2, "gtin", "bad_length")],
            ),
            ([good, {**JOB, "id": "a"}, {**JOB, "id": "a"}], 422, [(3, "id", "id_used")]),
            (
                [good, {**JOB, "id": "new", "template": "x"}],
                422,
                [(2, "template", "unknown_template")],
            ),
            (
                [good, {**JOB, "id": "old"}, {**JOB, "serial": "USED"}, twin, twin],
                409,
                [
                    (2, "id", "id_used"),
                    (3, "serial", "identity_used"),
                    (5, "serial", "identity_used"),
                ],
            ),
        ]
        for jobs, status, faults in rows:
            self.assertEqual(rows_of(daemon.post("/v1/jobs", jobs, status)), faults)
        self.assertEqual([job["id"] for job in daemon.get("/v1/jobs")["jobs"]], ["old"])
        self.assertIn(
            'jobs_total{printer="line1"} 0\n', daemon.ask("GET", "/metrics").body.decode()
        )
        first = daemon.post("/v1/jobs?wait=30", [good, twin], 201).json["jobs"][0]
        self.assertEqual(
            first["labels"][0]["sequence"], self.start().submit()["labels"][0]["sequence"]
        )
        self.assertEqual(len(simulator.labels()), 1)
        errors = rows_of(daemon.post("/v1/jobs", [{"gtin": "1"}] * 1000, 422))
        self.assertEqual([row for row, _, _ in errors], list(range(1, 1001)))
        wrong = {**JOB, "ai": {str(ai): "x" for ai in range(100, 190)}}
        answer = daemon.post("/v1/jobs", json.dumps([wrong] * 900, separators=",:"), 422)
        self.assertEqual({row for row, _, _ in rows_of(answer)}, set(range(1, 901)))
        self.assertLess(len(answer.body), 1 << 20)

    def test_a_failed_commit_takes_none_and_holds_up_no_other(self):
        daemon = self.prepare()
        switch = daemon.folder / "full"
        daemon.start(disk_faults(full=switch))
        switch.touch()
        for _ in range(3):
            daemon.post("/v1/jobs", [JOB] * 300, 503)
        switch.unlink()
        until(lambda: daemon.ask("GET", "/healthz").status == 200)
        daemon.post("/v1/jobs", [JOB] * 300, 201)
        self.assertEqual(daemon.sql("SELECT count(*) FROM jobs"), [(300,)])

    def test_the_largest(self):
        daemon = self.start()
        wordy = {**JOB, "meta": {"note": "x" * 950}}
        for name, jobs in ("a", [{**wordy, "quantity": 10}] * 1000), (
            "b",
            [{**JOB, "quantity": 5000}] * 2,
        ):
            key = {"Idempotency-Key": name}
            made = daemon.ask("POST", "/v1/jobs", jobs, key).json["jobs"]
            epcs = [label["epc"]["hex"] for job in made for label in job["labels"]]
            self.assertEqual(len(set(epcs)), 10000)
            zpl = daemon.ask("POST", "/v1/jobs?format=zpl", jobs, key).body.decode()
            self.assertEqual(re.findall("36[0-9A-F]{50}", zpl), epcs)

    def test_past_its_limits(self):
        daemon = self.start()
        for body, status, code in (
            ([JOB] * 1001, 422, "too_many"),
            ("gtin\n" + "1\n" * 500000, 422, "too_many"),
            ([{**JOB, "quantity": 2500, "copies": 1}] * 2 + [JOB], 422, "too_many"),
            (json.dumps([JOB]).ljust((1 << 20) + 1), 413, "too_large"),
            ([], 422, "required"),
            ("gtin,lot\n", 422, "required"),
            ("gtin,lot\n\n,\nGTIN,LOT\n", 422, "required"),
            *[
                (text, 400, "not_json")
                for text in ("[{}", "[{},]", "[,{}]", "[{}] x", "[{} {}]", '[{"a]')
            ],
        ):
            errors = daemon.post("/v1/jobs", body, status).json["errors"]
            self.assertEqual([error["code"] for error in errors], [code], str(body)[:40])
        self.assertEqual(
            daemon.post("/v1/preview?format=png", [JOB], 400).faults, {("format", "conflict")}
        )
        self.assertEqual(daemon.get("/v1/jobs")["jobs"], [])

    def test_many_at_once_share_no_identity(self):
        daemon = self.start(SITE)
        with concurrent.futures.ThreadPoolExecutor(12) as pool:
            answers = pool.map(lambda n: daemon.post("/v1/jobs", [JOB] * n, 201), [1, 99, 400] * 8)
            serials = [job["labels"][0]["serial"] for a in answers for job in a.json["jobs"]]
        self.assertEqual(len(set(serials)), 4000)
