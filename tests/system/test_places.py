"""No template loses its bars, or is refused, without a word that leads somewhere."""

import re

from harness import SITE, Case
from outside import render, scan

BARS = "{{barcode x=0 y=50 width=101.5 height=30 bars=20}}"
START = "^XA^PW812^LL812{{rfid}}"


class Bounds(Case):
    def test_they_follow_the_home_and_the_shift(self):
        half = "{{barcode x=10 y=50 width=80 height=30 bars=20}}"
        rows = [
            ("^LH100,0" + BARS, False),
            ("^LH0,200" + BARS, False),
            ("^LH{{5mm}},0" + BARS, False),
            ("^LS20" + BARS, False),
            ("^LS-20" + BARS, False),
            ("^LH80,0" + half, True),
            ("^LS80" + half, True),
            ("^LH100,0^LS100" + BARS, True),
            (BARS + "^LH100,0", True),
            (half + "^LH0,400{{box lot x=20 y=10 width=20 height=10}}", False),
        ]
        for zpl, is_good in rows:
            result = self.check_layout(START + zpl + "^XZ")
            self.assertEqual(result.returncode == 0, is_good, (zpl, result.stderr))
        self.assertIn("^LH and ^LS move", self.check_layout(START + rows[0][0] + "^XZ").stderr)

    def test_a_small_home_still_loads_and_warns_where_it_matters(self):
        daemon = self.layouts(t=START + "^LH14,10" + BARS + "^XZ")
        for job, expected in ({}, []), ({"lot": "123456", "tag.ais": []}, ["symbol_covered"]):
            warnings = daemon.preview(template="t", **job)["warnings"]
            self.assertEqual([warning["code"] for warning in warnings], expected)

    def test_a_default_justification_moves_no_box(self):
        boxes = "{{box lot x=3 y=3 width=60 height=10}}" + BARS + "^XZ"
        daemon = self.layouts(left=START + boxes, right=START + "^FWN,1" + boxes)
        left, right = (render(daemon.zpl(template=name, lot="A1")) for name in ("left", "right"))
        self.assertEqual(left.tobytes(), right.tobytes())


class Covering(Case):
    def test_plain_zpl_on_a_symbol_is_a_warning(self):
        qr = "{{symbol qr link x=0 y=0 width=40 height=40 max_module=1.5}}"
        ground = "^FO0,400^GB812,260,260^FS^FO0,400^GB812,260,260,W^FS"
        rows = [
            (BARS + "^FO300,500^A0N,40,40^FDACROSS^FS", True),
            ("^FO300,500^A0N,40,40^FDACROSS^FS" + BARS, True),
            (BARS + "^FO0,520^GB812,2,2^FS", True),
            (BARS + "^FO110,400^GB2,300,2^FS", True),  # in the quiet zone
            (BARS + "^FO300,500^GB60,60,60,W^FS", True),
            (BARS + "^FO300,300^BY2^BCN,200^FD12^FS", True),
            (BARS + "^LH200,400^FO100,100^GFA,2,2,1,FFFF^FS", True),
            (BARS + "^FO300,100^A0R,40,40^FD{{text.long}}^FS", True),
            (BARS + "^FO300,380^A0N,40,40^FB200,5^FD{{text.long}}^FS", True),
            (BARS + "^FO300,500^A0N,40,40^FDЛОТ^FS", True),
            (BARS + "^FO300,500^A0N,60,60^SN0001,1,Y^FS", True),
            (BARS + "^FO300,500^XGE:LOGO.GRF,1,1^FS", True),
            (BARS + "^FO300,400^AVN^FDSAMPLE^FS", True),
            (qr + "^FO100,100^A0N,40,40^FD{{lot}}^FS", True),
            (BARS + "^FO300,100^A0R,40,40^FD{{lot}}^FS", False),
            (BARS + "^FO0,0^GB812,812,4^FS", False),
            (BARS + "^FO300,300^A0N,40,40^FDABOVE^FS", False),
            (BARS + "{{if sscc}}^FO0,520^GB812,2,2^FS{{end}}", False),
            (ground + BARS, False),
        ]
        daemon = self.layouts(**{f"t{n}": START + row[0] + "^XZ" for n, row in enumerate(rows)})
        for n, (zpl, is_covered) in enumerate(rows):
            answer = daemon.preview(template=f"t{n}", lot="", text={"long": "some words " * 4})
            if "{{lot}}" in zpl:
                answer = daemon.preview(template=f"t{n}", lot="A1")
            codes = [warning["code"] for warning in answer["warnings"]]
            self.assertEqual("symbol_covered" in codes, is_covered, zpl)
        self.assertRegex(daemon.log(), r"template t0: .* \^FO300,500 may reach into the symbol")
        self.assertNotRegex(daemon.log(), r"template (t16|t18|case|meat|pallet|pti)\b")

    def test_a_site_can_refuse_it(self):
        files = {"t.zpl": START + BARS + "^FO0,520^GB812,2,2^FS^XZ"}
        daemon = self.start(SITE + "template_dir = .\nrefuse_warnings = symbol_covered", files)
        self.assertEqual(daemon.refusal(template="t").faults, {("template", "symbol_covered")})

    def test_a_line_is_cut_where_it_reaches_a_further_symbol(self):
        zpl = "{{symbol code-128 lot x=60 width=40 height=20}}^FO10,30^A0N,40,40^FD{{text.a}}^FS"
        daemon = self.layouts(t=START + zpl + "^XZ")
        job = {"template": "t", "lot": "A1", "text": {"a": "W" * 40}}
        self.assertEqual([w["code"] for w in daemon.preview(**job)["warnings"]], ["text_cut"])
        self.assertEqual(scan(render(daemon.zpl(**job))), ["]C0A1"])


class WaysOut(Case):
    def test_a_refusal_says_what_to_delete(self):
        label = START + BARS + "^XZ"
        for command in "^JZY", "~JA", "^MCN", "~CC!", "^DFR:A.ZPL", "^HR", "~PR", "^RFW,H":
            result = self.check_layout(f"^XA{command}^XZ{label}")
            self.assertRegex(result.stderr, re.escape(f"t.zpl:1: {command[:3]} ") + ".*; delete it")
        for ahead in b"\x1b%-12345X\x00\x00\x01", b"\x02\x81\x9d\xff":
            result = self.check_layout(ahead + label.encode())
            self.assertRegex(result.stderr, rf"the {len(ahead)} bytes ahead of \^XA .* delete them")

    def test_no_font_is_smaller_than_the_printer_takes(self):
        box = "{{box text.a width=20 height=4 size=3 min=0.5}}{{box lot y=9 width=20 height=1}}"
        zpl = self.layouts(t=START + BARS + box + "^XZ").zpl(
            template="t", lot="A", text={"a": "some words " * 5}
        )
        self.assertEqual(min(map(int, re.findall(r"\^A0N,(\d+)", zpl))), 10)
