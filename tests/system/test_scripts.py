"""Text that the printer's font lacks is drawn. Pillow, with the same fonts, says how it looks."""

import concurrent.futures
import contextlib
import json
import os
import pathlib
import subprocess

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from harness import GTIN, SITE, Case, until
from outside import inked, open_png, printed_text, render

SAMPLES = {
    "Говядина": "Roboto Condensed",
    "Μοσχάρι": "Roboto Condensed",
    "Thịt ổ bò": "Roboto Condensed",
    "冷冻牛肉": "Noto Sans CJK SC",
    "เนื้อวัวที่": "Noto Sans Thai",
    "لحم بقري": "Noto Sans Arabic",
    "בשר בקר": "Noto Sans Hebrew",
}
LABEL = "^XA^CI28^PW800^LL600{{rfid}}{{barcode y=60 width=100 height=15 bars=8}}%s^XZ"
ABOVE = (0, 0, 800, 470)


def font_file(family):
    command = ["fc-match", "--format", "%{file}\n%{index}", family + ":bold"]
    return subprocess.check_output(command, text=True).split("\n")


def pillow(text, family):
    path, index = font_file(family)
    picture = Image.new("L", (2000, 500), 255)
    font = ImageFont.truetype(path, 200, int(index), layout_engine=ImageFont.Layout.RAQM)
    ImageDraw.Draw(picture).text((50, 50), text, 0, font)
    return picture


def unlikeness(one, other):
    """The share of dots that differ well inside a stroke, once both inks have the same size."""
    inks = [picture.crop(inked(picture)).resize((600, 150)) for picture in (one, other)]
    difference = ImageChops.difference(*inks).filter(ImageFilter.MinFilter(7))
    return sum(difference.histogram()[128:]) / (600 * 150)


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


class Scripts(Case):
    def drawn(self, daemon, text, template="t"):
        return render(daemon.zpl(template=template, text={"a": text})).crop(ABOVE)

    def test_each_script_looks_as_it_should(self):
        daemon = self.layouts(t=LABEL % "{{box text.a width=100 height=20}}")
        for text, family in SAMPLES.items():
            with self.subTest(text=text):
                job = {"template": "t", "text": {"a": text}}
                self.assertEqual(codes(daemon.preview(**job)), [])
                theirs = self.drawn(daemon, text)
                self.assertLess(unlikeness(theirs, pillow(text, family)), 0.002)
                self.assertGreater(unlikeness(theirs, pillow(text[::-1], family)), 0.02)
                ours = open_png(daemon.picture(**job).body).crop(ABOVE)
                self.assertEqual(ours.tobytes(), theirs.tobytes())

    def test_it_shrinks_wraps_and_is_cut_inside_its_box_at_any_turn(self):
        box = "{{box text.a x=10 y=10 width=30 height=30 size=9 min=2 lines=4 rotate=%d}}"
        daemon = self.layouts(**{f"t{turn}": LABEL % (box % turn) for turn in (0, 90, 180, 270)})
        for text in SAMPLES:
            for count, expected in (1, []), (4, []), (30, ["text_cut"]):
                long = " ".join([text] * count)
                self.assertEqual(codes(daemon.preview(template="t0", text={"a": long})), expected)
                upright = self.drawn(daemon, long, "t0")
                left, top, right, bottom = inked(upright)
                self.assertTrue(80 < left and 80 <= top and right < 320 and bottom <= 320, long)
            for turn in 90, 180, 270:
                turned = self.drawn(daemon, long, f"t{turn}").crop((0, 0, 400, 400)).rotate(turn)
                self.assertLess(unlikeness(turned, upright), 0.002, (text, turn))

    def test_a_long_text_that_takes_little_room_is_shown_whole(self):
        daemon = self.layouts(t=LABEL % "{{box text.a width=30 height=4 size=4 min=4}}")
        # U+2060, the word joiner, has no width.
        padded = self.drawn(daemon, "Вес " + "\u2060" * 300 + "нетто")
        self.assertLess(unlikeness(padded, self.drawn(daemon, "Вес нетто")), 0.002)

    def test_lines_break_between_words(self):
        box = "{{box text.a width=%d height=30 size=10 min=10 lines=3}}"
        rows = [
            (38, "ภาษาไทยภาษาไทย", "ภาษาไทย\nภาษาไทย"),
            (37, "牛肉牛肉。牛", "牛肉牛\n肉。牛"),
            (42, "牛肉牛肉。牛", "牛肉牛\n肉。牛"),
            (45, "لحم بقري مجمد", "لحم بقري\nمجمد"),
            (60, "Говядина свежая", "Говядина\nсвежая"),
        ]
        daemon = self.layouts(**{f"t{row[0]}": LABEL % (box % row[0]) for row in rows})
        for width, text, broken in rows:
            zpl = [daemon.zpl(template=f"t{width}", text={"a": a}) for a in (text, broken)]
            self.assertTrue(zpl[0] == zpl[1], text)

    def test_arabic_starts_at_the_right(self):
        daemon = self.layouts(t=LABEL % "{{box text.a width=100 height=10}}")
        self.assertGreater(inked(self.drawn(daemon, "لحم 12"))[0], 500)
        self.assertLess(inked(self.drawn(daemon, "Beef striploin لحم"))[0], 20)

    def test_a_title_does_not_decide_the_direction(self):
        daemon = self.layouts(t=LABEL % '{{box "ALLERGENS: " text.a width=100 height=10}}')
        self.assertGreater(inked(self.drawn(daemon, "قمح"))[0], 100)

    def test_figures_keep_their_order_in_arabic_and_hebrew(self):
        daemon = self.layouts(t=LABEL % "{{box text.a width=100 height=8}}")
        for word in "دجاج مجمد", "עוף קפוא":
            for figures in "12 x 500 g", "-18 °C", "+971 4 123 4567", "10-12 kg":
                embedded = f"{word} \u202a{figures}\u202c"
                pictures = [self.drawn(daemon, text) for text in (f"{word} {figures}", embedded)]
                self.assertLess(unlikeness(*pictures), 0.002, embedded)

    def test_a_pile_of_marks_does_not_shrink_the_letters(self):
        daemon = self.layouts(t=LABEL % "{{box text.a width=100 height=10}}")
        self.assertGreater(inked(self.drawn(daemon, "Milk and soy x" + "\u0301" * 200))[2], 150)

    def test_escaped_text_is_read_in_its_code_page_and_drawn(self):
        rows = [(28, "utf-8", "Вес"), (33, "cp1251", "Вес"), (34, "cp1253", "Βάρος")]
        rows += [(31, "cp1250", "Množství ")]
        field = "^CI%d^FO9,9^A0N,40^FH^FD%s^FS"
        for charset, encoding, text in rows:
            escaped = "".join(f"_{byte:02X}" for byte in text.encode(encoding))
            value = "{{lot}}" * (charset == 31)
            daemon = self.layouts(
                t=LABEL % (field % (charset, escaped + value)),
                plain=LABEL % (field % (charset, text + value)),
            )
            self.assertEqual(*(daemon.zpl(template=name, lot="A") for name in ("t", "plain")))

    def test_a_plain_field_is_drawn_where_the_printer_would_print_it(self):
        rows = ["^FO200,100^A0N", "^FT200,100^A0N", "^FO200,100^A0R", "^FT200,300^A0B"]
        rows += ["^FO200,100^FB400,2,0,C^A0N", "^FO200,100^FB400,1,0,R^A0N", "^FT400,100^A0I"]
        rows += ["^FWN,1^FO700,100^A0N", "^LH300,0^FO200,100,1^A0N"]
        rows = [row + ",60,60" for row in rows] + ["^FO200,100^A0N,90,30"]
        field = "^FD{{text.a}}^FS"
        daemon = self.layouts(**{f"t{n}": LABEL % (row + field) for n, row in enumerate(rows)})
        for n, row in enumerate(rows):
            latin, cyrillic = (inked(self.drawn(daemon, a, f"t{n}")) for a in ("HOT", "НОТ"))
            self.assertLess(max(abs(a - b) for a, b in zip(latin, cyrillic)), 16, row)

    def test_a_template_can_leave_text_to_the_printer(self):
        daemon = self.layouts(
            own=LABEL % "^FO0,0^A@N,40,40,E:ANMDS.TTF^FD{{text.a}}^FS",
            following=LABEL % "^FT9,50^A0N,40^FDA^FS^FT^A0N,40^FD{{text.a}}^FS",
            every=LABEL % "{{printer_font}}{{box text.a width=100 height=10}}",
        )
        for template, expected in (
            ("own", []),
            ("every", ["missing_glyph"]),
            ("following", ["missing_glyph"]),
        ):
            job = {"template": template, "text": {"a": "牛"}}
            self.assertIn("^FD_E7_89_9B^FS", daemon.zpl(**job))
            self.assertEqual(codes(daemon.preview(**job)), expected)

    def test_latin_stays_text_and_loads_no_font(self):
        daemon = self.start()
        maps = pathlib.Path(f"/proc/{daemon.process.pid}/maps")
        zpl = daemon.zpl(text={"description": "Crème Łódź €"})
        self.assertEqual((zpl.count("^GFA"), len(printed_text(zpl))), (1, 5))
        self.assertNotRegex(maps.read_text(), r"/fonts/|cache.*fontconfig")
        daemon.zpl(text={"description": "牛"})
        self.assertRegex(maps.read_text(), "NotoSansCJK")

    def test_a_missing_font_is_named_and_found_at_a_reload(self):
        fonts = self.folder()
        config = fonts / "fonts.conf"
        config.write_text(
            f"<fontconfig><dir>{fonts}</dir><cachedir>{fonts}</cachedir></fontconfig>"
        )
        daemon = self.start(SITE, env={"FONTCONFIG_FILE": str(config)})
        rows = [
            ("Говядина", "fonts-noto-core", "Roboto Condensed"),
            ("Мясо 牛肉", "fonts-noto-cjk", "Noto Sans CJK SC"),
            ("เนื้อ", "fonts-noto-core", "Noto Sans Thai"),
        ]
        for text, package, family in rows:
            (warning,) = daemon.preview(text={"description": text})["warnings"]
            self.assertEqual(
                (warning["field"], warning["code"]), ("text.description", "missing_glyph")
            )
            self.assertIn(package, warning["message"])
            path = pathlib.Path(font_file(family)[0])
            (fonts / path.name).symlink_to(path)
            daemon.reload()
            self.assertEqual(codes(daemon.preview(text={"description": text})), [])

    def test_a_label_waits_for_a_font_that_has_gone(self):
        daemon, printer = self.held_line()
        for name in "description", "allergens":
            daemon.submit(id=name, printer="line1", template="meat-6x4", text={name: "牛奶"})
        daemon.stop()
        config = self.folder() / "fonts.conf"
        config.write_text("<fontconfig/>")
        daemon.start({"FONTCONFIG_FILE": str(config)}).post("/v1/printers/line1/resume")
        until(lambda: "no longer installed" in str(daemon.get("/v1/printers/line1")["reasons"]))
        self.assertIn(b"fonts-noto-cjk", daemon.ask("GET", "/v1/jobs/allergens?format=png").body)
        self.assertEqual(printer.labels(), [])
        daemon.stop()
        daemon.start()
        until(lambda: daemon.get("/v1/jobs/allergens")["state"] == "done")
        self.assertEqual(len(printer.labels()), 2)

    def test_other_requests_are_served_while_text_is_shaped(self):
        """Shaping hangs, since fontconfig's file is a pipe that nothing has written to yet."""
        config = self.folder() / "fonts.conf"
        os.mkfifo(config)
        daemon = self.start(SITE, env={"FONTCONFIG_FILE": str(config)})
        with concurrent.futures.ThreadPoolExecutor(2) as pool:
            slow = [
                pool.submit(ask, text={"description": "牛"}) for ask in (daemon.submit, daemon.zpl)
            ]
            with open(config, "w") as pipe:
                self.assertEqual(daemon.submit()["state"], "encoded")
                self.assertFalse(any(request.done() for request in slow))
                config.unlink()
                pipe.write("<fontconfig/>")
            self.assertEqual(codes(slow[0].result()), ["missing_glyph"])

    def test_no_job_or_cancel_overtakes_a_job_that_is_being_shaped(self):
        config = self.folder() / "fonts.conf"
        os.mkfifo(config)
        simulator = self.simulator()
        daemon = self.start(SITE + simulator.section(), env={"FONTCONFIG_FILE": str(config)})
        daemon.post("/v1/printers/line1/pause")
        job = {"gtin": GTIN, "printer": "line1"}
        clients = [self.enterContext(contextlib.closing(daemon.connect())) for _ in range(3)]
        first = {**job, "id": "first", "text": {"description": "牛"}}
        clients[0].request("POST", "/v1/jobs", json.dumps(first))
        with open(config, "w") as pipe:
            clients[1].request("POST", "/v1/jobs", json.dumps({**job, "id": "second"}))
            clients[2].request("DELETE", "/v1/jobs/first")
            self.assertEqual(daemon.submit(id="elsewhere")["state"], "encoded")
            config.unlink()
            pipe.write("<fontconfig/>")
        self.assertEqual([client.getresponse().status for client in clients], [201, 201, 200])
        jobs = [(job["id"], job["state"]) for job in daemon.get("/v1/jobs?printer=line1")["jobs"]]
        self.assertEqual(jobs, [("second", "held"), ("first", "cancelled")])

    def test_the_zpl_of_many_shaped_labels_is_that_of_each_in_turn(self):
        daemon = self.start()
        jobs = [
            {"id": "a", "gtin": GTIN, "quantity": 70, "text": {"description": "冷冻牛肉"}},
            {"id": "b", "gtin": GTIN, "quantity": 1},
            {"id": "c", "gtin": GTIN, "quantity": 2, "text": {"description": "لحم بقري"}},
        ]
        batch = daemon.post("/v1/jobs?format=zpl", jobs, 201).body
        each = [
            b"".join(
                daemon.ask("GET", f"/v1/jobs/{job['id']}?format=zpl&label={number + 1}").body
                for number in range(job["quantity"])
            )
            for job in jobs
        ]
        self.assertEqual((batch.count(b"^XZ"), batch), (73, b"".join(each)))
        self.assertEqual(daemon.post("/v1/jobs?format=zpl", jobs).body, batch)
        self.assertEqual(daemon.ask("GET", "/v1/jobs/a?format=zpl").body, each[0])

    def test_a_printer_gets_the_graphic_in_place_of_the_text(self):
        daemon, printer = self.line()
        texts = {"description": "冷冻牛肉", "handling": "Keep frozen"}
        self.assertEqual(daemon.submit("?wait=30", printer="line1", text=texts)["state"], "done")
        self.assertIn("Keep frozen", printer.text(0))
        self.assertNotIn("牛", printer.text(0))
