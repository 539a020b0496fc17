"""barcode.split: a product's label has the same symbols every day."""

from harness import GTIN, SITE, Case
from outside import render, scan

CASE = {"packaging_date": "today", "net_weight_lb": "42.35", "lot": "L1221A"}
WIDE = "^XA^PW1600^LL900{{rfid}}{{barcode width=200 height=110 %s}}^XZ"


def starts(answer):
    """The first AI of each symbol."""
    return [symbol["hri"].split(")")[0][1:] for symbol in answer["labels"][0]["symbols"]]


class Split(Case):
    def test_symbols_start_where_they_are_told_whatever_the_lot(self):
        daemon = self.start()
        self.assertEqual(len(starts(daemon.preview(**CASE))), 3)
        self.assertEqual(len(starts(daemon.preview(**{**CASE, "lot": "ABC12"}))), 2)
        for split in ["320n"], "3202", "(3200)", [3203, "17"], "net_weight_lb", "3202, 21":
            for lot in "1", "L1221A", "ABCDEFG":
                answer = daemon.preview(**{**CASE, "lot": lot}, barcode={"split": split})
                self.assertEqual(starts(answer), ["01", "3202"], (split, lot))

    def test_a_pattern_names_each_of_its_ais(self):
        answer = self.start().preview(
            ai={"7031": "840A"}, template="meat-6x4", barcode={"split": "703n"}
        )
        self.assertEqual(starts(answer), ["01", "7031"])

    def test_none_is_one_symbol_and_says_that_it_is_narrow(self):
        daemon = self.start()
        job = {**CASE, "packaging_date": "2021-07-20", "barcode.split": "None"}
        self.assertEqual(
            scan(render(daemon.zpl(**job))), [f"]C101{GTIN}13210720320200423510L1221A"]
        )
        self.assertIn("narrow_module", [w["code"] for w in daemon.preview(**job)["warnings"]])

    def test_what_cannot_be_split_so_is_refused(self):
        daemon = self.start()
        rows = [
            ("none", {"best_before_date": "21 days"}, "barcode_too_long", "holds 48"),
            ("none", {"lot": "ABCDEFGHIJKL", "tag.ais": []}, "barcode_too_long", "0.25 mm"),
            ("13 3202 10", {}, "barcode_too_long", "room for only 3"),
            ("none", {"gs1": "(235)A(10)L1221A", "tag.scheme": "none"}, "conflict", "(235)"),
            ("one", {}, "unknown_ai", '"none"'),
            (True, {}, "bad_type", '"none"'),
        ]
        for split, more, code, words in rows:
            answer = daemon.refusal(**{**CASE, **more}, barcode={"split": split})
            self.assertEqual(answer.faults, {("barcode.split", code)})
            self.assertIn(words, answer.json["errors"][0]["message"])

    def test_a_job_stands_before_its_product_and_that_before_the_template(self):
        products = f"sku,gtin,template,barcode.split\n1,{GTIN},t,\n2,{GTIN},t,3202 10\n"
        files = {"t.zpl": WIDE % "split=13,10", "p.csv": products}
        daemon = self.start(SITE + "template_dir = .\nproducts = p.csv", files)
        rows = [
            ({"sku": "1"}, ["01", "13", "10"]),
            ({"sku": "2"}, ["01", "3202", "10"]),
            ({"sku": "2", "barcode.split": []}, ["01"]),
            ({"sku": "1", "barcode.split": "auto"}, ["01", "10"]),
        ]
        for job, expected in rows:
            self.assertEqual(starts(daemon.preview(**CASE, **job)), expected, job)

    def test_a_stored_job_keeps_its_split(self):
        daemon = self.start()
        daemon.submit(id="j", **CASE, barcode={"split": "none"})
        daemon.stop()
        zpl = daemon.start().ask("GET", "/v1/jobs/j?format=zpl").body.decode()
        self.assertEqual(len(scan(render(zpl))), 1)
        daemon.refusal(409, id="j", **CASE)

    def test_modules_grow_together_up_to_their_limit(self):
        daemon = self.layouts(t=WIDE % "max_module=0.9 split=10")
        rows = [({}, [0.875]), (CASE, [0.625, 0.625])]
        for job, modules in rows:
            symbols = daemon.preview(template="t", **job)["labels"][0]["symbols"]
            self.assertEqual([symbol["x_mm"] for symbol in symbols], modules)
