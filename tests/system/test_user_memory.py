"""Attributes in user memory. The hex is unit/packed_test.c's, worked out from the standard."""

from harness import GTIN, GUIDELINE_EPC, SITE, Case, until
from test_delivery import PRINTER, print_job, states

LOT_A = "891202443000"
LOT_B = "891202445000"
ANNEX_L = "894A869612550EE67E933EB002463C4800E1BD00"
ANNEX_L_AIS = {"17": "061031", "3912": "978123456", "10": "1A23B456CD"}
SHORT = {"scheme": "sgtin-96", "user": True}
CASE = {"packaging_date": "2026-07-20", "net_weight_lb": "42.35", "lot": "L1221A"}
CASE_AIS = {"13": "260720", "3202": "004235", "10": "L1221A"}


class Jobs(Case):
    def test_a_label_has_its_attributes_as_a_packed_object(self):
        daemon = self.start()
        job = daemon.submit(id="j", lot="A", tag=SHORT, copies=1)
        label, copy = job["labels"]
        self.assertEqual(label["user"], {"hex": LOT_A, "ai": {"10": "A"}})
        self.assertEqual((label["epc"]["pc"], copy["user"]), ("3400", None))
        self.assertIsNone(daemon.submit(lot="A")["labels"][0]["user"])
        daemon.kill()
        self.assertEqual(daemon.start().get("/v1/jobs/j")["labels"], job["labels"])
        zpl = daemon.ask("GET", "/v1/jobs/j?format=zpl").body.decode()
        self.assertEqual(zpl.count(f"^RFW,H,0,6,3^FD{LOT_A}^FS\n^RFW,H,1,2,1^FD3400^FS"), 1)
        plain = {"lot": "A", "tag": {**SHORT, "write": "pc"}}
        self.assertIn("^FD3000^", daemon.zpl(**plain))
        self.assertEqual(daemon.preview(**plain)["labels"][0]["epc"]["pc"], "3000")
        flagged = {"tag": {"scheme": "sgtin-96", "write": "pc-umi"}}
        self.assertIn("^FD3400^", daemon.zpl(**flagged))
        self.assertEqual(daemon.preview(**flagged)["labels"][0]["epc"]["pc"], "3400")

    def test_which_ais(self):
        daemon = self.start()
        job = {**CASE, "ai": {"422": "840"}, "serial": "77"}
        for user, ais in (
            (True, CASE_AIS),
            ("yes", CASE_AIS),
            (["lot", "320n", "3202"], {"10": "L1221A", "3202": "004235"}),
            ('["422", "21"]', {"422": "840", "21": "77"}),
            (False, None),
            ([], None),
        ):
            found = daemon.preview(**job, tag={**SHORT, "user": user})["labels"][0]["user"]
            self.assertEqual(found and found["ai"], ais, user)
            if found:
                read = daemon.post("/v1/translate", {"user": found["hex"]}).json
                self.assertEqual(read["user"], {"ai": ais})
        contents = {"02": GTIN, "37": "40", "10": "A"}
        pallet = daemon.preview(gtin=None, sscc="auto", ai=contents, tag={"user": True})
        self.assertEqual(pallet["labels"][0]["user"]["ai"], contents)

    def test_a_serial_of_ones_own_is_no_doubt_with_user_memory(self):
        job = self.start().preview(gtin=GTIN, lot="A", serial="77", tag={"user": True})
        self.assertEqual(job["warnings"], [])

    def test_refusals(self):
        daemon, _ = self.line(user_bits=112)
        for job, code, words in (
            ({**CASE, "printer": "line1", "tag": SHORT}, "tag_too_small", "128 bits"),
            ({"tag": SHORT}, "missing_ai", "no date"),
            ({"lot": "A", "tag": {"user": ["17"]}}, "missing_ai", "(17)"),
            ({"lot": "A", "tag": {"user": ["21"]}}, "conflict", "issued"),
            ({"lot": "A", "tag": {"user": ["maybe"]}}, "unknown_ai", "or give true"),
            ({"lot": "A", "tag": {"user": True, "scheme": "none"}}, "conflict", "needs a tag"),
            ({"ai": {"717": "1"}, "tag": {"user": ["717"]}}, "not_in_tag", "(717)"),
        ):
            answer = daemon.refusal(**job)
            self.assertEqual(answer.faults, {("tag.user", code)}, job)
            self.assertIn(words, answer.json["errors"][0]["message"])
        self.assertEqual(daemon.get("/v1/jobs")["jobs"], [])

    def test_the_offer_of_user_memory_goes_by_the_kind_of_error(self):
        box = "{{box text.a width=5 height=3 cut=no}}{{barcode y=10 width=100 height=50}}"
        daemon = self.layouts(t="^XA{{rfid}}%s^XZ" % box)
        for job, code, is_offered in (
            ({"expiration_date": "2018-01-01"}, "out_of_range", True),
            ({"ai": {"400": "P1"}, "tag": {"ais": ["400"]}}, "not_in_tag", True),
            ({"tag": {"ais": ["10"]}}, "missing_ai", False),
            ({"template": "t", "text": {"a": "tag.ais is in this text"}}, "text_too_long", False),
        ):
            (error,) = daemon.refusal(**job).json["errors"]
            self.assertEqual((error["code"], "tag.user" in error["message"]), (code, is_offered))

    def test_attributes_that_do_not_fit_the_epc_are_offered_user_memory(self):
        simulator = self.simulator("--user-bits", 512, printers=2)
        small = simulator.section("small", 2, tag_bits=96, user_bits=512)
        daemon = self.start(SITE + simulator.section(user_bits=512) + small)
        for job, scheme in (
            ({**CASE, "lot": "A" * 20, "printer": "line1"}, None),
            ({"lot": "A!", "printer": "line1"}, None),
            ({**CASE, "printer": "small"}, "sgtin-96"),
        ):
            (error,) = daemon.refusal(**job).json["errors"]
            self.assertIn("tag.user true and tag.ais []", error["message"])
            tag = {"user": True, "ais": [], "scheme": scheme}
            label = daemon.submit("?wait=30", **job, tag=tag)["labels"][0]
            self.assertEqual((label["state"], label["user"]["ai"]["10"]), ("verified", job["lot"]))

    def test_a_product_may_ask_for_it(self):
        rows = f"sku,gtin,lot,tag.user\n1,{GTIN},A,TRUE\n"
        daemon = self.start(SITE + "products = p.csv\n", {"p.csv": rows})
        self.assertEqual(daemon.submit(sku="1")["labels"][0]["user"]["hex"], LOT_A)
        self.assertIsNone(daemon.submit(sku="1", tag={"step": 1})["labels"][0]["user"])
        self.assertIsNone(daemon.submit(id="j", sku="1", tag={"user": False})["labels"][0]["user"])
        self.assertEqual(
            daemon.refusal(409, id="j", sku="1", tag={"user": True}).faults, {("id", "id_used")}
        )


class Printing(Case):
    def test_it_verifies_on_every_chip_with_the_umi_bit_set_where_it_can_be(self):
        for umi in "free", "1", "computed", "0":
            pc, cost = ("3000", 1) if umi == "0" else ("3400", 0)
            with self.subTest(umi=umi):
                daemon, simulator = self.line("--umi", umi, user_bits=128)
                print_job(daemon)
                job = print_job(daemon, lot="A", tag=SHORT, quantity=3)
                self.assertEqual(states(job).count("verified"), 3)
                self.assertEqual(states(job).count("void"), cost)
                tag = simulator.labels()[-1]
                self.assertEqual((tag["user"], tag["pc"]), (LOT_A, pc))
                for other in {}, {"lot": "A", "tag": SHORT}:
                    self.assertEqual(states(print_job(daemon, **other)), ["verified"])

    def test_a_set_write_is_obeyed_on_a_chip_that_computes_the_bit(self):
        for write in "pc", "pc-umi", "auto":
            daemon, simulator = self.line("--umi", "computed", user_bits=128, epc_write=write)
            self.assertEqual(states(print_job(daemon, lot="A", tag=SHORT)), ["verified"], write)
            self.assertEqual(simulator.labels()[0]["pc"], "3400")

    def test_wrong_user_memory_makes_a_label_void(self):
        for hv in "whole", "no-terminator", "long-header":
            daemon, simulator = self.line("--hv", hv, user_bits=128)
            simulator.do("next bad-user")
            job = print_job(daemon, **CASE, tag=SHORT)
            self.assertEqual(states(job), ["void", "verified"])
            self.assertEqual(job["labels"][0]["reason"]["code"], "wrong_user")

    def test_more_than_one_reply_holds(self):
        template = "^XA^PW{{100mm}}^LL{{100mm}}{{rfid}}{{datamatrix x=5 y=5 width=90 height=90}}^XZ"
        simulator = self.simulator("--user-bits", 4096)
        site = SITE + "template_dir = .\n" + simulator.section(user_bits=4096, template="t")
        daemon = self.start(site, {"t.zpl": template})
        ais = {"91": "a" * 90, "92": "b" * 90, "93": "c" * 90}
        simulator.do("next bad-user")
        job = print_job(daemon, ai=ais, tag={"user": list(ais)})
        self.assertEqual(states(job), ["void", "verified"])
        written = simulator.labels()[-1]["user"]
        self.assertGreater(len(written), 400)
        self.assertEqual(daemon.post("/v1/translate", {"user": written}).json["user"]["ai"], ais)

    def test_stock_with_less_than_the_setting_holds_the_queue(self):
        daemon, _ = self.line("--user-bits", 32, user_bits=128)
        self.assertEqual(print_job(daemon, lot="A", tag=SHORT)["state"], "held")
        self.assertIn("user_bits", daemon.get(PRINTER)["reasons"][0]["message"])

    def test_a_lock_covers_it(self):
        daemon, simulator = self.line(user_bits=128, access_password="C0FFEE11")
        for lock, user, kinds in ("lock", True, "LL"), ("permanent", True, "PP"), ("lock", [], "L"):
            print_job(daemon, lot="A", tag={"user": user, "lock": lock})
            tag = simulator.labels()[-1]
            self.assertEqual(tag["lock"] + tag.get("user_lock", ""), kinds)

    def test_a_printer_without_room_takes_no_such_label(self):
        simulator = self.simulator("--user-bits", 512, printers=2)
        daemon = self.start(SITE + simulator.section(user_bits=128) + simulator.section("b", 2))
        daemon.post(PRINTER + "/pause")
        daemon.submit(id="j", printer="line1", lot="A", tag=SHORT)
        answer = daemon.ask("POST", PRINTER + "/move", {"to": "b"})
        self.assertEqual(answer.faults, {("to", "tag_too_small")})
        daemon.reload(SITE + simulator.section())
        daemon.post(PRINTER + "/resume")
        (hold,) = until(lambda: daemon.get(PRINTER)["reasons"])
        self.assertIn("user_bits", hold["detail"])
        self.assertEqual(simulator.labels(), [])


class Reading(Case):
    def test_translate(self):
        daemon = self.start()
        answer = daemon.post("/v1/translate", {"user": ANNEX_L.lower() + "0000"}).json
        self.assertEqual((answer["user"], answer["warnings"]), ({"ai": ANNEX_L_AIS}, []))
        self.assertIsNone(daemon.post("/v1/translate", GUIDELINE_EPC).json["user"])
        for body, ais, warning in (
            ({"input": GUIDELINE_EPC, "user": LOT_A}, {"10": "A"}, "conflict"),
            ({"user": LOT_A[:-2]}, {"10": "A"}, "cut_off"),
            ({"user": "0000"}, {}, "blank"),
            ({"user": "891604FD08FE0000"}, {"17": "999999"}, "bad_date"),
        ):
            answer = daemon.post("/v1/translate", body).json
            self.assertEqual(answer["user"]["ai"], ais)
            self.assertEqual([w["code"] for w in answer["warnings"]], [warning])
        refusal = daemon.post("/v1/translate", {"user": "890E1602443000"}, 422)
        self.assertEqual(refusal.faults, {("user", "not_supported")})
        self.assertIn('as \\"user\\"', daemon.post("/v1/translate", ANNEX_L, 422).body.decode())

    def test_match(self):
        daemon = self.start()
        key, epc = "(01)10614141234568", "3054257BF478900000001A85"

        def match(barcode, **tag):
            answer = daemon.post("/v1/match", {"barcode": barcode, **tag}).json
            return answer["match"], answer["differences"]

        self.assertEqual(match(key + "(10)A", epc=epc, user=LOT_A), (True, []))
        self.assertEqual(match(key + "(10)A", user=LOT_A), (True, []))
        self.assertEqual(match(key, user=LOT_A), (False, []))
        self.assertEqual(
            match(key + "(10)A", epc=epc, user=LOT_B),
            (False, [{"ai": "10", "barcode": "A", "epc": None, "user": "B"}]),
        )
        for lot in None, "ABC12", "A", "X":
            self.assertEqual(
                match(key + (f"(10){lot}" if lot else ""), epc=GUIDELINE_EPC, user=LOT_A),
                (False, [{"ai": "10", "barcode": lot, "epc": "ABC12", "user": "A"}]),
            )
        answer = daemon.post("/v1/match", {"barcode": key, "epc": epc, "user": LOT_A}).json
        self.assertEqual((answer["match"], answer["only_in_user"]), (True, {"10": "A"}))
