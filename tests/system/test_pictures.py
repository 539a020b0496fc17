"""A picture holds all that is drawn, and names what it cannot draw faithfully."""

from PIL import Image

from harness import GTIN, Case
from outside import inked, open_png, render, scan

BARS = "{{rfid}}{{barcode x=0 y=60 width=100 height=15 bars=8}}"
ABOVE = (0, 0, 800, 470)


class Pictures(Case):
    def draw(self, *fields, size="^PW800^LL600"):
        """For each piece of ZPL: the picture, and what it names as skipped."""
        self.daemon = self.layouts(
            **{f"t{n}": f"^XA{size}{BARS}{zpl}^XZ" for n, zpl in enumerate(fields)}
        )
        answers = [self.daemon.picture(template=f"t{n}") for n in range(len(fields))]
        return [(open_png(a.body), a.headers["Smartlabel-Skipped"]) for a in answers]

    def test_a_layout_without_a_size_is_pictured_whole(self):
        daemon = self.layouts(
            low="^XA{{rfid}}{{barcode y=160 width=100 height=15 bars=8}}^XZ",
            wide="^XA{{rfid}}{{barcode x=90 width=100 height=15 bars=8}}^XZ",
        )
        for name in "low", "wide":
            answer = daemon.picture(template=name)
            self.assertEqual(scan(open_png(answer.body)), ["]C101" + GTIN])
            self.assertIsNone(answer.headers["Smartlabel-Skipped"])

    def test_ink_beyond_the_label_is_shown_and_named(self):
        box = "^GB100,100,100^FS"
        below, beside, inside = self.draw("^FO0,700" + box, "^FO900,0" + box, "^FO700,0" + box)
        self.assertEqual((below[1], beside[1], inside[1]), ("^LL", "^PW", None))
        self.assertEqual(inked(below[0], (0, 610, 800, below[0].height)), (0, 90, 100, 190))
        self.assertEqual(inked(beside[0], (810, 0, beside[0].width, 600)), (90, 0, 190, 100))
        self.assertEqual(inside[0].size, (800, 600))

    def test_the_order_of_a_fields_commands_does_not_matter(self):
        ground = "^FO0,0^GB300,100,100^FS^FO20,20"
        pairs = [
            ("^FO20,20^A0N,80,80^FDAb^FS", "^FO20,20^FDAb^A0N,80,80^FS"),
            ("^FO20,20^A0N,40^FB300,1,0,R^FDAb^FS", "^FO20,20^FDAb^A0N,40^FB300,1,0,R^FS"),
            (ground + "^FR^GB40,40,40^FS", ground + "^GB40,40,40^FR^FS"),
        ]
        for pair in pairs:
            (usual, _), (other, skipped) = self.draw(*pair)
            self.assertEqual((other.tobytes(), skipped), (usual.tobytes(), None), pair)

    def test_right_justified_text_ends_at_its_origin(self):
        text = "^A0N,40,40^FDHH HH^FS"
        for picture, skipped in self.draw("^FO500,20,1" + text, "^FWN,1^FT500,60" + text):
            self.assertAlmostEqual(inked(picture, ABOVE)[2], 500, delta=4)
            self.assertIsNone(skipped)

    def test_text_that_just_fills_its_block_is_not_printed_over_itself(self):
        ((picture, skipped),) = self.draw("^FO100,20^A0N,30,30^FB130,1,0,C^FD123456789^FS")
        theirs = render(self.daemon.zpl(template="t0"))
        for ours, other in zip(inked(picture, ABOVE)[::2], inked(theirs, ABOVE)[::2]):
            self.assertAlmostEqual(ours, other, delta=6)
        self.assertEqual(skipped, "^FB")

    def test_origin_and_shift_move_the_print(self):
        ((picture, skipped),) = self.draw("^LH50,30^LS20^FO10,10^GB40,40,40^FS")
        self.assertEqual((inked(picture, ABOVE), skipped), ((40, 40, 80, 80), None))

    def test_what_is_not_drawn_faithfully_is_named(self):
        rows = {
            "^FO9,9^A0N,30^FB99,1^FDfar too much text^FS": "^FB",
            "^FO9,9^A0N,30^FB300,2,0,J^FDa b^FS": "^FB",
            "^FO9,9^A0N,30^FB300,2,0,L,20^FDa b^FS": "^FB",
            "^FO9,9^A0N,30^TBN,99,30^FDfar too much text^FS": "^TB",
            "^FO300,99,1^A0R,30^FDa^FS": "^FO",
            "^FT9,40^FDa^FS^FT^FDb^FS": "^FT",
            "^FT9,5^A0N,30^FDA^FS": "^FT",
            "^FO9,20000^GB9,9,9^FS": "^FO",
            "^CFT^FO9,9^FDa^FS": "^CF",
            "^FO9,9^AQN^FDa^FS": "^AQ",
            "^FO9,9^A0N,6^FDa^FS": "^A0",
            "^CI6^FO9,9^FD[^FS": "^CI",
            "^JMB": "^JM",
            "^FO9,9^FPV^FDa^FS": "^FP",
        }
        self.assertEqual([skipped for _, skipped in self.draw(*rows)], list(rows.values()))

    def test_a_barcode_of_the_printers_leaves_a_box_where_it_would_be(self):
        rows = {
            "^FO40,30^BY3^BCN,90,N^FDAB-12^FS": "^BC",
            "^FT40,200^BY2,3,70^BCN,,N^FDABCDEF^FS": "^BC",
            "^FO40,30^BY2^BCR,90,N^FDABC^FS": "^BC",
            "^FO40,30^BY2^B3N,N,60,N^FD123^FS": "^B3",
            "^FO40,30^BXN,8,200^FDABC^FS": "^BX",
        }
        for n, (picture, skipped) in enumerate(self.draw(*rows)):
            theirs = render(self.daemon.zpl(template=f"t{n}"))
            for ours, other in zip(inked(picture, ABOVE), inked(theirs, ABOVE)):
                self.assertAlmostEqual(ours, other, delta=4, msg=list(rows)[n])
            self.assertEqual(skipped, list(rows.values())[n])

    def test_the_upright_view_turns_a_sideways_label(self):
        turns = {90: Image.ROTATE_90, 180: Image.ROTATE_180, 270: Image.ROTATE_270}
        layout = "^XA^PW800^LL900{{rfid}}{{barcode width=90 height=90 rotate=%d}}^XZ"
        daemon = self.layouts(**{f"t{turn}": layout % turn for turn in turns})
        for turn, back in turns.items():
            printed = open_png(daemon.picture(template=f"t{turn}").body)
            upright = open_png(daemon.picture("&view=upright", template=f"t{turn}").body)
            self.assertEqual(upright.tobytes(), printed.transpose(back).tobytes())
        answer = daemon.post("/v1/preview?format=png&view=left", {"gtin": GTIN}, 400)
        self.assertEqual(answer.faults, {("view", "bad_value")})
