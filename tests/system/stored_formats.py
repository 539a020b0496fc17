"""The stores that the released daemon left, the plant around them, and what it answered there.

record_format.py writes NAME.sql, a dump, and NAME.jsonl, the answers on it. A line of those is
either a job or a step:

    {"job": its JSON, "request": what made it, "zpl": [the whole job's, then each label's]}
    {"part": the test that takes it, "ask": "METHOD /path", "body": ..., "answer": ...}

To stay small, a label holds only the members that differ from the label before, and a list holds
a job's id, or its id and a label's number, in place of a row.
"""

import contextlib
import hashlib
import json
import pathlib
import re
import sqlite3

from harness import SITE

HERE = pathlib.Path(__file__).parent
RELEASED = "b5cf8657eb6afb06a18046d6f8da340fc8462444"
# Each store with its node. The first has every state; the second, every kind of job.
STORES = {"format-1": 0, "format-1-kinds": 5}
# Stands for the time of something that happens after the store is opened.
ANY_TIME = "any time"

PRINTERS = {
    "line1": {},
    "faulty": {"on_unknown": "replace", "confirm_timeout": 2},
    "asking": {},
    "skipping": {"on_unknown": "skip"},
    "blind": {"verify": "no", "template": "case-4x2"},
    "paused": {},
    "voiding": {},
    "stalled": {},
    "killed": {"confirm_timeout": 120},
    "recalled": {"confirm_timeout": 120, "on_unknown": "replace"},
    "locking": {"access_password": "C0FFEE11", "epc_write": "auto", "tid_bytes": 8},
    "coarse": {},
    "keyless": {"access_password": "C0FFEE22"},
    "removed": {},
}
# The settings that hold a queue. A "mended" plant has none of them, and has every template.
BROKEN = {"coarse": {"dpi": 300}, "keyless": {}, "removed": None}

LAYOUT = "^XA^CI28^PW{{101.6mm}}^LL{{101.6mm}}\n%s\n^XZ\n"
BARS = "{{barcode x=0 y=45 width=101.6 height=55 bars=15}}"
TEXT = "{{box text.%s x=4 y=3 width=60 height=12 lines=2}}"
MATRIX = "{{datamatrix x=70 y=3 width=28 height=28}}"
TEMPLATES = {
    "matrix": LAYOUT % ("{{rfid}}" + TEXT % "note" + MATRIX + BARS),
    "matrix-only": LAYOUT % ("{{rfid}}" + MATRIX),
    "untagged": LAYOUT % (TEXT % "note" + BARS),
    "edited": LAYOUT % ("{{rfid}}" + TEXT % "contains" + BARS),
    "gone": LAYOUT % ("{{rfid}}" + TEXT % "note" + BARS),
}


def load(dump, daemon):
    daemon.state.mkdir()
    with contextlib.closing(sqlite3.connect(daemon.state / "smartlabeld.db")) as db:
        db.executescript(dump)
        db.execute("PRAGMA journal_mode = WAL")  # as a daemon leaves it; a dump does not say


def digest(data):
    return hashlib.sha256(data).hexdigest()[:12]


def as_released(zpl):
    """The release's stock layouts also reset the printer's position and orientation."""
    return re.sub(rb"(\^LL\d+)\^LRN", rb"\1^LH0,0^LS0^PON^PMN^LRN", zpl)


class Plant:
    """A daemon, and a simulator with one printer for each of PRINTERS."""

    def __init__(self, daemon, simulator, node):
        self.daemon = daemon
        self.simulator = simulator
        self.node = node

    def config(self, mended=False, site="retain_days = 0\n", **changed):
        """Writes the templates too."""
        for name, text in TEMPLATES.items():
            (self.daemon.folder / f"{name}.zpl").write_text(text)
        if not mended:
            (self.daemon.folder / "gone.zpl").unlink()
        printers = {**PRINTERS, **({} if mended else BROKEN), **changed}
        sections = [
            self.simulator.section(name, number, **settings)
            for number, (name, settings) in enumerate(printers.items(), 1)
            if settings is not None
        ]
        return f"{SITE}node = {self.node}\ntemplate_dir = .\n{site}" + "".join(sections)

    def tell(self, printer, *commands):
        self.simulator.do(*(f"{list(PRINTERS).index(printer) + 1} {c}" for c in commands))

    def switch_printers(self, on):
        for printer in PRINTERS:
            self.tell(printer, "clear off" if on else "set off")

    def start(self, env=None, printers_on=False):
        """With the printers off, no queue moves."""
        self.switch_printers(printers_on)
        self.daemon.config.write_text(self.config())
        return self.daemon.start({"TZ": "UTC", **(env or {})})

    def take(self, ask, body=None):
        """Takes a step, and gives what there is to compare."""
        method, _, path = ask.partition(" ")
        if method == "RESTART":
            self.daemon.stop()
            self.node = body.get("node", self.node)
            return bool(self.start(printers_on=body.get("printers_on", False)))
        if method == "MEND":
            return self.daemon.reload(self.config(mended=True))
        if method == "PRINTED":
            return self.printed()
        if method == "LIST":
            return list(self.daemon.pages(path, "jobs" if "/jobs" in path else "labels"))
        answer = self.daemon.ask(method, path, body)
        if answer.status < 400 and "format=zpl" in path:
            names = "Location", "Smartlabel-State", "Smartlabel-Warnings"
            return digest(
                as_released(answer.body) + str([answer.headers[name] for name in names]).encode()
            )
        if answer.status >= 400:
            return {"status": answer.status, "faults": sorted(map(list, answer.faults))}
        if path == "/v1/printers":
            return {p["name"]: self.stored_facts(p) for p in answer.json["printers"]}
        return {"status": answer.status, "json": answer.json}

    def printed(self):
        """What each printer has put out, in its order."""
        labels = {name: [] for name in PRINTERS}
        for label in self.simulator.labels():
            labels[list(PRINTERS)[int(label["printer"]) - 1]].append(
                [label.get("epc"), label.get("lock"), digest(label["raw_text"].encode())]
            )
        return labels

    @staticmethod
    def stored_facts(printer):
        names = "code", "since", "job", "label", "release"
        holds = [{n: hold[n] for n in names} for hold in printer["reasons"] if "release" in hold]
        facts = {n: printer[n] for n in ("waiting", "voids_in_a_row", "last_label", "actions")}
        return {**facts, "held": printer["state"] == "held", "holds": holds}


class Recording:
    def __init__(self, lines):
        self.steps = [line for line in lines if "part" in line]
        self.jobs = {line["job"]["id"]: line for line in lines if "job" in line}
        for line in self.jobs.values():
            labels = line["job"]["labels"]
            for at in range(1, len(labels)):
                labels[at] = {**labels[at - 1], **labels[at]}
        self.widen_months()

    def widen_months(self):
        """The release's search for a month missed its days, which its other searches found."""
        lists = [step for step in self.steps if "date=" in step["ask"]]
        ages = {name: -place for place, name in enumerate(self.jobs)}
        for month in lists:
            days = [day for day in lists if day["ask"].startswith(month["ask"] + "-")]
            rows = {tuple(row) for step in [month, *days] for row in step["answer"]}
            if days:
                month["answer"] = sorted(rows, key=lambda row: (ages[row[0]], row[1]))

    @classmethod
    def read(cls, name):
        with open(HERE / f"{name}.jsonl", encoding="utf-8") as file:
            return cls([json.loads(line) for line in file])

    def row(self, key):
        """The row of a list that a key stands for."""
        if isinstance(key, str):
            job = self.jobs[key]["job"]
            return {name: job[name] for name in job if name not in ("actions", "labels")}
        job = self.jobs[key[0]]["job"]
        origin = {name: job[name] for name in ("printer", "created", "gtin", "lot")}
        return {**job["labels"][key[1] - 1], "job": job["id"], **origin}
