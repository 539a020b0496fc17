"""URIs that no tag carries, control fields, and tags that hold more than their EPC.

The values are the examples of TDS 2.3, sections 6.3, 7 and 12.2, and of its annex E.3.
"""

from harness import GTIN, GUIDELINE_EPC, Case

SGTIN = "3066C4409047E140075BCD15"
SGTIN_AIS = {"01": "09506000134352", "21": "123456789"}
SGTIN_PLUS = "F73795211411234538566CB0AFC4"


def warnings(answer):
    return [warning["code"] for warning in answer["warnings"]]


class Uris(Case):
    def setUp(self):
        self.daemon = self.start()

    def translate(self, text, status=200, **more):
        return self.daemon.post("/v1/translate", {"input": text, **more}, status).json

    def test_element_strings_and_uris_give_each_other(self):
        for elements, uri in (
            ("(401)9521141xyz47/11", "urn:epc:id:ginc:9521141.xyz47%2F11"),
            ("(402)95211411234567892", "urn:epc:id:gsin:9521141.123456789"),
            ("(417)9521141000007", "urn:epc:id:pgln:9521141.00000"),
            ("(01)09521141123454(235)5vBZIF%<", "urn:epc:id:upui:9521141.012345.5vBZIF%25%3C"),
        ):
            for text in elements, uri:
                answer = self.translate(text)
                self.assertEqual((answer["element_string"], answer["epc"]["uri"]), (elements, uri))
                self.assertIsNone(answer["epc"]["hex"])

    def test_a_prefix_is_never_guessed(self):
        answer = self.translate("(401)4012345xyz")
        self.assertEqual((answer["epc"], warnings(answer)), (None, ["no_prefix"]))
        answer = self.translate("(401)4012345xyz", company_prefix_length=7)
        self.assertEqual(answer["epc"]["uri"], "urn:epc:id:ginc:4012345.xyz")
        self.translate("(401)4012345xyz", 422, scheme="ginc")

    def test_a_lot_is_a_class(self):
        uri, elements = "urn:epc:class:lgtin:4012345.012345.998877", "(01)04012345123456(10)998877"
        answer = self.translate(uri)
        self.assertEqual((answer["element_string"], answer["epc"]["uri"]), (elements, uri))
        self.assertIsNone(self.translate(elements, company_prefix_length=7)["epc"])
        answer = self.translate(elements, scheme="lgtin", company_prefix_length=7)
        self.assertEqual(answer["epc"]["uri"], uri)
        answer = self.translate(GUIDELINE_EPC, scheme="LGTIN")
        self.assertEqual(answer["epc"]["uri"], "urn:epc:class:lgtin:0614141.123456.ABC12")

    def test_a_class_finds_its_cases_and_is_no_tag(self):
        self.daemon.submit(lot="A", quantity=2)
        self.daemon.submit(lot="B")
        uri = f"urn:epc:class:lgtin:0614141.1{GTIN[8:13]}.A"
        self.assertEqual(self.daemon.get("/v1/cases?epc=" + uri)["total"], 2)
        self.daemon.post("/v1/pallets/P/cases", [uri], 422)

    def test_containers_and_ships(self):
        for uri in "urn:epc:id:bic:CSQU3054383", "urn:epc:id:imovn:9176187":
            answer = self.translate(uri)
            self.assertEqual((answer["epc"]["uri"], answer["ai"]), (uri, {}))

    def test_control_fields_stay_in_the_pc_word(self):
        tag = "sgtin-96:3.95060001343.05.123456789"
        for text, pc, fields in (
            (f"urn:epc:tag:[att=x01]:{tag}", "3001", "[att=x01]:"),
            (f"urn:epc:tag:[att=x00][umi=1][xpc=x0004]:{tag}", "3400", "[umi=1]:"),
            (f"urn:epc:raw:[att=xA1][umi=1]:96.x{SGTIN}", "34A1", "[att=xA1][umi=1]:"),
            ("3001" + SGTIN, "3001", "[att=x01]:"),
            (SGTIN, "3000", ""),
        ):
            epc = self.translate(text)["epc"]
            self.assertEqual(
                (epc["pc"], epc["tag_uri"], epc["raw_uri"]),
                (pc, f"urn:epc:tag:{fields}{tag}", f"urn:epc:raw:{fields}96.x{SGTIN}"),
            )
        longer = self.translate(f"urn:epc:tag:[att=x01]:{tag}", scheme="sgtin-198")
        self.assertEqual(longer["epc"]["pc"], "6801")

    def test_trailing_bits_are_left_out_with_a_warning(self):
        for text, expected in (
            (SGTIN + "1234", ["trailing_data"]),
            (SGTIN + "00000000FFFF", ["trailing_data"]),
            (f"urn:epc:raw:112.x{SGTIN}1234", ["trailing_data"]),
            ("3000" + SGTIN + "1234", ["trailing_data", "pc_word"]),
            ("3800" + SGTIN + "1234", ["trailing_data", "pc_word"]),
        ):
            answer = self.translate(text)
            found = answer["ai"], answer["epc"]["hex"], warnings(answer)
            self.assertEqual(found, (SGTIN_AIS, SGTIN, expected), text)
        answer = self.translate(GUIDELINE_EPC[:-1] + "1")
        found = answer["epc"]["hex"], warnings(answer)
        self.assertEqual(found, (GUIDELINE_EPC, ["trailing_data"]))

    def test_a_bad_epc_behind_a_pc_word_is_not_an_sgtin_with_a_tail(self):
        for text in "3000311BA1B300CE0A6A83000001", "6800" + GUIDELINE_EPC[:24], "30000" * 8:
            self.translate(text, 422)

    def test_two_tags_on_one_line_are_not_one_with_a_tail(self):
        for tag in SGTIN, "3000" + SGTIN, GUIDELINE_EPC, GUIDELINE_EPC[:50], SGTIN_PLUS:
            for tail in "", "0000", "00000000", "1234":
                with self.subTest(tag=tag, tail=tail):
                    self.translate(f"{tag}{tail} {tag}{tail}", 422)
        for others in SGTIN * 2, GUIDELINE_EPC, "0000" + GUIDELINE_EPC, GUIDELINE_EPC + SGTIN:
            self.assertIn("a second tag", self.translate(SGTIN + others, 422)["detail"])
        (case,) = self.daemon.submit(tag={"scheme": "sgtin-96"})["labels"]
        self.daemon.post("/v1/pallets/P/cases", [f"{case['epc']['hex']} {SGTIN}"], 422)

    def test_what_is_no_epc_does_not_become_one_with_a_tail(self):
        for text in (
            "35A2" + "7C50A6C8CAD7344277740918",  # six words, the toggle and an AFI (TDS 9.3)
            "35DC" + "3000" + "E2800215B9FFF707544373D4" + "0000",  # a blank tag behind its CRC
            "3202004235" + "13261399" + "1012345678",  # a weight, a bad date and a lot
        ):
            self.translate(text, 422)

    def test_digits_that_are_neither_are_told_how_to_say_which(self):
        scan = "3202004235" + "13261399" + "1012345678"
        self.assertIn("]C1", self.translate(scan, 422)["detail"])
        self.assertIn("month 13", self.translate("]C1" + scan, 422)["detail"])
        tag = "303425789000000000000001" + "1234"
        self.assertIn("0x", self.translate(tag, 422)["detail"])
        self.assertEqual(warnings(self.translate("0x" + tag)), ["trailing_data"])

    def test_a_tail_that_allows_two_readings_gets_both_named(self):
        bare = "303430659614CE82156B7E23"
        for text, likelier, other in (
            (bare + "55BD", bare[4:] + "55BD", bare),
            (bare + "55BD1234", bare, bare[4:] + "55BD"),
        ):
            answer = self.translate(text)
            self.assertEqual(answer["epc"]["hex"], likelier)
            (doubt,) = [w for w in answer["warnings"] if w["code"] == "other_reading"]
            self.assertIn(self.translate(other)["element_string"], doubt["message"])

    def test_aidc_data_behind_a_toggle_that_is_off(self):
        elements = "(01)79521141123453(21)32a/b(10)ABC"
        toggled = self.translate(elements, scheme="sgtin+", filter=3)["epc"]["hex"]
        self.assertEqual(toggled[:26], "F7B" + SGTIN_PLUS[3:26])
        plain = "F73" + toggled[3:]
        answer = self.translate(plain)
        found = answer["element_string"], answer["epc"]["hex"], warnings(answer)
        self.assertEqual(found, (elements, plain, ["toggle_off"]))
        self.assertEqual(warnings(self.translate(SGTIN_PLUS + "FFFF")), ["trailing_data"])
