"""Many labels on a mix of printers, under random faults, moves, withdrawals and kills."""

import collections
import os
import time

from audit import audit, audit_applicator
from harness import SITE, Case, until

APPLICATOR = {"mode": "applicator", "case-ms": 1}
PRINTERS = {
    "plain": {},
    "umi-1": {"umi": 1, "bank-a": "no"},
    "umi-0": {"umi": 0, "head": "cold", "hv": "long-header"},
    "higgs": {"chip": "higgs-3", "umi": "free", "hv": "no-terminator"},
    "dying": {"encode-at": "f0", "umi": 1},
    "apply-f0": {**APPLICATOR, "encode-at": "f0"},
    "apply-later": {**APPLICATOR, "umi": 1, "bank-a": "no"},
    "apply-uncounted": {**APPLICATOR, "encode-at": "f0", "count-printing": "no", "case-ms": 5},
    "standby": {"dpi": 300, "umi": "free"},
    "apply-standby": {**APPLICATOR, "encode-at": "f0", "hv": "no-terminator"},
}
MOVES = {"dying": "standby", "apply-f0": "apply-standby"}
APPLICATORS = [name for name in PRINTERS if name.startswith("apply")]
LINES = [name for name in PRINTERS if name not in MOVES.values()]
ROUNDS = 5
QUANTITY = 50


class Soak(Case):
    def tell(self, name, command):
        self.printers.do(f"{list(PRINTERS).index(name) + 1} {command}")

    def start_plant(self):
        options = "--fault-rate", 50, "--seed", os.environ.get("SOAK_SEED", 1), "--late-ms", 150
        self.printers = self.simulator(*options, printers=len(PRINTERS))
        settings = dict(on_unknown="replace", confirm_timeout=0.1, max_voids=1000)
        config = SITE
        for number, (name, kind) in enumerate(PRINTERS.items(), 1):
            for option, value in kind.items():
                self.tell(name, f"use {option} {value}")
            config += self.printers.section(name, number, dpi=kind.get("dpi", 203), **settings)
        self.daemon = self.start(config)

    def await_empty_queues(self):
        waiting = "SELECT sum(waiting) FROM printers"
        until(lambda: not self.daemon.sql(waiting)[0][0] or time.sleep(0.1), 3600)

    def withdraw_some(self, count):
        """Each cancel meets a label that waits, or a start signal at about the same time."""
        for turn in range(count):
            name = APPLICATORS[turn % len(APPLICATORS)]
            self.tell(name, "use case-ms 0")
            job = "/v1/jobs/" + self.daemon.submit(printer=name, lot="OFF", quantity=2)["id"]
            until(lambda: self.daemon.get("/v1/printers/" + name)["reasons"])
            if turn % 3 == 2:
                self.tell(name, "start")
            self.assertIn(
                self.daemon.ask("DELETE", job + "?wait=60").json["state"], ("cancelled", "done")
            )
            self.tell(name, f"use case-ms {PRINTERS[name]['case-ms']}")

    def run_round(self, total):
        for batch in range(total // QUANTITY):
            name = LINES[batch % len(LINES)]
            self.daemon.submit(printer=name, lot=f"L{batch % 7}", quantity=QUANTITY)
        time.sleep(total / 20000)
        for name, to in MOVES.items():
            self.moved += self.daemon.post(f"/v1/printers/{name}/move", {"to": to}).json["moved"]
        time.sleep(total / 20000)
        self.daemon.kill()
        self.daemon.start()
        self.await_empty_queues()
        self.withdraw_some(max(4, total // 200))

    def test_random_faults(self):
        """SOAK_LABELS and SOAK_SEED set the size and the faults."""
        total = int(os.environ.get("SOAK_LABELS", 2000))
        self.start_plant()
        self.moved = 0
        for _ in range(ROUNDS):
            self.run_round(total // ROUNDS)
        taken = self.printers.labels()
        counts = collections.Counter()
        for number, name in enumerate(PRINTERS, 1):
            own = [label for label in taken if label["printer"] == str(number)]
            counts += audit(self, self.daemon, own, name)
            if name in APPLICATORS:
                audit_applicator(self, self.daemon, own, name)
        written = [label["epc"] for label in taken if label.get("pc") in ("6800", "6C00")]
        self.assertEqual(len(written), len(set(written)))
        verified = self.daemon.sql(
            "SELECT count(*) FROM labels JOIN jobs ON key = job"
            " WHERE labels.state = 3 AND lot != 'OFF' GROUP BY job"
        )
        self.assertEqual(verified, [(QUANTITY,)] * (total // ROUNDS // QUANTITY * ROUNDS))
        withdrawn = self.daemon.sql("SELECT count(*) FROM labels WHERE flags & 16")[0][0]
        self.assertGreater(min(counts["void"], counts["unknown"], self.moved), total // 200)
        self.assertGreater(withdrawn, 4)
        print(dict(counts, moved=self.moved, withdrawn=withdrawn), end=" ", flush=True)
