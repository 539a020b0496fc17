"""A whole shift on the page, from the first case to a recall."""

import decimal

import openpyxl
from selenium.webdriver.common.keys import Keys

from exports import rows_of
from harness import until
from page_plant import LINE, TARE, Plant, weigh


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
