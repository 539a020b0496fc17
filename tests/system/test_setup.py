"""The plant's own set-up of a printer stands."""

import re

from harness import SITE, Case
from test_labels import EXPORTED

SETUP = r"(?i)\^(?:MM|JU|PO|PM|LH|LS|LT)[^^~\n]*|~(?:TA|JS)[^^~\n]*"
BARS = "{{barcode x=5 y=50 width=100 height=40}}"


class Setup(Case):
    def test_no_stock_layout_touches_it(self):
        daemon = self.start()
        for template in daemon.get("/v1/templates")["templates"]:
            self.assertEqual(re.findall(SETUP, daemon.zpl(template=template["name"])), [])
            self.assertIsNone(template["left_out"])

    def test_an_export_leaves_an_applicator_in_its_mode(self):
        simulator = self.simulator("--mode", "applicator", "--case-ms", 1)
        export = EXPORTED.replace("TURN", "90")
        files = {"plain.zpl": export, "outright.zpl": export.replace("^XA", "{{setup}}^XA", 1)}
        daemon = self.start(SITE + "template_dir = .\n" + simulator.section(), files)
        self.assertEqual(re.findall(SETUP, daemon.zpl(template="plain")), [])
        self.assertRegex(daemon.log(), r"template plain: .*\^JU.*\^MM.* left out")
        for name, mode in ("plain", "applicator"), ("outright", "tear-off"):
            job = daemon.submit("?wait=60", printer="line1", template=name)
            printer = daemon.get("/v1/printers/line1")
            self.assertEqual((job["state"], printer["print_mode"]), ("done", mode))

    def test_which_commands_pass(self):
        rows = {
            "^mmt,n^jus^pon^lh0,0^LH 000, 0\r\n^LS0000^PO^LT-0": [],
            "^POI^LS20^PMY~JSB": ["^POI", "^LS20", "^PMY", "~JSB"],
            "^LH9,9^FO0,0^FDa^FS^LH0,0": ["^LH9,9", "^LH0,0", "^LH0,0"],
            "^LH{{1mm}},0": ["^LH8,0", "^LH0,0"],
            "^MMT{{setup}}^MMC^PON": ["^MMC", "^PON"],
            "^MMT{{# cut }}\n^PON": [],
        }
        files = {f"{n}.zpl": f"^XA{row}{{{{rfid}}}}{BARS}^XZ" for n, row in enumerate(rows)}
        daemon = self.start(SITE + "template_dir = .\n", files)
        for number, (row, passed) in enumerate(rows.items()):
            zpl = daemon.zpl(template=str(number))
            self.assertEqual(re.findall(SETUP, zpl), passed, row)
            self.assertIn("^RFW", zpl)
