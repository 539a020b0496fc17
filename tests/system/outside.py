"""Readers that share no code with the daemon: a renderer, a scanner and a tag decoder."""

import atexit
import base64
import functools
import io
import json
import re
import string
import subprocess
import tempfile

from PIL import Image, ImageOps

from harness import SOURCE

PREDEFINED = tuple("00 01 02 03 11 12 13 15 16 17 20 31 32 33 34 35 36 41".split())


@functools.cache
def renderer():
    command = ["node", SOURCE / "tests/system/render.js"]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    atexit.register(process.communicate, "")
    return process


def open_png(data):
    return Image.open(io.BytesIO(data)).convert("L")


def render(zpl, dpi=203):
    """The picture that zpl-renderer-js draws, dot for dot."""
    dots_per_mm = dpi // 25
    width, height = (int(re.findall(rf"\^{name}(\d+)", zpl)[-1]) for name in ("PW", "LL"))
    zpl = re.sub(r"\^RFW.*?\^FS", "", zpl)  # it would print a tag's data as text
    request = [zpl, width / dots_per_mm, height / dots_per_mm, dots_per_mm]
    print(json.dumps(request), file=renderer().stdin, flush=True)
    return open_png(base64.b64decode(renderer().stdout.readline()))


def inked(picture, area=None):
    """Left, top, right and bottom of what is black in that area, or None."""
    return ImageOps.invert(picture.crop(area)).point(lambda shade: 255 * (shade > 127)).getbbox()


def scan(picture, *options):
    """ZXingReader's identifier and bytes for each symbol, from top to bottom."""
    with tempfile.NamedTemporaryFile(suffix=".png") as file:
        picture.save(file.name, compress_level=1)
        # ZXingReader 1.4 aborts when it finds one symbol again in a smaller copy of the picture.
        command = ["ZXingReader", "-noscale", *(options or ["-format", "Code128"]), file.name]
        output = subprocess.run(command, capture_output=True, text=True).stdout
    pattern = r"Bytes: +(.*)\n(?:.*\n)*?Identifier: +(\S+)\n(?:.*\n)*?Position: +\d+x(\d+)"
    found = sorted(re.findall(pattern, output), key=lambda symbol: int(symbol[2]))
    return list(dict.fromkeys(mark + bytes.fromhex(data).decode() for data, mark, _ in found))


def scan_data(elements):
    """What a scanner must send for a list of AI and value, after the identifier."""
    return "".join(
        ai + value + "\x1d" * (not ai.startswith(PREDEFINED)) for ai, value in elements
    ).rstrip("\x1d")


def measure_symbols(picture):
    """Module, bar height and quiet zones in dots, of each upright Code 128 from top to bottom."""
    black = ImageOps.invert(picture).point(lambda shade: 255 * (shade > 127))
    rows = [black.crop((0, y, black.width, y + 1)).tobytes() for y in range(black.height)]
    symbols = []
    top = 0
    for y in range(1, len(rows) + 1):
        if y < len(rows) and rows[y] == rows[top]:
            continue
        bars = [match.span() for match in re.finditer(b"\xff+", rows[top])]
        if len(bars) >= 16 and y - top >= 30:
            module = (bars[0][1] - bars[0][0]) / 2  # every start character opens with a bar of 2
            quiet = min(bars[0][0], black.width - bars[-1][1])
            symbols.append({"module": module, "height": y - top, "quiet": quiet})
        top = y
    return symbols


def check_digit(digits):
    return str(-sum(int(d) * (3, 1)[i % 2] for i, d in enumerate(reversed(digits))) % 10)


def printed_text(zpl):
    fields = re.findall(r"\^FH\^FD(.*?)\^FS", zpl)
    return [re.sub("_(..)", lambda hex: chr(int(hex[1], 16)), field) for field in fields]


def written_tag(zpl):
    """The PC word and the EPC that the ZPL writes."""
    (pc,) = re.findall(r"\^RFW,H,1,2,1\^FD(\w{4})\^FS", zpl)
    ((size, epc),) = re.findall(r"\^RFW,H,2,(\d+),1\^FD(\w+)\^FS", zpl)
    assert len(epc) == 2 * int(size) == 4 * (int(pc, 16) >> 11)
    return pc, epc


def decode_sgtin_198(epc):
    """TDS 14.6.1.2: the GTIN and the serial."""
    bits = format(int(epc, 16), "0208b")
    assert bits[:8] == "00110110"
    partition = int(bits[11:14], 2)
    split = 14 + (40, 37, 34, 30, 27, 24, 20)[partition]
    prefix = str(int(bits[14:split], 2)).zfill(12 - partition)
    item = str(int(bits[split:58], 2)).zfill(1 + partition)
    digits = item[0] + prefix + item[1:]
    serial = "".join(chr(int(code, 2)) for code in re.findall(".{7}", bits[58:198]))
    return digits + check_digit(digits), serial.rstrip("\0")


def unpack_serial(serial):
    """The guideline's appendix C: each AI in an attribute serial."""
    counting = string.digits + string.ascii_uppercase + string.ascii_lowercase
    pattern = r"(?:'|([A-Za-z()]..)?(?:(\d{1,3})([A-T])(.)(.))?)(.*)"
    facts = {}
    date = serial[:3] if serial[0] not in string.digits + "'" else ""
    if date:
        kind, month = divmod(counting.index(date[1]), 12)
        day = 0 if date[2] in "()" else counting.index(date[2]) % 31 + 1
        year = 19 + ("()" + counting[10:]).index(date[0])
        facts[("17", "16", "15", "13", "11")[kind]] = f"{year:02}{month + 1:02}{day:02}"
    if date and date[2] in "(" + counting[:31]:
        rest = serial[3:]
    else:
        _, whole, *coded, rest = re.fullmatch(pattern, serial).groups()
        if whole:
            (unit, a), (decimals, b), (no_lot, c) = (divmod(counting.index(x), 10) for x in coded)
            facts[f"3{unit}0{decimals}"] = f"{whole}{a}{b}{c}".zfill(6)
            if no_lot:
                return {**facts, "90": rest}
    lot, sequence = rest.split("!", 1) if "!" in rest[:-4] else (rest[:-4], rest[-4:])
    return {**facts, **({"10": lot} if lot else {}), "90": sequence}
