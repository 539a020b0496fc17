"""Doubtful jobs get a warning, sound ones none, and messages lead the right way."""

import datetime
import json

import test_tags
from harness import GTIN, SITE, Case, until
from test_reading import SSCC, VARIABLE, codes

V = {"gtin": VARIABLE}
WEIGHED = {**V, "net_weight_kg": "10.00"}


def day(days):
    return str(datetime.date.today() + datetime.timedelta(days))


def short(days):
    return day(days)[2:].replace("-", "")


class Warnings(Case):
    def check(self, rows):
        daemon = self.start()
        for fields, expected in rows:
            with self.subTest(fields=fields):
                self.assertEqual(codes(daemon.preview(**fields)), expected.split())

    def test_measures(self):
        pallet = {"gtin": None, "sscc": SSCC, "template": "pallet-4x6"}
        self.check(
            [
                (V, "no_measure"),
                ({**V, "ai": {"3302": "001000"}}, "no_measure"),
                (WEIGHED, ""),
                ({**V, "ai": {"30": "12"}}, ""),
                ({**V, "ai": {"3152": "000150"}}, ""),
                ({**V, "tag": {"step": 1}}, ""),
                ({"net_weight_lb": "5"}, "fixed_measure"),
                ({"ai": {"3302": "001000"}}, ""),
                ({"gtin": "00614141123452", "net_weight_lb": "5"}, ""),
                ({**pallet, "ai": {"02": GTIN, "37": "4"}, "net_weight_kg": "40"}, ""),
                ({**pallet, "ai": {"02": GTIN, "37": "0"}}, "zero_count"),
            ]
        )

    def test_weights(self):
        self.check(
            [
                ({**WEIGHED, "net_weight_lb": "99"}, "weights_disagree"),
                ({**WEIGHED, "net_weight_lb": "22.50"}, "weights_disagree"),
                ({**WEIGHED, "net_weight_lb": "22.05"}, ""),
                ({**WEIGHED, "net_weight_lb": "22"}, ""),
                ({**WEIGHED, "ai": {"3302": "000999"}}, "weights_disagree"),
                ({**WEIGHED, "ai": {"3400": "000020"}}, "weights_disagree"),
                ({**WEIGHED, "ai": {"3301": "000100"}}, ""),
                # The guideline's figure 6.3-5 makes this serial 12.34 kg.
                ({**V, "serial": "1CNEABC*", "net_weight_lb": "99"}, "own_serial weights_disagree"),
            ]
        )

    def test_dates(self):
        self.check(
            [
                ({"packaging_date": day(0), "expiration_date": day(-335)}, "date_order"),
                ({"packaging_date": day(-2), "production_date": day(0)}, "date_order"),
                ({"sell_by_date": day(9), "expiration_date": day(8)}, "date_order"),
                ({"ai": {"7007": short(-1) + short(-9)}}, "date_order"),
                ({"packaging_date": day(36 * 365)}, "date_unlikely"),
                ({"packaging_date": day(-5 * 365)}, "date_unlikely"),
                ({"best_before_date": "211226"}, "date_unlikely"),
                ({"best_before_date": day(-2)}, "date_unlikely"),
                ({"packaging_date": day(0), "expiration_date": day(0)}, ""),
                ({"packaging_date": day(0), "best_before_date": day(0)[:7]}, ""),
                ({"production_date": day(-900), "best_before_date": day(5 * 365)}, ""),
                ({"packaging_date": day(3), "ai": {"7007": short(-9) + short(-1)}}, ""),
            ]
        )

    def test_a_serial_that_readers_unpack_in_every_scheme(self):
        job = {"serial": "A6JA9B3*", "lot": "X", "expiration_date": day(9)}
        rows = [
            ({**job, "tag": {"scheme": s}}, "own_serial") for s in ("sgtin+", "dsgtin+", "none")
        ]
        self.check([*rows, ({**job, "serial": "A6J1", "tag": {"scheme": "sgtin+"}}, "")])

    def test_what_the_standards_reserve(self):
        pallet = {"gtin": None, "sscc": SSCC}
        self.check(
            [
                ({"tag": {"filter": 3}}, "reserved_filter"),
                ({"tag": {"filter": 4}}, ""),
                ({**pallet, "tag": {"filter": 4}}, "reserved_filter"),
                ({**pallet, "ai": {"8030": "123="}}, ""),
                ({"ai": {"235": "X1"}, "tag": {"scheme": "none"}}, ""),
            ]
        )
        daemon = self.start()
        self.assertEqual(daemon.refusal(ai={"235": "X1"}).faults, {("ai.235", "invalid_pair")})
        answer = daemon.refusal(**pallet, ai={"8030": "1234="})
        self.assertEqual(answer.faults, {("ai.8030", "bad_character")})

    def test_a_moment_that_is_on_another_day_in_the_plant(self):
        date = f"{datetime.date.today().year + 1}-07-19"
        daemon = self.start(SITE + "timezone = Europe/Berlin", env={"TZ": "America/Chicago"})
        for config, other, same in (
            (None, ["T22:00:00Z", " 17:30-0500", " 10:00 PM UTC"], ["T21:59:59.9Z", "T23:00:00"]),
            (SITE + "timezone = UTC", ["T01:00+02:00"], ["T22:00:00Z"]),
            (SITE, ["T04:59Z"], ["T05:00Z", ""]),
        ):
            if config:
                daemon.reload(config)
            for time in other + same:
                job = daemon.preview(expiration_date=date + time)
                self.assertEqual(codes(job), ["other_day"] * (time in other), time)
                self.assertIn(f"(17){date[2:4]}0719", job["labels"][0]["hri"])

    def test_they_are_logged_counted_and_refused_on_request(self):
        daemon, _ = self.line(template="pti-4x2")
        job = {"id": "j", **V}
        for status in 201, 200:
            daemon.post("/v1/jobs", job, status)
        until(lambda: "job=j field=gtin reason=no_measure" in daemon.log())
        metrics = daemon.ask("GET", "/metrics").body.decode()
        self.assertIn('warnings_total{code="no_measure"} 1\n', metrics)
        self.assertIn('warnings_total{code="unused_text"} 0\n', metrics)
        refusing = SITE + "refuse_warnings = No_Measure, date_order narrow_module\n"
        daemon.reload(daemon.config.read_text().replace(SITE, refusing))
        for path in "/v1/jobs", "/v1/preview":
            self.assertEqual(daemon.post(path, V, 422).faults, {("gtin", "no_measure")})
        daemon.post("/v1/jobs", job, 200)
        self.assertEqual(codes(daemon.submit(net_weight_kg=1)), ["fixed_measure"])
        self.assertTrue(daemon.post("/v1/printers/line1/test").json["ok"])

    def test_a_mistyped_setting_is_refused(self):
        for line in "refuse_warnings = no_mesure", "timezone = Europe/Berln", "timezone = Europe":
            result = self.prepare(SITE + line).run("--check-config")
            self.assertEqual(result.returncode, 1)
            self.assertIn(":3: " + line.split()[0], result.stderr)


class TwoSteps(Case):
    def test_a_sequence_that_step_one_cannot_take(self):
        daemon = self.start()
        for sequence, code in ("CTN00012-", "bad_sequence"), ("-" * 19, "serial_too_long"):
            answer = daemon.refusal(sequence=sequence, tag={"step": 1})
            self.assertEqual(answer.faults, {("sequence", code)})
        for step in 1, 2:
            daemon.submit(sequence="-" * 18, tag={"step": step})

    def test_step_two_twice(self):
        daemon = self.start(SITE + "[printer off]\naddress = /nonexistent/off\n")
        sequence = daemon.submit(tag={"step": 1})["labels"][0]["sequence"]
        for carton in {"sequence": sequence}, {"sequence": "ELS*", "tag": {"step": 2}}:
            cancelled = daemon.submit(**carton, lot="X", printer="off")
            daemon.ask("DELETE", "/v1/jobs/" + cancelled["id"])
            first = daemon.submit(**carton, lot="A")
            second = daemon.submit(**carton, lot="B")
            self.assertEqual((codes(first), codes(second)), ([], ["sequence_reused"]))
            self.assertIn(first["id"], second["warnings"][0]["message"])
        for lot in "AB":
            self.assertEqual(codes(daemon.submit(sequence="001*", lot=lot)), [])
        daemon.reload(SITE + "refuse_warnings = sequence_reused")
        answer = daemon.refusal(sequence=sequence, lot="C")
        self.assertEqual(answer.faults, {("sequence", "sequence_reused")})


class Months(Case):
    def test_a_month_finds_its_days(self):
        daemon = self.start()
        wanted = {"2027-01": True, "2027-01-15": True, "2027-01-31": True, "2027-02-01": False}
        wanted |= {"2028-01-15": False}
        kinds = {}, {"net_weight_kg": "5.0"}, {"tag": {"scheme": "dsgtin+"}}
        tags = {
            daemon.submit(expiration_date=date, lot="A", **kind)["labels"][0]["epc"]["hex"]: is_in
            for date, is_in in wanted.items()
            for kind in kinds
        }
        expected = {epc for epc in tags if tags[epc]}
        found = daemon.get(f"/v1/labels?gtin={GTIN}&date=2027-01")["labels"]
        self.assertEqual({label["epc"]["hex"] for label in found}, expected)
        passes = test_tags.Selecting.passes
        for lot in None, "A":
            asked = {"gtin": GTIN, "expiration_date": "2027-01", "lot": lot}
            masks = [[m, *m["and"]] for m in daemon.post("/v1/select", asked).json["masks"]]
            found = {e for e in tags if any(all(passes(m, e) for m in both) for both in masks)}
            self.assertEqual(found, expected)


class Messages(Case):
    def test_an_unknown_key_leads_to_the_field_that_is_meant_or_to_none(self):
        daemon = self.start()
        rows = {
            "use_by useByDate expiry exp_date expires": '"expiration_date"',
            "best_by bbd bestBeforeDate": '"best_before_date"',
            "pack_date packed_on": '"packaging_date"',
            "batch batch_no lot_number": '"lot"',
            "description product_name": '"text.description"',
            "qty qantity": '"quantity"',
            "net_weight": "net_weight_kg or net_weight_lb",
            "scheme": '"tag.scheme"',
            "date": "which date",
            "callback_url ship_by_date colour x kill_date": "leave it out",
        }
        for keys, words in rows.items():
            for key in keys.split():
                (error,) = daemon.refusal(**{key: "1"}).json["errors"]
                self.assertIn(words, error["message"].partition(";")[2], key)

    def test_weights_as_scales_send_them(self):
        daemon = self.start()
        rows = {
            "12.500000": "(3104)125000",
            "+  1.234": "(3103)001234",
            "1234.5600": "(3102)123456",
        }
        for weight, element in rows.items():
            self.assertIn(element, daemon.preview(net_weight_kg=weight)["labels"][0]["hri"])

    def test_the_cause_and_the_way_out(self):
        daemon = self.start()
        dated = {"tag": {"scheme": "dsgtin+"}}
        rows = [
            ({"gtin": "07838604"}, "UPC-E.*078000003864"),
            ({"ai": {"90": "INTERNAL1"}}, "AI 90 is the Sequence.*91 to 99"),
            ({**dated, "ai": {"7007": "260720"}}, r"tag.ais.*7007"),
            ({**dated, "ai": {"7007": "260720260725"}}, r"range.*sgtin\+"),
            ({"company_prefix_length": 5}, r"shorter company prefix.*give 6.*sgtin\+"),
        ]
        for fields, words in rows:
            (error,) = daemon.refusal(**fields).json["errors"]
            self.assertRegex(error["message"], words)
        daemon.preview(tag={"scheme": "dsgtin+", "ais": ["7007"]}, ai={"7007": "260720"})

    def test_bodies(self):
        daemon = self.start()
        text = '{"gtin": "%s",\n "text": {"description": "%%s"}}' % GTIN
        rows = [
            (b"job.json", "-d @job.json"),
            (b'{"gtin": "1",\n}', "comma.*line 1, column 13"),
            (b'{"tag": {"ais": ["17", ]}}', "comma"),
            ((text % "Говядина").encode("cp1251"), "1251.*line 2, column 27.*UTF-8"),
            ((text % "Сыр 45").encode("cp1251"), "1251"),
            (
                (text % "Crème €5").encode().replace("€".encode(), b"\x80"),
                "stray.*line 2, column 33",
            ),
        ]
        for body, words in rows:
            self.assertRegex(daemon.post("/v1/jobs", body, 400).json["detail"], words)
        for western in (
            "„Spaß“ für Öl",
            "l’été\u00a0» à Évry",
            "ÄÖÜ äöü",
            "Pão de açúcar",
            "½ × 2 °C",
        ):
            zpl = daemon.post("/v1/preview?format=zpl", (text % western).encode("cp1252")).body
            self.assertEqual(zpl.decode(), daemon.zpl(text={"description": western}))

    def test_a_quotation_is_cut_between_characters(self):
        daemon = self.start()
        for start in "", "a", "ab":
            for word in start + "Говядина" * 30, start + "牛肉" * 60:
                for fields in {word: 1}, {"lot": word}, {"sell_by_date": word}, {"dpi": word}:
                    answer = json.dumps(daemon.refusal(**fields).json, ensure_ascii=False)
                    self.assertIn(word[:6].lower(), answer.lower())
                    self.assertNotIn("\ufffd", answer)

    def test_no_field_is_named_that_was_not_sent(self):
        daemon = self.start()
        for path, body in (
            ("/v1/jobs", {"gs1": "(01"}),
            ("/v1/jobs", {"gs1": "hello", "tag": {"scheme": "none"}}),
            ("/v1/select", {"gs1": "hello"}),
            ("/v1/select", {"gs1": "(01)02012345678903", "company_prefix_length": 7}),
        ):
            self.assertEqual({field for field, _ in daemon.post(path, body, 422).faults}, {"gs1"})
        daemon.submit(id="j", serial="OWN")
        answer = daemon.post("/v1/jobs/j/labels/1/reprint", status=409)
        self.assertNotIn(b"gs1", answer.body)
