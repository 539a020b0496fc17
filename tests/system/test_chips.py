"""A plant's first day: chips and printers as their makers describe them, and the test."""

import itertools
from concurrent.futures import ThreadPoolExecutor

from harness import SITE, Case, until
from test_delivery import PRINTER, codes, discards, fates, print_job, states


def voids(job):
    return states(job).count("void")


class Learning(Case):
    def test_every_chip_verifies_on_every_printer_for_two_voids_once(self):
        for umi, bank_a in itertools.product(("0", "1", "free"), ("yes", "no")):
            with self.subTest(umi=umi, bank_a=bank_a):
                daemon, simulator = self.line("--umi", umi, "--bank-a", bank_a)
                self.assertEqual(daemon.get(PRINTER)["epc_write"], "learn")
                job = print_job(daemon, quantity=5)
                self.assertEqual((job["state"], states(job).count("verified")), ("done", 5))
                self.assertLessEqual(voids(job), 2 if umi == "1" else 0)
                self.assertEqual(simulator.labels()[-1]["pc"], "6C00" if umi == "1" else "6800")
                learnt = daemon.get(PRINTER)["epc_write"]
                self.assertIn(learnt, ("pc-umi", "auto") if umi == "1" else ("pc",))
                daemon.kill()
                self.assertEqual(daemon.start().get(PRINTER)["epc_write"], learnt)
                self.assertEqual(states(print_job(daemon)), ["verified"])

    def test_one_bad_tag_is_not_a_change_of_stock_and_a_change_is_learnt(self):
        daemon, simulator = self.line("--umi", 1, "--bank-a", "no")
        print_job(daemon)
        for command, cost, write in (
            ("next void", 1, "pc-umi"),
            ("next bad-pc", 1, "pc-umi"),
            ("use umi 0", 2, "pc"),
            ("next void", 1, "pc"),
            ("use umi 1", 2, "pc-umi"),
        ):
            simulator.do(command)
            job = print_job(daemon, quantity=3)
            found = job["state"], voids(job), daemon.get(PRINTER)["epc_write"]
            self.assertEqual(found, ("done", cost, write), command)

    def test_after_a_bad_roll_the_known_write_comes_first(self):
        daemon, simulator = self.line("--umi", 1, "--bank-a", "no")
        print_job(daemon)
        simulator.do(*["next void"] * 3)
        self.assertEqual(print_job(daemon, id="j")["state"], "held")
        (hold,) = daemon.get(PRINTER)["reasons"]
        for cause in "tag_bits", "calibration", "epc_write", "UMI", "tag.lock", "tid_bytes", "test":
            self.assertIn(cause, hold["message"])
        daemon.post(PRINTER + "/resume")
        self.assertEqual(states(daemon.get("/v1/jobs/j?wait=60")), ["void"] * 3 + ["verified"])

    def test_an_explicit_write_is_obeyed(self):
        for write, end in ("pc", "held"), ("auto", "held"), ("pc-umi", "done"):
            daemon, _ = self.line("--umi", 1, "--bank-a", "no", epc_write=write)
            job = print_job(daemon)
            self.assertEqual((job["state"], voids(job)), (end, 3 * (end == "held")))
            self.assertEqual(daemon.get(PRINTER)["epc_write"], write)

    def test_a_job_without_a_printer_chooses_its_write(self):
        daemon, _ = self.line()
        forms = {None: "^FD6800^", "pc": "^FD6800^", "PC-UMI": "^FD6C00^", "auto": "^RFW,H,,,A^"}
        for write, zpl in forms.items():
            job = daemon.submit(tag={"write": write})
            self.assertIn(zpl.encode(), daemon.ask("GET", f"/v1/jobs/{job['id']}?format=zpl").body)
        for fields, code in (
            ({"printer": "line1", "tag": {"write": "auto"}}, "conflict"),
            ({"tag": {"write": "auto", "scheme": "none"}}, "conflict"),
            ({"tag": {"write": "learn"}}, "bad_value"),
        ):
            self.assertEqual(daemon.refusal(**fields).faults, {("tag.write", code)})


class Differences(Case):
    def test_a_cold_head_and_a_dead_element_that_was_passed_over_only_warn(self):
        daemon, simulator = self.line("--head", "cold")
        simulator.do("set paused", "set dead-element")
        until(lambda: codes(daemon.get(PRINTER)["reasons"]) == ["head_element", "paused"])
        simulator.do("clear paused")
        self.assertEqual(states(print_job(daemon)), ["verified"])
        self.assertEqual(codes(daemon.get(PRINTER)["warnings"]), ["head_cold", "head_element"])

    def test_a_chip_that_locks_only_as_a_whole(self):
        daemon, simulator = self.line("--chip", "monza-r6", tag_bits=96)
        job = print_job(daemon, tag={"scheme": "sgtin-96", "lock": "permanent-all"})
        self.assertEqual((states(job), simulator.labels()[0]["lock"]), (["verified"], "W"))
        job = print_job(daemon, tag={"scheme": "sgtin-96", "lock": "permanent"})
        self.assertEqual((job["state"], voids(job)), ("held", 3))

    def test_read_back_without_a_terminator(self):
        for hv in "no-terminator", "long-header":
            daemon, simulator = self.line("--hv", hv)
            simulator.do("next split", "next void", "next repeat")
            job = print_job(daemon, quantity=4)
            self.assertEqual(states(job), ["verified", "void"] + ["verified"] * 3)
            good = {(t["epc"], t["tid"]) for t in simulator.labels() if t["tag"] == "written"}
            found = {(x["epc"]["hex"], x["tid"]) for x in job["labels"] if x["state"] != "void"}
            self.assertEqual(found, good)

    def test_one_tag_written_twice(self):
        for chip in "higgs-3", "monza-4e":
            daemon, simulator = self.line("--chip", chip)
            simulator.do("next none", "next same-tag")
            job = print_job(daemon, id="j", quantity=2)
            self.assertEqual(fates(job)[1], ("void", "same_tid"))
            self.assertEqual(codes(job["labels"][0]["warnings"]), ["same_tid"])
            self.assertEqual(discards(daemon), [("j", 1), ("j", 2)])

    def test_a_tid_that_is_cut_before_its_serial_voids_nothing(self):
        daemon, _ = self.line("--chip", "higgs-3", tid_bytes=8)
        self.assertEqual(states(print_job(daemon, quantity=3)), ["verified"] * 3)

    def test_a_full_rewinder_is_a_wait(self):
        daemon, simulator = self.line("--print-ms", 800, confirm_timeout=1)
        daemon.submit(id="j", printer="line1", quantity=2)
        until(lambda: states(daemon.get("/v1/jobs/j"))[0] == "sending")
        simulator.do("set rewinder-full")
        until(lambda: codes(daemon.get(PRINTER)["reasons"]) == ["status_withheld"])
        self.assertEqual(daemon.get("/v1/jobs/j?wait=2")["state"], "printing")
        simulator.do("clear rewinder-full")
        self.assertEqual(states(daemon.get("/v1/jobs/j?wait=60")), ["verified"] * 2)


class Commissioning(Case):
    def commission(self, *options, commands=(), **settings):
        self.daemon, self.printer = self.line(*options, **settings)
        self.printer.do(*commands)
        return self.daemon.post(PRINTER + "/test").json

    def assert_found(self, test, words, **members):
        self.assertEqual({name: test[name] for name in members}, members)
        self.assertIn(words, test["advice"])

    def test_it_names_the_printer_its_mode_and_the_chip(self):
        test = self.commission()
        self.assert_found(
            test,
            "works with these settings",
            ok=True,
            model="SIM-203dpi",
            print_mode="tear-off",
            chip="Impinj Monza 4E",
            epc_write="pc",
            read_back=True,
            settings={"dpi": 203, "tag_bits": 496, "epc_write": "learn", "verify": "yes"},
        )
        self.assertEqual((len(self.printer.labels()), discards(self.daemon)), (1, []))

    def test_it_finds_the_write_so_that_the_line_has_no_void(self):
        test = self.commission("--umi", 1, "--bank-a", "no", max_voids=1)
        self.assert_found(test, "works", ok=True, epc_write="pc-umi")
        self.assertEqual([t["epc_write"] for t in test["tries"]], ["pc", "auto", "pc-umi"])
        self.assertEqual(states(print_job(self.daemon, serial="OWN")), ["verified"])

    def test_it_names_the_write_that_an_explicit_setting_should_have(self):
        test = self.commission("--umi", 1, epc_write="pc")
        self.assert_found(test, "set epc_write = pc-umi", ok=False, epc_write="pc-umi")
        test = self.commission(commands=["next void"], epc_write="auto")
        self.assert_found(test, "works", ok=True, epc_write="auto")

    def test_a_chip_that_is_too_small(self):
        test = self.commission("--chip", "monza-r6")
        self.assert_found(
            test, "set tag_bits = 96", ok=False, chip="Impinj Monza R6", read_back=True
        )
        self.daemon.reload(SITE + self.printer.section(tag_bits=96))
        self.assert_found(self.daemon.post(PRINTER + "/test").json, "permanent-all", ok=True)

    def test_stock_without_tags(self):
        test = self.commission(commands=["next void"] * 9)
        self.assert_found(test, "stock has tags", ok=False, chip=None, read_back=False)
        self.assertEqual(
            (len(self.printer.labels()), self.daemon.get(PRINTER)["state"]), (4, "ready")
        )

    def test_a_printer_that_cannot_read_back(self):
        test = self.commission("--hv", "none", confirm_timeout=1)
        self.assert_found(test, "set verify = no", ok=False, read_back=False)
        test = self.commission("--hv", "none", confirm_timeout=1, verify="no")
        self.assert_found(test, "works", ok=True, read_back=False)
        self.assert_found(self.commission(verify="no"), "verify = yes", ok=True, read_back=True)

    def test_a_changed_format_prefix(self):
        for verify in "no", "yes":
            test = self.commission(commands=["set other-prefix"], confirm_timeout=1, verify=verify)
            self.assert_found(test, "format prefix", ok=False)
            self.assertEqual(test["label"]["reason"]["code"], "format_ignored")

    def test_a_printer_that_cannot_print(self):
        daemon, simulator = self.line("--dpi", 300)
        simulator.do("set ribbon-out", "drop")
        until(lambda: "ribbon_out" in codes(daemon.get(PRINTER)["reasons"]))
        test = daemon.post(PRINTER + "/test?wait=1").json
        self.assert_found(test, "out of ribbon", ok=False, read_back=None)
        self.assertIn("dpi = 300", test["advice"])

    def test_a_test_behind_a_hold_is_not_listed_as_held(self):
        daemon, simulator = self.held_line()
        simulator.do("set ribbon-out", "drop")
        until(lambda: "ribbon_out" in codes(daemon.get(PRINTER)["reasons"]))
        daemon.submit(id="j", printer="line1")
        with ThreadPoolExecutor() as pool:
            pool.submit(daemon.post, PRINTER + "/test?wait=30")
            (test,) = until(lambda: daemon.get("/v1/jobs?state=queued")["jobs"])
            held = daemon.get("/v1/jobs?state=held")["jobs"]
            simulator.do("clear ribbon-out")
        self.assertEqual((test["state"], [job["id"] for job in held]), ("queued", ["j"]))

    def test_no_test_label_stays_in_an_applicator(self):
        test = self.commission("--mode", "applicator", "--encode-at", "f0", "--umi", 1)
        self.assert_found(
            test, "start signal", print_mode="applicator", epc_write="auto", read_back=True
        )
        self.printer.do("start", "use case-ms 1")
        self.assertEqual([label["tag"] for label in self.printer.labels()], ["void"])
        self.assertEqual(states(print_job(self.daemon)), ["verified"])
        applied = self.daemon.post(PRINTER + "/test").json["label"]
        self.assertIn((applied["job"], 1), discards(self.daemon))
