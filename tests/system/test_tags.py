"""Translate, match and select, and labels in the other schemes."""

from harness import GTIN, GUIDELINE_EPC, Case
from outside import render, scan

PACKED = {"17": "210720", "10": "ABC12", "90": "1B3*"}
BARCODE = "(01)10614141234568(17)210720(10)ABC12"


class Translating(Case):
    def test_every_form_gives_every_other(self):
        daemon = self.start()
        forms = [
            "0x" + GUIDELINE_EPC.lower() + "0000",
            "urn:epc:tag:sgtin-198:2.0614141.123456.A6JABC121B3*",
            "urn:epc:id:sgtin:0614141.123456.A6JABC121B3*",
            "urn:epc:raw:208.x" + GUIDELINE_EPC,
            "(01)10614141234568(21)A6JABC121B3*",
            "[01]10614141234568[21]A6JABC121B3*",
            "]C1011061414123456821A6JABC121B3*",
            "011061414123456821A6JABC121B3*",
            "https://id.gs1.org/01/10614141234568/21/A6JABC121B3%2A",
        ]
        for form in forms:
            for body in {"input": form}, form + "\r\n", form.encode("utf-16"):
                answer = daemon.post("/v1/translate", body).json
                self.assertEqual(answer["ai"], {"01": "10614141234568", "21": "A6JABC121B3*"})
                self.assertEqual(answer["attributes"], PACKED)
                epc = [
                    answer["epc"][name]
                    for name in ("hex", "tag_uri", "uri", "raw_uri", "digital_link")
                ]
                self.assertEqual(epc, [GUIDELINE_EPC, *forms[1:4], forms[-1]])

    def test_encoding(self):
        daemon = self.start("")
        rows = [
            (
                {"input": BARCODE + "(90)1B3*", "scheme": "sgtin-198", "company_prefix_length": 7},
                GUIDELINE_EPC,
            ),
            (
                {
                    "input": "(00)095201234567891235",
                    "scheme": "sscc++",
                    "filter": 0,
                    "hostname": "id.example.com",
                },
                "EF009520123456789123592832F8C3B786CCB6C0",
            ),
            ({"input": "urn:epc:id:gid:952056.2718.1414"}, "3500E86F8000A9E000000586"),
        ]
        for request, epc in rows:
            self.assertEqual(daemon.post("/v1/translate", request).json["epc"]["hex"], epc)
        unknown = daemon.post(
            "/v1/translate", {"input": f"(01){GTIN}(21)1", "scheme": "sgtin-96"}, 422
        )
        self.assertEqual(unknown.faults, {("company_prefix_length", "no_prefix")})

    def test_data_that_names_no_tag(self):
        daemon = self.start()
        self.assertIsNone(daemon.post("/v1/translate", BARCODE).json["epc"])
        second_symbol = daemon.post("/v1/translate", "(3203)789355(10)ABC12").json
        self.assertEqual({warning["code"] for warning in second_symbol["warnings"]}, {"missing_ai"})

    def test_plain_serial_tid_and_pattern(self):
        daemon = self.start()
        plain = daemon.post(
            "/v1/translate", "3666C4409047E159B2C2BF100000000000000000000000000000"
        ).json
        self.assertEqual((plain["serial_kind"], plain["attributes"]), ("plain", {}))
        self.assertEqual(daemon.post("/v1/translate", "E2806894").json["tid"]["model"], "UCODE 8")
        pattern = "urn:epc:pat:sgtin-198:*.0614141.123456.*"
        answer = daemon.post("/v1/translate", {"input": GUIDELINE_EPC, "pattern": pattern}).json
        self.assertEqual((answer["matches_pattern"], answer["epc"]["pattern_uri"]), (True, pattern))
        self.assertEqual(
            daemon.post("/v1/translate", pattern).json["pattern"]["parts"][1], "123456"
        )
        self.assertEqual(
            daemon.post("/v1/translate", GUIDELINE_EPC[:24], 422).faults, {("input", "cut_off")}
        )


class Matching(Case):
    def match(self, daemon, barcode):
        return daemon.post("/v1/match", {"barcode": barcode, "epc": GUIDELINE_EPC}).json

    def test_match(self):
        daemon = self.start()
        same = self.match(daemon, BARCODE + "(400)PO")
        self.assertEqual((same["match"], same["only_in_barcode"]), (True, {"400": "PO"}))
        self.assertEqual(same["only_in_epc"], {"21": "A6JABC121B3*", "90": "1B3*"})
        other = self.match(daemon, BARCODE.replace("ABC12", "ABC13"))
        self.assertEqual(other["differences"], [{"ai": "10", "barcode": "ABC13", "epc": "ABC12"}])
        for barcode in f"(01){GTIN}", "(00)106141412345678908", "(400)PO":
            self.assertFalse(self.match(daemon, barcode)["match"])

    def test_weights_are_compared_by_value(self):
        daemon = self.start()
        epc = daemon.preview(net_weight_kg="12.50")["labels"][0]["epc"]["hex"]
        for weight, agrees in ("(3101)000125", True), ("(3101)001250", False):
            answer = daemon.post("/v1/match", {"barcode": f"(01){GTIN}{weight}", "epc": epc}).json
            self.assertEqual(answer["match"], agrees)

    def test_a_long_lot_goes_all_the_way_as_dsgtin(self):
        daemon, simulator = self.line()
        job = dict(lot="ABCDEFGHIJ0123456789", expiration_date="2027-03-04", net_weight_kg="12.50")
        printed = daemon.submit(
            "?wait=60", id="j", printer="line1", tag={"scheme": "dsgtin+"}, **job
        )
        self.assertEqual(printed["labels"][0]["state"], "verified")
        epc = simulator.labels()[0]["epc"]
        read = daemon.post("/v1/translate", epc).json["ai"]
        self.assertEqual(read.pop("21"), printed["labels"][0]["serial"])
        self.assertEqual(read, {"01": GTIN, "17": "270304", "3102": "001250", "10": job["lot"]})
        symbols = scan(render(daemon.ask("GET", "/v1/jobs/j?format=zpl").body.decode()))
        answer = daemon.post("/v1/match", {"barcode": symbols, "epc": epc}).json
        self.assertEqual((answer["match"], answer["only_in_barcode"]), (True, {}))

    def test_a_label_in_every_scheme_that_a_key_allows(self):
        keys = {
            "sgtin-96 sgtin-198 sgtin+ sgtin++ dsgtin+ dsgtin++": f"(01){GTIN}(17)270304",
            "sscc-96 sscc+ sscc++": "(00)106141412345678908",
            "sgln-96 sgln-195 sgln+ sgln++": "(414)9521141123454(254)5678",
            "grai-96 grai-170 grai+ grai++": "(8003)095211411234545678",
            "giai-96 giai-202 giai+ giai++": "(8004)95211415678",
            "gsrn-96 gsrn+ gsrn++": "(8018)952114112345678906",
            "gsrnp-96 gsrnp+ gsrnp++": "(8017)952114112345678906",
            "gdti-96 gdti-174 gdti+ gdti++": "(253)95211411234545678",
            "cpi-96 cpi-var cpi+ cpi++": "(8010)952114198765",
            "sgcn-96 sgcn+ sgcn++": "(255)952114167890904711",
            "itip-110 itip-212 itip+ itip++": "(8006)095211411234540102",
        }
        daemon = self.start()
        for schemes, gs1 in keys.items():
            for scheme in schemes.split():
                tag = {
                    "scheme": scheme,
                    "filter": 5,
                    "hostname": "id.example.com" * scheme.endswith("++"),
                }
                first = scheme == schemes.split()[0]
                job = (daemon.submit if first else daemon.preview)(gtin=None, gs1=gs1, tag=tag)
                epc = job["labels"][0]["epc"]["hex"]
                read = daemon.post("/v1/translate", epc).json["epc"]
                self.assertEqual((read["scheme"], read["filter"]), (scheme, 5))
                self.assertTrue(
                    daemon.post("/v1/match", {"barcode": gs1, "epc": epc}).json["match"]
                )


class Selecting(Case):
    @staticmethod
    def passes(mask, epc):
        tag = format(int(epc, 16), f"0{4 * len(epc)}b")[mask["pointer"] - 32 :]
        wanted = format(int(mask["mask"], 16), f"0{4 * len(mask['mask'])}b")[: mask["length"]]
        return mask["bank"] == 1 and tag.startswith(wanted)

    def test_masks_find_a_lot_among_printed_tags(self):
        daemon = self.start()
        wanted = {"gtin": GTIN, "expiration_date": "270304", "lot": "AB12"}
        masks = daemon.post("/v1/select", wanted).json["masks"]
        rows = [({"net_weight_kg": weight}, True) for weight in (None, "0.5", "100.00", "9999.99")]
        rows += [({"tag": {"scheme": "dsgtin+"}}, True), ({"lot": "AB13"}, False)]
        rows += [
            ({"expiration_date": "270305"}, False),
            ({"gtin": "10614141234568", "net_weight_kg": 1}, False),
        ]
        for change, expected in rows:
            epc = daemon.submit(**{**wanted, **change})["labels"][0]["epc"]["hex"]
            found = any(all(self.passes(m, epc) for m in [mask, *mask["and"]]) for mask in masks)
            self.assertEqual(found, expected, change)
