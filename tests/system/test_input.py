"""Input as people send it, and what a refusal says."""

import json

from harness import GTIN, Case

CLEAN = {
    "gtin": "00614141123452",
    "expiration_date": "2027-07-20",
    "net_weight_kg": "12.5",
    "lot": "0042",
    "quantity": 1,
    "text": {"description": "Crème fraîche € 5"},
}


class Spellings(Case):
    def test_every_spelling_gives_the_same_label(self):
        daemon = self.start()
        text = json.dumps(CLEAN, ensure_ascii=False, indent=1)
        encodings = "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"
        bodies = [text.encode(encoding) for encoding in encodings]
        bodies += [text.replace("\n", "\r\n"), text + "\0\0", text.replace('"0042"', "0042")]
        bodies.append({key.upper() + " ": value for key, value in CLEAN.items()})
        changes = [
            {"gtin": 614141123452},
            {"gtin": 614141123452.0},
            {"gtin": " 6 14141-12345 2\u00a0"},
            {"expiration_date": "2027-07-20T23:30:00-08:00"},
            {"expiration_date": 270720},
            {"expiration_date": "7/20/2027"},
            {"net_weight_kg": 12.50},
            {"net_weight_kg": "12,5"},
            {"net_weight_kg": 12.46, "weight_decimals": "1"},
            {"quantity": "1", "serial": None, "sscc": "", "tag": None, "ai": {"400": " "}},
            {"tag.scheme": "SGTIN198"},
            {"text": {"description": "Cre\u0300me frai\u0302che € 5"}},
            {"text": {"Description": " Crème fraîche € 5\r\n"}},
            {"gs1": "]C10100614141123452172707203101000125100042\r\n"},
        ]
        expected = daemon.post("/v1/preview?format=zpl", CLEAN).body
        self.assertIn(b"(3101)000125(10)0042", expected)
        self.assertIn(b"Cr_C3_A8me", expected)
        for body in bodies + [{**CLEAN, **change} for change in changes]:
            with self.subTest(body=body):
                self.assertEqual(daemon.post("/v1/preview?format=zpl", body).body, expected)

    def test_every_weight_as_a_number_is_exact(self):
        daemon = self.start()
        self.assertIn("(3202)000435", daemon.preview(net_weight_lb=4.35)["labels"][0]["hri"])
        for hundredths in range(101, 99999, 337):
            hri = daemon.preview(net_weight_lb=hundredths / 100, weight_decimals=2)["labels"][0][
                "hri"
            ]
            self.assertIn(f"(3202){hundredths:06}", hri)

    def test_gtin_8(self):
        (label,) = self.start("").submit(gtin="60573421")["labels"]
        self.assertEqual(label["hri"], "(01)00000060573421")
        self.assertIn("sgtin:00000605.07342.", label["epc"]["uri"])


class Refusals(Case):
    def test_field_code_and_way_out(self):
        daemon = self.start()
        rows = [
            ({"gtin": "200588612"}, "gtin", "bad_length", "9 digits"),
            ({"gtin": 200588612}, "gtin", "bad_length", "8, 12, 13 or 14"),
            ({"gtin": "10614141123450"}, "gtin", "check_digit", "give 9"),
            ({"gtin": "1.06141E+13"}, "gtin", "bad_character", "spreadsheet"),
            ({"gtin": None}, "gtin", "required", "sscc"),
            (
                {"gtin": "2012345678903", "company_prefix_length": 7},
                "gtin",
                "restricted_gtin",
                "7.3.5",
            ),
            ({"gtin": "4012345678901"}, "company_prefix_length", "no_prefix", "company_prefixes"),
            ({"company_prefix_length": 9}, "company_prefix_length", "conflict", "0614141"),
            ({"gtin": None, "sscc": 106141411234567897}, "sscc", "inexact_number", "quotes"),
            ({"expiration_date": "2021-04-31"}, "expiration_date", "bad_date", "30 days"),
            ({"expiration_date": "03/04/2026"}, "expiration_date", "ambiguous", "2026-03-04"),
            ({"expiration_date": "2018-01-01"}, "expiration_date", "out_of_range", "dsgtin+"),
            ({"expiry_date": "2027-01-01"}, "expiry_date", "unknown_field", "expiration_date"),
            ({"tag": {"sheme": "x"}}, "tag.sheme", "unknown_field", "tag.scheme"),
            ({"tag": {"scheme": "sgtn-96"}}, "tag.scheme", "unknown_scheme", "sgtin-96"),
            ({"tag": {"scheme": "sscc-96"}}, "tag.scheme", "wrong_scheme", "(00)"),
            (
                {"tag": {"scheme": "sgtin-96"}, "serial": "007"},
                "serial",
                "out_of_range",
                "leading zeros",
            ),
            ({"tag": {"scheme": "dsgtin+"}}, "tag.scheme", "missing_ai", "needs a date"),
            ({"tag": {"ais": ["17"]}}, "tag.ais", "missing_ai", "(17)"),
            ({"tag": {"lock": "lock"}}, "tag.lock", "no_password", "access_password"),
            ({"LOT": "A", "lot": "A"}, "lot", "repeated_field", "twice"),
            ({"lot": "A\0B"}, "lot", "bad_character", "position 2"),
            ({"lot": "A[21]B"}, "lot", "bad_character", '"["'),
            ({"lot": "A!B"}, "lot", "bad_character", "tag.ais"),
            ({"lot": True}, "lot", "bad_type", "string"),
            ({"lot": "A" * 16}, "lot", "serial_too_long", "marker 1 + lot 16 + Sequence 4 = 21"),
            ({"lot": "A", "gs1": "(10)B"}, "lot", "conflict", '"B" in gs1'),
            ({"ai": {"427": "NE"}}, "ai.427", "missing_ai", "(422)"),
            ({"ai": {"91": "A" * 47}}, "ai.91", "barcode_too_long", "48"),
            ({"sequence": "1234"}, "sequence", "bad_sequence", "end in"),
            ({"sequence": "123*", "quantity": 2}, "quantity", "conflict", "share"),
            ({"quantity": 0}, "quantity", "out_of_range", "1 to 10000"),
            ({"quantity": -1}, "quantity", "out_of_range", "1 to 10000"),
            ({"quantity": 10001}, "quantity", "out_of_range", "1 to 10000"),
            ({"quantity": 1.5}, "quantity", "out_of_range", "whole"),
            ({"text": {"description": "é" * 513}}, "text.description", "bad_length", "1024"),
            ({"printer": "line9"}, "printer", "unknown_printer", "line9"),
            ({"template": "case4x6"}, "template", "unknown_template", "case-4x6"),
        ]
        for fields, field, code, hint in rows:
            with self.subTest(fields=fields):
                answer = daemon.refusal(**fields)
                self.assertEqual(answer.faults, {(field, code)})
                self.assertIn(hint, answer.json["errors"][0]["message"])
                self.assertEqual(answer.headers["Content-Type"], "application/problem+json")
        self.assertEqual(daemon.sql("SELECT count(*) FROM identities"), [(0,)])

    def test_every_fault_at_once(self):
        answer = self.start().refusal(
            gtin="10614141123450",
            lot="A" * 20,
            sell_by_date="soon",
            dpi=200,
            template="x",
            colour="red",
        )
        fields = {field for field, _ in answer.faults}
        self.assertEqual(fields, {"gtin", "lot", "sell_by_date", "dpi", "template", "colour"})

    def test_a_pattern_does_not_make_the_key_an_attribute(self):
        daemon = self.start()
        job = {"ai.8018": "061414112345678902", "tag.scheme": "gsrn+"}
        bare = daemon.post("/v1/preview?format=zpl", job).body
        job["tag.ais"] = ["801n"]
        self.assertEqual(daemon.post("/v1/preview?format=zpl", job).body, bare)
        codes = [*range(90, 100), 10, 22, 30, 37, 240, 241, 242, 243, 250, 251, 400, 403, 420]
        job["ai"] = {str(code): "1" for code in codes}
        job["tag.ais"] += codes
        daemon.post("/v1/preview", job, 422)

    def test_a_line_break_is_not_blamed_for_another_control_character(self):
        answer = self.start().refusal(text={"description": "a\nb\x01c"})
        self.assertIn("at position 4", answer.json["detail"])

    def test_a_position_counts_characters(self):
        daemon = self.start()
        for facts in {"text": {"description": "é牛\x01"}}, {"lot": "é牛<GS>"}:
            self.assertRegex(daemon.refusal(**facts).json["detail"], "at position 3")

    def test_bodies_that_are_no_job(self):
        daemon = self.start()
        good = json.dumps({"gtin": GTIN})
        bodies = [b"", "hello", good + "x", good[:-1], '{"lot": "\\uZZZZ"}', '{"lot": "A\0B"}']
        bodies.append('{"text": {"description": "Говядина"}}'.encode("cp1251"))
        for body in bodies + ["[" * 17 + "]" * 17, "[" * 100000, "[[" + "1," * 100000 + "1]]"]:
            self.assertEqual(daemon.ask("POST", "/v1/jobs", body).status, 400, body[:40])
        self.assertEqual(daemon.ask("POST", "/v1/jobs", "[" * 16 + "]" * 16).status, 422)

    def test_a_list_of_tags_must_end_inside_its_object(self):
        answer = self.start().ask("POST", "/v1/inventory", '{"tags":[}}' * 3 + "]")
        self.assertEqual(answer.faults, {("", "not_json")})

    def test_body_limit(self):
        daemon = self.start()
        job = json.dumps({"gtin": GTIN}).encode()
        self.assertEqual(daemon.ask("POST", "/v1/jobs", job.ljust(256 * 1024)).status, 201)
        for body in job.ljust(256 * 1024 + 1), job.ljust(20 << 20), iter([job, b" " * (300 << 10)]):
            self.assertEqual(daemon.ask("POST", "/v1/jobs", body).status, 413)
