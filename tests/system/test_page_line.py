"""The page's line view, as an operator with a scale and a scanner works with it."""

import http.server
import threading
import time

from selenium.webdriver.common.keys import Keys

from exports import MEAT, find
from harness import SITE, quote, until
from page_plant import LINE, Plant, gross_weights, weigh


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
