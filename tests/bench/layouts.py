"""The time of a label with drawn text, a logo and a QR Code."""

import random
import statistics
import time

from PIL import Image, ImageDraw

from harness import SITE
from rig import JOB, memory, note, report, scratch, start_daemon

TEMPLATE = """^XA^CI28^PW{{101.6mm}}^LL{{152.4mm}}{{rfid}}
{{image logo.png x=4 y=4 width=40 height=25}}{{symbol qr link x=68 y=2 width=30 height=30}}
{{box text.description x=4 y=34 width=93.6 height=19 size=11 min=3.5 lines=4}}
{{box weight x=4 y=55 width=93.6 height=13}}
{{barcode x=0 y=70 width=101.6 height=80}}^XZ"""


def layouts():
    logo = Image.new("L", (800, 500), 255)
    for radius in range(240, 0, -30):
        area = 400 - radius, 250 - radius, 400 + radius, 250 + radius
        ImageDraw.Draw(logo).ellipse(area, 255 * (radius // 30 % 2))
    folder = scratch / "layouts"
    folder.mkdir()
    logo.save(folder / "logo.png")
    (folder / "t.zpl").write_text(TEMPLATE)
    daemon = start_daemon(SITE + f"template_dir = {folder}")
    rng = random.Random(1)

    def milliseconds(description):
        job = {**JOB, "template": "t", "text": {"description": description}}
        start = time.perf_counter()
        daemon.post("/v1/preview?format=zpl", job)
        return 1000 * (time.perf_counter() - start)

    def chinese():
        return "".join(chr(rng.randrange(0x4E00, 0x9FA5)) for _ in range(12))

    before = memory(daemon, "RssAnon")
    first = milliseconds(chinese())
    new = statistics.median(milliseconds(chinese()) for _ in range(500))
    same = statistics.median(milliseconds("冷冻去骨牛西冷") for _ in range(500))
    report("Chinese text, a logo and a QR Code", f"{new:.1f} ms", "5 ms", new < 5)
    note("  with the same text again", f"{same:.1f} ms")
    note("  the first, which loads the fonts", f"{first:.0f} ms")
    note("  memory for fonts, beside mapped files", f"{memory(daemon, 'RssAnon') - before:.1f} MB")
