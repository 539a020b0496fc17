"""The plant that the page's tests work in: a line with products, and a dock for pallet labels."""

import decimal

from browser import Browser
from harness import SITE, SOURCE, Case, until
from outside import decode_sgtin_198, unpack_serial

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
