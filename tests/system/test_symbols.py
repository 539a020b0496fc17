"""{{symbol}} and {{image}}, as an outside renderer draws them and an outside scanner reads them."""

import io

from PIL import Image, ImageChops, ImageDraw

from harness import GTIN, SITE, Case
from outside import inked, open_png, printed_text, render, scan

RETAIL = "00614141123452"
LABEL = "^XA^CI28^PW{{101.6mm}}^LL{{101.6mm}}{{rfid}}%s^XZ"
BOX = "x=5 y=5 width=90 height=90"


def symbol(words, box=BOX):
    return LABEL % ("{{symbol %s %s}}" % (words, box))


class Symbols(Case):
    def test_each_scans_at_each_resolution_and_turn(self):
        rows = [
            ("qr link", "QRCode", f"]Q1https://id.gs1.org/01/{RETAIL}/10/A%2F1", 4),
            ("itf-14 gtin", "ITF", "]I1" + RETAIL, 10),
            ("ean-13 text.ean", "EAN-13", "]E09521141123454", 7),
            ("upc-a gtin", "UPC-A", "]E0" + RETAIL[2:], 9),
            ('code-128 "PO ^" text.po', "Code128", "]C0PO ^~4711\\", 10),
            (
                'gs1-128 "(421)840" text.zip "(91)X" lot',
                "Code128",
                "]C142184068102\x1d91X\x1d10A/1",
                10,
            ),
        ]
        turns = {203: 0, 300: 90, 600: 180}
        daemon = self.layouts(
            **{
                f"t{n}-{dpi}": symbol(f"{row[0]} rotate={turn} module=0.33")
                for n, row in enumerate(rows)
                for dpi, turn in turns.items()
            }
        )
        texts = {"ean": "9521141123454", "po": "~4711\\", "zip": "68102"}
        for n, (words, kind, expected, _) in enumerate(rows):
            for dpi, turn in turns.items():
                with self.subTest(words=words, dpi=dpi):
                    job = dict(template=f"t{n}-{dpi}", dpi=dpi, gtin=RETAIL, lot="A/1", text=texts)
                    ours = daemon.picture(**job)
                    self.assertIsNone(ours.headers["Smartlabel-Skipped"])
                    for picture in render(daemon.zpl(**job), dpi), open_png(ours.body):
                        upright = picture.rotate(turn, expand=True)
                        self.assertEqual(scan(upright, "-format", kind), [expected])

    def test_quiet_zones_lie_inside_a_box_that_only_just_holds_them(self):
        rows = [("ean-13 gtin", 95, 11, 7), ("upc-a gtin", 95, 9, 9), ("itf-14 gtin", 135, 10, 10)]
        rows += [('qr "A"', 21, 4, 4), ('code-128 "1234"', 57, 10, 10)]
        box = "width=%s height=20 max_module=1.5"
        sizes = [sum(row[1:]) for row in rows]
        daemon = self.layouts(
            **{f"t{n}": symbol(row[0], box % (sizes[n] / 2)) for n, row in enumerate(rows)}
        )
        for n, (words, modules, before, _) in enumerate(rows):
            picture = render(daemon.zpl(template=f"t{n}", gtin=RETAIL))
            left, _, right, _ = inked(picture, (0, 36, 812, 100))
            self.assertEqual((left, right), (4 * before, 4 * (before + modules)), words)

    def test_retail_symbols_have_their_digits_and_guards_and_itf_its_bearers(self):
        box = "width=80 height=20 module=0.5"
        kinds = "ean-13", "upc-a", "itf-14"
        daemon = self.layouts(**{kind: symbol(kind + " gtin", box) for kind in kinds})
        ean, upc, itf = (daemon.zpl(template=kind, gtin=RETAIL) for kind in kinds)
        self.assertEqual(printed_text(ean), ["0", "614141", "123452"])
        self.assertEqual(printed_text(upc), ["6", "14141", "12345", "2"])
        self.assertEqual(printed_text(itf), [RETAIL])
        under_the_bars = render(ean).crop((0, 125, 812, 126)).histogram()[0]
        self.assertEqual(under_the_bars, 6 * 4)
        for y in 0, 7, 116, 123:
            self.assertEqual(render(itf).crop((0, y, 812, y + 1)).histogram()[0], 155 * 4)

    def test_a_printer_can_be_tested_with_a_retail_symbol(self):
        for kind in "ean-13", "upc-a":
            config = SITE + "template_dir = .\n" + self.simulator().section(template="t")
            daemon = self.start(config, {"t.zpl": symbol(kind + " gtin")})
            daemon.post("/v1/printers/line1/test")
            self.assertEqual([job["state"] for job in daemon.get("/v1/jobs")["jobs"]], ["done"])

    def test_a_qr_code_holds_any_script(self):
        daemon = self.layouts(t=symbol("qr text.a"))
        picture = render(daemon.zpl(template="t", text={"a": "牛肉 é"}))
        self.assertEqual([text[3:] for text in scan(picture, "-format", "QRCode")], ["牛肉 é"])

    def test_what_a_symbol_cannot_hold_is_refused(self):
        rows = [
            ("ean-13 gtin", {}, "gtin", "bad_length"),
            ("upc-a gtin", {"gtin": "09521141123454"}, "gtin", "bad_length"),
            ("itf-14 text.a", {"text.a": "10614141123450"}, "text.a", "check_digit"),
            ("code-128 text.a", {"text.a": "é"}, "text.a", "bad_character"),
            ("code-128 text.a", {"text.a": "a\nb"}, "text.a", "bad_character"),
            ("code-128 text.a", {"text.a": "a" * 40}, "text.a", "barcode_too_long"),
            ("code-128 text.a", {"text.a": "1" * 900}, "text.a", "barcode_too_long"),
            ('gs1-128 "(421)" text.a', {"text.a": "ABC1"}, "text.a", "bad_character"),
            ('gs1-128 "(400)" text.a', {"text.a": "A", "ai.400": "B"}, "text.a", "conflict"),
            ('gs1-128 "(3302)" weight', {"net_weight_lb": "1.25"}, "template", "conflict"),
            ("ean-13 gtin", {"gtin": "96385074", "tag.scheme": "none"}, "gtin", "bad_length"),
            ("qr text.a", {}, "template", "no_symbol"),
            ('gs1-128 "(37)" text.a', {"text.a": "4"}, "gtin", "invalid_pair"),
        ]
        daemon = self.layouts(**{f"t{n}": symbol(row[0]) for n, row in enumerate(rows)})
        for n, (words, job, field, code) in enumerate(rows):
            self.assertIn((field, code), daemon.refusal(template=f"t{n}", **job).faults, words)
        self.assertEqual(daemon.get("/v1/jobs")["jobs"], [])

    def test_a_serial_must_fit_at_its_widest(self):
        daemon = self.layouts(
            tight=symbol("code-128 serial", "width=25 height=20 module=0.25"),
            wide=symbol("code-128 serial", "width=40 height=20 module=0.25"),
        )
        job = {"tag": {"scheme": "sgtin-96"}}
        faults = daemon.refusal(template="tight", **job).faults
        self.assertEqual(faults, {("template", "barcode_too_long")})
        daemon.submit(template="tight", serial="123456", **job)
        for label in daemon.submit(id="j", template="wide", quantity=2, **job)["labels"]:
            zpl = daemon.ask("GET", f"/v1/jobs/j?format=zpl&label={label['number']}").body.decode()
            self.assertEqual(scan(render(zpl)), ["]C0" + label["serial"]])

    def test_it_is_left_out_with_its_value_and_may_depend_on_a_condition(self):
        box = "width=90 height=70"
        either = (
            "{{if text.a or text.b}}{{symbol code-128 text.a %s}}{{else}}{{symbol itf-14 gtin %s}}"
        )
        daemon = self.layouts(
            t=LABEL % (either % (box, box) + "{{end}}{{symbol qr lot y=80 width=20 height=20}}")
        )
        rows = [({"a": "A"}, ["]C0A"]), ({"b": "B"}, []), ({}, ["]I1" + GTIN])]
        for texts, expected in rows:
            picture = render(daemon.zpl(template="t", lot="A", text=texts))
            self.assertEqual(scan(picture, "-format", "Code128,ITF"), expected)


def logo(mode="RGB", ink="navy", ground="white", **options):
    """Twice as wide as high, with its left half and its lower right quarter dark."""
    picture = Image.new("RGBA", (400, 200), ground)
    ImageDraw.Draw(picture).rectangle((0, 0, 199, 199), ink)
    ImageDraw.Draw(picture).rectangle((300, 100, 399, 199), ink)
    file = io.BytesIO()
    if mode == "I;16":
        picture = picture.convert("L").convert("I").point(lambda shade: 257 * shade)
    picture.convert(mode, dither=Image.NONE).save(file, **{"format": "PNG", **options})
    return file.getvalue()


def with_image(words):
    return LABEL % ("{{barcode y=80 width=100 height=15 bars=8}}{{image %s}}" % words)


class Images(Case):
    def test_any_png_gives_the_same_dots(self):
        files = {f"{mode}.png": logo(mode) for mode in ("1", "L", "P", "RGB", "I;16")}
        files["My Logo.PNG"] = logo("RGBA", ground=(0, 0, 0, 0))
        box = '"%s" x=10 y=10 width=40 height=40'
        templates = {f"t{n}": with_image(box % name) for n, name in enumerate(files)}
        daemon = self.layouts(files, **templates)
        expected = Image.new("L", (812, 600), 255)
        expected.paste(0, (80, 160, 240, 320))
        expected.paste(0, (320, 240, 400, 320))
        for name in templates:
            ours = open_png(daemon.picture(template=name).body)
            for picture in ours, render(daemon.zpl(template=name)):
                difference = ImageChops.difference(picture.crop((0, 0, 812, 600)), expected)
                self.assertIsNone(difference.getbbox(), name)

    def test_it_is_turned_and_scaled_for_each_resolution(self):
        template = with_image("a.png width=38.1 height=76.2 rotate=90")
        daemon = self.layouts({"a.png": logo()}, t=template)
        for dpi, side in (300, 450), (600, 900):
            picture = render(daemon.zpl(template="t", dpi=dpi), dpi)
            self.assertEqual(inked(picture, (0, 0, 2 * side, side)), (0, 0, side, side))
            lower = inked(picture, (0, side, 2 * side, 2 * side))
            self.assertEqual(lower, (0, side // 2, side // 2, side))

    def test_a_job_keeps_its_image(self):
        parts = "^CF0,30{{image a.png x=80 y=20 width=10 height=10}}^FO20,20^FD{{text.a}}^FS"
        template = LABEL % ("{{barcode y=80 width=100 height=15 bars=8}}" + parts)
        daemon = self.layouts({"a.png": logo()}, t=template)
        daemon.submit(id="j", template="t", text={"a": "some words " * 4})
        first = daemon.ask("GET", "/v1/jobs/j?format=zpl").body
        before = daemon.zpl(template="t")
        (daemon.folder / "a.png").write_bytes(logo(ink="white", ground="black"))
        daemon.reload()
        self.assertNotEqual(daemon.zpl(template="t"), before)
        (daemon.folder / "a.png").unlink()
        daemon.reload(SITE)
        self.assertEqual(daemon.ask("GET", "/v1/jobs/j?format=zpl").body, first)

    def test_a_file_that_cannot_serve_is_named(self):
        files = {"j.png": logo(format="JPEG"), "pale.png": logo(ink="yellow"), "a.png": logo()}
        files["torn.png"] = logo()[:200]
        rows = [
            ("none.png", "none.png cannot be used: No such file"),
            ("j.png", "it is no PNG"),
            ("pale.png", "darker than mid grey"),
            ("torn.png", "torn.png cannot be used"),
            ("../a.png", "template's folder"),
            ('a.png "^RFW"', "no text"),
            ("a.png y=60", "lies on the symbol"),
            ("", "name must come first"),
        ]
        for words, cause in rows:
            result = self.check_layout(with_image(words + " width=40 height=40"), files)
            self.assertEqual(result.returncode, 1, words)
            self.assertRegex(result.stderr, r"t\.zpl:1: .*" + cause)
