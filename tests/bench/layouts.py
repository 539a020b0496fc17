"""The time of a label with drawn text, a logo and a QR Code; and of the heaviest layouts."""

import random
import statistics
import time

from PIL import Image, ImageDraw

from harness import SITE
from rig import JOB, memory, note, report, report_stall, scratch, start_daemon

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
    long_texts(rng)
    large_logos()


def long_texts(rng):
    """Every text has 1 KB, the most that a job may give, and is cut to its box."""
    folder = scratch / "texts"
    folder.mkdir()
    for count, height, options in (7, 20, "lines=4 size=11 min=2"), (60, 3, ""):
        boxes = "".join(
            "{{box text.t%d x=%d y=%d width=45 height=%d %s}}"
            % (n, 2 + n % 2 * 48, n // 2 * height, height, options)
            for n in range(count)
        )
        layout = "^XA{{rfid}}%s{{barcode y=105 width=101.6 height=45}}^XZ" % boxes
        (folder / f"t{count}.zpl").write_text(layout)
    daemon = start_daemon(SITE + f"template_dir = {folder}")
    daemon.zpl(template="t7", text={"t0": "牛肉 لحم"})
    scripts = {
        "mixed direction": lambda: chr(rng.randrange(0x628, 0x63A)) + rng.choice("abcdef"),
        "Thai": lambda: chr(rng.randrange(0xE01, 0xE2E)),
        "Chinese": lambda: chr(rng.randrange(0x4E00, 0x9FA5)),
    }
    for count in 7, 60:
        for name, three_bytes in scripts.items():
            texts = {f"t{n}": "".join(three_bytes() for _ in range(341)) for n in range(count)}
            title = f"{count} texts of 1 KB, {name}"
            report_stall(title, daemon, lambda: daemon.zpl(template=f"t{count}", text=texts))


def large_logos():
    folder = scratch / "logos"
    folder.mkdir()
    daemon = start_daemon(SITE + f"template_dir = {folder}")
    logo = Image.new("L", (4000, 3000), 255)
    ImageDraw.Draw(logo).ellipse((100, 100, 3900, 2900), 0)
    logo.save(folder / "logo.png")
    for n in range(20):
        (folder / f"t{n}.zpl").write_text(TEMPLATE)
    report_stall("Reloading 20 logos of 4000 by 3000", daemon, daemon.reload)
    assert "not reloaded" not in daemon.log(), daemon.log()
