"""The operator page, as its three users work with it."""

import decimal
import http.server
import threading
import time

import openpyxl
from selenium.webdriver.common.keys import Keys

from browser import Browser
from exports import MEAT, epcs_of, find, rows_of
from harness import GTIN, SITE, SOURCE, Case, quote, until
from outside import decode_sgtin_198, unpack_serial
from test_service import TOKENS, WITH_TOKENS, bearer

PRODUCTS = f"products = {SOURCE}/examples/products.csv\n"
LINE = "?printer=line1&sku=4711"
TARE = decimal.Decimal("1.85")


def weigh(page, *weights):
    page.type("".join(f"{weight}\n" for weight in weights))


def gross_weights(simulator):
    """What the scale showed for each tag that the first printer has written."""
    tags = [t for t in simulator.labels() if t["tag"] == "written" and t["printer"] == "1"]
    nets = [unpack_serial(decode_sgtin_198(tag["epc"])[1])["3202"] for tag in tags]
    return [str(decimal.Decimal(net).scaleb(-2) + TARE) for net in nets]


class Plant(Case):
    def start_plant(self, site=SITE + PRODUCTS, files=None):
        self.printers = self.simulator(printers=2)
        dock = self.printers.section("dock", 2, template="pallet-4x6")
        self.daemon = self.start(site + self.printers.section() + dock, files)
        return Browser(self, self.daemon)

    def await_weights(self, expected):
        until(lambda: len(gross_weights(self.printers)) >= len(expected), 60)
        until(lambda: not self.daemon.get("/v1/printers/line1")["waiting"])
        self.assertEqual(gross_weights(self.printers), expected)


class Shift(Plant):
    def test_a_shift_by_keyboard_alone(self):
        page = self.page = self.start_plant().open(LINE)
        self.weights = [f"{40 + n * 0.25:.2f}" for n in range(50)]
        page.see("#pallet", "No pallet")
        page.press("Start a pallet")
        weigh(page, *self.weights)
        self.await_weights(self.weights)
        page.see("#recent li:first-child", "50.40 lb, verified")
        page.see("#pallet", "50 cases, 2213.75 lb")
        page.see_picture("#specimen")
        self.assertEqual((page.focus(), page.value("#amount")), ("amount", ""))
        page.inspect("line")
        for step in (
            self.run_out,
            self.meet_bad_labels,
            self.restart,
            self.close_pallet,
            self.recall,
        ):
            step(page)

    def print(self, weight):
        self.weights.append(weight)
        weigh(self.page, weight)

    def run_out(self, page):
        self.printers.do("set media-out")
        weigh(page, "55.01", "55.02", "55.03")
        page.see("#status .bad", "Out of labels")
        page.see("#waiting", "3 labels waiting")
        page.see("#waiting li", "53.18 lb")
        page.inspect("paper-out")
        page.press("Cancel page-", "Cancel 53.16 lb?")
        page.see("#waiting", "2 labels waiting")
        page.press("Cancel all", "every label")
        page.see("#waiting", "Nothing waits")
        self.print("55.04")
        self.printers.do("clear media-out")
        self.await_weights(self.weights)

    def meet_bad_labels(self, page):
        self.printers.do("next void")
        self.print("56.00")
        page.see("#status .warning", "Throw away 1 label")
        (void,) = self.daemon.get("/v1/printers/line1")["to_discard"]
        page.see(".discard", void["serial"])
        page.see_picture(".discard")
        weigh(page, "5600")
        page.see(".notice", "No label for 5600 lb")
        self.print("56.01")
        self.await_weights(self.weights)
        page.see(".notice", "outside this product's limits")
        page.inspect("void")
        page.press("Thrown away")
        until(lambda: not page.texts(".discard"))
        self.printers.do("next drop")
        self.print("57.00")
        page.see_picture(".doubt")
        page.inspect("unknown")
        page.press("It came out")
        page.see("#recent li:first-child", "55.15 lb, confirmed by hand")

    def restart(self, page):
        port = self.daemon.port
        self.daemon.kill()
        for weight in "58.00", "58.01":
            self.print(weight)
        page.see("#lost", "No contact")
        page.see("#waiting", "not sent yet")
        page.inspect("no-contact")
        page.driver.get("about:blank")
        self.daemon.start(port=port)
        page.open(LINE)
        self.print("58.02")
        self.await_weights(self.weights)
        page.see(".notice", "No label for 5600 lb")
        page.see(".notice", "Look at the label of 50.40 lb")
        for _ in range(2):
            page.run("document.querySelector('.notice button').focus()")
            page.type(Keys.ENTER)
        page.see("#status .good", "Ready")

    def close_pallet(self, page):
        self.total = sum(decimal.Decimal(weight) - TARE for weight in self.weights)
        page.see("#pallet", f"57 cases, {self.total} lb")
        page.press("Close pallet", "print its label at dock")
        self.print("59.00")
        self.await_weights(self.weights)
        page.see("#pallet", "1 case, 57.15 lb")
        (self.pallet,) = until(lambda: self.daemon.get("/v1/pallets?state=closed")["pallets"])
        (label,) = until(lambda: [t for t in self.printers.labels() if t["printer"] == "2"])
        self.assertIn("(37)57", label["raw_text"])

    def recall(self, page):
        lot = page.value("[name=lot]")
        page.press("to-find")
        until(lambda: page.focus() == "scan")
        page.fill("lot", lot, Keys.ENTER)
        page.see(".total", f"58 cases, {self.total + decimal.Decimal('57.15')} lb, on 2 pallets")
        page.see("#found td", self.pallet["sscc"])
        self.assertTrue(page.driver.current_url.endswith("?view=find&lot=" + lot))
        page.inspect("recall")
        page.press("Download")
        (file,) = until(lambda: list(page.downloads.glob("*.xlsx")))
        rows = rows_of(openpyxl.load_workbook(file)["Cases"])
        self.assertEqual([f"{row['net_weight_lb'] + 1.85:.2f}" for row in rows], self.weights)


class Lossy(http.server.BaseHTTPRequestHandler):
    """A network that loses each third job on its way, and the answer to each third other one."""

    def do_GET(self):
        connection = self.server.behind.connect()
        connection.request("GET", self.path, None, {"Accept": self.headers["Accept"]})
        with connection.getresponse() as answer:
            self.send_response(answer.status)
            self.send_header("Content-Type", answer.headers["Content-Type"])
            self.end_headers()
            while piece := answer.read1():
                self.wfile.write(piece)
        connection.close()

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        turn = 0
        if self.path == "/v1/jobs":
            turn = self.server.turn = (self.server.turn + 1) % 3
        answer = turn != 1 and self.server.behind.ask("POST", self.path, body)
        if not turn:
            self.send_response(answer.status)
            self.end_headers()
            self.wfile.write(answer.body)

    def log_message(self, *_):
        pass


class Operator(Plant):
    def test_a_bad_network_loses_no_case_and_doubles_none(self):
        page = self.start_plant()
        relay = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Lossy)
        relay.behind, relay.turn, relay.handle_error = self.daemon, 0, lambda *_: None
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        self.addCleanup(relay.server_close)
        self.addCleanup(relay.shutdown)
        page.address = f"http://127.0.0.1:{relay.server_port}/"
        weights = ["41.00", "41.00", "42.00", "41.00"]
        weigh(page.open(LINE), *weights)
        page.driver.refresh()
        self.await_weights(weights)

    def test_a_scale_presses_no_button_and_a_case_waits_for_its_product(self):
        page = self.start_plant().open("?printer=line1")
        page.see("#products", "Plain yogurt")
        page.inspect("no-product")
        page.type("beef\n41.00\n")
        page.see("#recent", "39.15 lb")
        page.press("Reprint")
        page.see("#question", "39.15 lb")
        page.inspect("question")
        weigh(page, "42.00")
        page.tab_to("yes")
        weigh(page, "43.00", "]C10190614141000015", "8.45", "00000000000017", "44.00")
        page.see(".notice", "No label for 44.00")
        found = until(lambda: len(cases := find(self.daemon)) == 4 and cases)
        self.assertEqual([case["sku"] for case in found], ["4711"] * 3 + ["0815"])
        self.assertEqual(len(self.printers.labels()), 4)

    def test_a_scale_spoils_no_lot_and_a_scan_keeps_it(self):
        page = self.start_plant().open(LINE)
        until(lambda: page.value("[name=lot]"))
        page.fill("lot", "B7")
        time.sleep(0.6)
        page.burst("41.20")
        weigh(page, "01" + MEAT, "42.20")
        page.tab_to("Start a pallet")
        weigh(page, " 43.20", "5600")
        self.await_weights(["41.20", "42.20", "43.20"])
        self.assertEqual({(c["lot"], c["pallet"]) for c in find(self.daemon)}, {("B7", None)})
        for place in "#status .warning", "#entry-note":
            page.see(place, "No label for 5600 lb")

    def test_a_whole_weight_is_told_from_a_scanned_lot_by_its_unit(self):
        page = self.start_plant().open(LINE)
        until(lambda: page.value("[name=lot]"))
        page.fill("lot", "42LB", Keys.ENTER)
        page.tab_to("lot")
        time.sleep(0.6)
        page.burst("43 lb")
        self.await_weights(["43.00"])
        self.assertEqual([case["lot"] for case in find(self.daemon)], ["42LB"])

    def test_a_scan_without_contact_waits_with_its_cases_through_a_reload(self):
        page = self.start_plant().open(LINE)
        page.see("#product", "Beef")
        page.driver.execute_cdp_cmd("Network.enable", {})
        page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": ["*/v1/*"]})
        weigh(page, "90614141000015", "8.45")
        page.driver.refresh()
        page.see("#lost", "No contact")
        weigh(page, "8.46")
        page.see("#waiting", "8.46")
        page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": []})
        found = until(lambda: len(cases := find(self.daemon)) == 2 and cases)
        self.assertEqual([case["net_weight_kg"] for case in found], ["8.00", "8.01"])

    def test_a_case_behind_a_search_never_gets_the_product_before(self):
        page = self.start_plant().open(LINE)
        page.see("#product", "Beef")
        self.daemon.kill()
        page.fill("wanted", "0815", Keys.ENTER)
        weigh(page, "41.20")
        page.see("#waiting", "41.20")
        page.driver.get("about:blank")
        self.daemon.start(port=self.daemon.port)
        weigh(page.open(LINE), "42.00")
        page.see(".notice", "No label for 41.20")
        self.await_weights(["42.00"])

    def test_a_scan_that_finds_no_product_leaves_nothing_of_the_one_before(self):
        page = self.start_plant().open("?printer=line1&sku=2208&lot=A%20B")
        page.see("#facts-note", "The lot has a character")
        page.see("#goods-buttons", "Undo my changes")
        weigh(page, "00000000000017")
        page.see("#product", "No product chosen")
        shown = page.texts("#amount-title, #facts-note, #goods-buttons")
        self.assertEqual(shown, ["Weight", "Type the facts instead"])

    def test_a_pallet_closes_from_any_view_and_its_label_is_followed(self):
        page = self.start_plant().open(LINE)
        self.printers.do("2 set media-out")
        page.see("#pallet", "No pallet")
        page.press("Start a pallet")
        weigh(page, "41.00")
        page.see("#pallet", "1 case")
        page.press("Close pallet", "at dock")
        page.see("#pallet", "label waits at dock: Out of labels")
        self.daemon.post("/v1/printers/line1/pause")
        weigh(page, "42.00")
        page.see("#pallet", "1 to print")
        page.press("Close pallet", "at dock")
        page.open()
        self.daemon.post("/v1/printers/line1/resume")
        until(lambda: len(self.daemon.get("/v1/pallets?state=closed")["pallets"]) == 2)

    def test_the_lot_and_dates_fill_in_and_a_change_outlasts_a_reload(self):
        page = self.start_plant().open("?printer=LINE1&sku=0815")
        until(lambda: page.value("[name=best_before_date]"))
        page.fill("packaging_date", "2026-01-05", Keys.ENTER)
        until(lambda: page.value("[name=lot]") == "S2602")
        page.fill("lot", "A B", Keys.ENTER)
        page.see("#facts-note", "The lot has a character")
        page.fill("lot", "B+7", Keys.ENTER)
        page.driver.refresh()
        weigh(page, "8.45")
        page.see(".notice", "“Best before” is in the past")
        (case,) = until(lambda: find(self.daemon))
        self.assertEqual((case["lot"], case["best_before_date"]), ("B+7", "2026-01-15"))
        page.inspect("changed")
        page.press("Undo my changes")
        until(lambda: page.value("[name=lot]").startswith("S"))

    def test_a_fixed_weight_takes_a_count_and_a_large_one_is_confirmed(self):
        page = self.start_plant().open("?printer=line1&sku=2208")
        page.see("#amount-title", "Number of cases")
        weigh(page, "2", "2", "41.20", "30", "300")
        page.see(".notice", "No label for 30 cases")
        page.see("#question", "Print 300 cases?")
        page.type(Keys.ENTER)
        page.see(".notice", "No label for “41.20”")
        weigh(page, "25")
        page.see("#question", "Print 25 cases?")
        page.type(Keys.TAB, Keys.ENTER)
        until(lambda: len(self.printers.labels()) == 29)
        self.assertEqual(
            [job["quantity"] for job in self.daemon.get("/v1/jobs")["jobs"]], [25, 2, 2]
        )

    def test_a_case_from_long_ago_waits_for_a_word(self):
        page = self.start_plant().open(LINE)
        page.see("#product", "Beef")
        self.daemon.kill()
        weigh(page, "41.00", "42.00")
        page.see("#waiting", "2 labels")
        page.driver.get("about:blank")
        self.daemon.start(port=self.daemon.port)
        later = "const now = Date.now; Date.now = () => now() + 3600000"
        page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": later})
        page.open(LINE).see("#waiting", "never confirmed")
        weigh(page, "43.00")
        self.await_weights(["43.00"])
        page.press("Print page-")
        page.press("Cancel all", "every label")
        page.see("#waiting", "Nothing waits")
        self.assertNotIn("42.00", gross_weights(self.printers))

    def test_cancel_all_stays_put_however_the_address_spells_the_printer(self):
        page = self.start_plant().open("?printer=LINE1&sku=4711")
        self.daemon.post("/v1/printers/line1/pause")
        weigh(page, "41.00")
        page.see("#waiting li", "39.15 lb")
        page.run("window.first = document.querySelector('#cancel-all button')")
        weigh(page, "42.00")
        page.see("#waiting li", "40.15 lb")
        self.assertTrue(page.run("return window.first.isConnected"))
        page.press("Cancel all", "every label")
        page.see("#waiting", "Nothing waits")

    def test_it_asks_for_nothing_while_nothing_happens(self):
        page = self.start_plant().open(LINE)
        page.see_picture("#specimen")
        page.see("#status", "Ready")
        count = "return performance.getEntriesByType('resource').length"

        def is_quiet():
            before = page.run(count)
            time.sleep(2.5)
            return page.run(count) == before

        until(is_quiet, 10)
        self.printers.do("set head-open")
        page.see("#status", "Print head open")

    def test_without_a_catalogue_and_with_markup_in_every_text(self):
        page = self.start_plant(SITE).open("?printer=line1")
        lot, text = "<b>&lt;", "<img src=x id=injected> Beef"
        page.see("#facts", "Description")
        page.fill("gtin", MEAT[:-1] + "0", Keys.ENTER)
        page.see("#facts-note", "The GTIN has a wrong digit")
        for field, value in ("gtin", MEAT), ("lot", lot), ("text.description", text):
            page.fill(field, value)
        page.driver.refresh()
        self.printers.do("next void")
        weigh(page, "19.2", "<b>1")
        page.see(".discard", lot)
        page.see(".notice", "<b>1")
        page.inspect("by-hand")
        self.assertEqual(page.texts("b, #injected"), [])
        (case,) = until(lambda: find(self.daemon))
        self.assertEqual((case["description"], case["net_weight_kg"]), (text, "19.2"))
        self.daemon.submit(id=text, lot=lot.upper(), pallet=text, meta={"order": text})
        for query, shown in (
            ("scan=" + quote(case["serial"]), text),
            ("lot=" + quote(lot), lot.upper()),
            ("lot=" + quote(lot.upper()), text),
            ("number=1&job=" + quote(text), text),
        ):
            page.open("?view=find&" + query).see("#found", shown)
            self.assertEqual(page.texts("b, #injected"), [])
        page.open("?printer=" + quote(text)).see("#status", text)


class Roles(Plant):
    def start_with_tokens(self):
        page = self.start_plant(
            SITE + PRODUCTS + WITH_TOKENS.removeprefix(SITE), {"tokens": TOKENS}
        )
        self.daemon.headers = bearer("a-secret")
        return page

    def test_the_line_lead_runs_all_printers(self):
        page = self.start_with_tokens()
        page.driver.get(page.address)
        until(lambda: page.focus() == "token")
        page.inspect("sign-in")
        page.open(token="a-secret").see("#who", "boss")
        self.printers.do("next void")
        self.daemon.submit("?wait=60", printer="line1", quantity=3)
        for text in "3 cases", "1 of 4, 25.0%":
            page.see("[data-printer=line1]", text)
        page.press("Pause line1")
        page.see("[data-printer=line1]", "Paused by the line lead")
        self.daemon.submit(printer="line1", quantity=2)
        page.press("Test dock", "test label at dock")
        page.see("[data-printer=dock]", "Test passed")
        page.inspect("printers")
        page.press("Move line1", "at dock?")
        page.see("[data-printer=line1]", "2 labels moved to dock")
        page.see("[data-printer=dock]", "2 cases")
        page.press("Resume line1")
        page.see("[data-printer=line1] .state", "Ready")

    def test_a_standby_is_chosen_by_the_arrow_keys(self):
        printers = self.simulator(printers=4)
        daemon = self.start(SITE + "".join(printers.section(f"p{n}", n) for n in range(1, 5)))
        daemon.post("/v1/printers/p1/pause")
        daemon.submit(printer="p1")
        page = Browser(self, daemon).open()
        page.see("[data-printer=p1] select")
        page.tab_to("Standby p1")
        page.type(Keys.DOWN, Keys.DOWN)
        self.assertEqual((page.focus(), page.value("select")), ("Standby p1", "p4"))

    def test_cases_outlast_a_change_of_the_token(self):
        page = self.start_with_tokens().open(LINE, "p-secret")
        page.see("#product", "Beef")
        page.run("localStorage.setItem('smartlabeld-token', 'withdrawn')")
        weigh(page, "42")
        page.see("#sign-in", "not known")
        weigh(page, "43", "44")
        page.inspect("new-token")
        page.fill("token", "p-secret", Keys.ENTER)
        self.await_weights(["42.00", "43.00", "44.00"])

    def test_each_role_is_offered_what_it_may_do(self):
        page = self.start_with_tokens()
        self.daemon.submit("?wait=60", printer="line1")
        self.printers.do(*["2 next void"] * 3)
        self.daemon.submit("?wait=60", printer="dock")
        self.daemon.post("/v1/printers/line1/pause")
        self.daemon.submit(printer="line1")
        for token, at_printers, at_line in (
            ("r-secret", [], []),
            (
                "p-secret",
                ["Resume"],
                ["Print", "Start a pallet", "Cancel all", "Cancel", "Reprint"],
            ),
        ):
            page.open(token=token).see("[data-printer=dock]", "Too many bad tags")
            self.assertEqual(page.texts("main button"), at_printers)
            page.open(LINE).see("#waiting li")
            page.see("#pallet", "No pallet")
            self.assertEqual(page.texts("main button"), at_line)
            page.open("?printer=dock").see("#status", "Too many bad tags")
            page.inspect("voids-" + token[0])
            page.press("sign-out")

    def test_the_quality_manager_finds_that_very_case(self):
        page = self.start_with_tokens()
        facts = dict(gtin=None, sku="4711", printer="line1", pallet="P1", lot="ab1")
        jobs = [self.daemon.submit("?wait=60", weight=w, **facts) for w in ("41.85", "42", "42")]
        self.daemon.submit(lot="AB1")
        sscc = self.daemon.post("/v1/pallets/P1/close", status=201).json["sscc"]
        path = f"/v1/jobs/{jobs[0]['id']}/labels/1/reprint?wait=60"
        old, label = self.daemon.post(path, status=201).json["labels"]
        page.open("?view=find", "r-secret")
        scan = ["]C1", label["hri"].replace("(", "").replace(")", "")]
        for keys in [label["serial"]], scan, [label["epc"]["hex"]], [label["tid"]]:
            page.open("?view=find").type(*keys, Keys.ENTER)
            page.see(".total", "Beef striploin: verified")
            for text in (
                label["serial"],
                "40.00 lb",
                sscc,
                "Reprint asked for by boss",
                old["serial"],
            ):
                page.see("#found", text)
        page.see_picture("#found")
        page.inspect("case")
        for text, shown in (
            (old["epc"]["hex"], "does not count as a case"),
            ("X", "No case is on record"),
            (old["serial"], "does not count as a case"),
            (jobs[1]["labels"][0]["hri"], "2 cases have this"),
            ("00" + sscc, "3 cases, 120.30 lb, on 1 pallet"),
            (f"(01){GTIN}(10)X", "No case is on record"),
        ):
            page.type(text, Keys.ENTER)
            page.see("#found", shown)
        page.fill("gtin", "123", Keys.ENTER)
        page.see("#found", "Nothing was searched. The GTIN")
        page.open("?view=find&lot=Ab1").see("#found", "only in capital and small letters: AB1 ab1")
        page.inspect("similar")
        page.press("ab1")
        page.see(".total", "3 cases")
        page.press("Download")
        (file,) = until(lambda: list(page.downloads.glob("cases-ab1-*.xlsx")))
        epcs = [row["epc"] for row in rows_of(openpyxl.load_workbook(file)["Cases"])]
        self.assertEqual(epcs, [label["epc"]["hex"], *epcs_of(jobs[1]), *epcs_of(jobs[2])])
