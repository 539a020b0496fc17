"""A shift with all that can go wrong: every report must agree with the simulator's own record."""

import collections
import decimal
import shlex

from exports import MEAT, PORK, find, follow, link_of, read_csv, read_epcis, read_workbook
from exports import replay, rows_of
from harness import SITE, Case, until
from outside import decode_sgtin_198, unpack_serial

PALLETS = {"P1": (MEAT, "A1"), "P2": (MEAT, "A2"), "P3": (PORK, "A1")}


def read_tag(epc):
    gtin, serial = decode_sgtin_198(epc)
    facts = unpack_serial(serial)
    return gtin, facts["10"], decimal.Decimal(facts["3202"]) / 100, serial


class Shift(Case):
    def weigh(self, pallet, count, printer="line1"):
        gtin, lot = PALLETS[pallet]
        facts = dict(gtin=gtin, lot=lot, pallet=pallet, printer=printer, packaging_date="today")
        names = []
        for _ in range(count):
            self.weight += decimal.Decimal("0.37")
            copies = int(len(names) % 4 == 1)
            job = self.daemon.submit(net_weight_lb=str(self.weight), copies=copies, **facts)
            names.append(job["id"])
        return names

    def tags(self):
        return [label for label in self.printers.labels() if label["tag"] == "written"]

    def settle(self):
        """The operator looks at each unknown label: a good one goes on its case."""

        def is_calm():
            printers = self.daemon.get("/v1/printers")["printers"]
            for hold in [r for p in printers for r in p["reasons"] if r["code"] == "unknown_label"]:
                path = f"/v1/jobs/{hold['job']}"
                (label,) = self.daemon.get(f"{path}?label={hold['label']}")["labels"]
                is_out = not label["epc"] or label["epc"]["hex"] in [t["epc"] for t in self.tags()]
                outcome = "printed" if is_out else "replace"
                self.daemon.post(f"{path}/labels/{hold['label']}/resolve", {"outcome": outcome})
            return not any(printer["waiting"] for printer in printers)

        until(is_calm, 120)
        self.events += follow(self.daemon, self.events[-1]["id"] if self.events else 0, limit=7)

    def reprint(self, job):
        (case,) = [case for case in find(self.daemon) if case["job"] == job]
        self.torn.add(case["epc"])
        self.daemon.post(f"/v1/jobs/{job}/labels/{case['number']}/reprint", status=201)
        self.settle()

    def close(self, pallet):
        self.daemon.post(f"/v1/pallets/{pallet}/close?wait=60", {"printer": "dock"}, 201)

    def run_shift(self):
        daemon, printers = self.daemon, self.printers
        printers.do("1 next void", "1 next none", "1 next drop", "1 next none", "1 next void")
        first = self.weigh("P1", 12)
        self.settle()
        self.reprint(first[1])
        self.close("P1")
        self.reprint(first[4])
        printers.do("1 set media-out")
        until(lambda: daemon.get("/v1/printers/line1")["state"] == "not_ready")
        self.weigh("P2", 9)
        self.assertEqual(daemon.post("/v1/printers/line1/move", {"to": "line2"}).json["moved"], 9)
        printers.do("1 clear media-out")
        self.weigh("P3", 15)
        daemon.kill()
        daemon.start()
        self.weigh("P2", 4, "line2")
        self.settle()
        self.close("P2")
        self.close("P3")
        self.settle()

    def test_every_report_agrees_with_the_printers(self):
        self.printers = self.simulator(printers=3)
        names = "line1", "line2", "dock"
        sections = [
            self.printers.section(name, n, confirm_timeout=1) for n, name in enumerate(names, 1)
        ]
        self.daemon = self.start(SITE + "".join(sections))
        self.weight, self.torn, self.events = decimal.Decimal(30), set(), []
        self.run_shift()
        on_lines = [tag for tag in self.tags() if tag["printer"] != "3"]
        boxes = {tag["epc"]: tag for tag in on_lines if tag["epc"] not in self.torn}
        self.assertEqual(len(boxes), 40)
        loads = collections.defaultdict(set)
        for epc in boxes:
            (pallet,) = [name for name, goods in PALLETS.items() if goods == read_tag(epc)[:2]]
            loads[pallet].add(epc)
        ssccs = self.check_pallets(loads)
        self.check_spreadsheets(boxes, loads, ssccs)
        self.check_feed(boxes, names)
        links = {ssccs[pallet]: set(map(link_of, epcs)) for pallet, epcs in loads.items()}
        self.assertEqual(replay(read_epcis(self.daemon)), (set(map(link_of, boxes)), links))

    def check_pallets(self, loads):
        ssccs = {}
        for name, tag in zip(PALLETS, [t for t in self.tags() if t["printer"] == "3"], strict=True):
            printed = shlex.split(tag["raw_text"])[0]
            weight = sum(read_tag(epc)[2] for epc in loads[name])
            pallet = self.daemon.get("/v1/pallets/" + name)
            self.assertEqual(
                (pallet["cases"], pallet["net_weight_lb"]), (len(loads[name]), f"{weight:.2f}")
            )
            for element in (
                "(00)" + pallet["sscc"],
                f"(37){len(loads[name])}",
                f"(3202){weight * 100:06.0f}",
            ):
                self.assertIn(element, printed)
            ssccs[name] = pallet["sscc"]
        return ssccs

    def check_spreadsheets(self, boxes, loads, ssccs):
        expected = {(epc, *read_tag(epc), p, ssccs[p]) for p, epcs in loads.items() for epc in epcs}
        book = read_workbook(self.daemon, "/v1/cases?")
        for rows in find(self.daemon), read_csv(self.daemon, "/v1/cases?"), rows_of(book["Cases"]):
            found = [
                (r["epc"], r["gtin"], r["lot"], decimal.Decimal(str(r["net_weight_lb"])))
                + (r["serial"], r["pallet"], r["sscc"])
                for r in rows
            ]
            self.assertEqual(sorted(found), sorted(expected))
            for row in rows:
                self.assertEqual(row["printer"], "line" + boxes[row["epc"]]["printer"])
                self.assertTrue(row["state"] == "unknown" or row["tid"] == boxes[row["epc"]]["tid"])
        sums = {
            (*PALLETS[p], len(e), float(sum(read_tag(x)[2] for x in e))) for p, e in loads.items()
        }
        for rows in self.daemon.get("/v1/totals?by=gtin,lot")["totals"], rows_of(book["Totals"]):
            found = [(r["gtin"], r["lot"], r["cases"], float(r["net_weight_lb"])) for r in rows]
            self.assertEqual(sorted(found), sorted(sums))

    def check_feed(self, boxes, names):
        self.assertEqual(self.events, follow(self.daemon)[: len(self.events)])
        out = {}
        for event in self.events:
            key = event["job"], event["number"]
            is_verified = (event["state"], event["reason"]) == ("verified", None)
            if is_verified or event.get("resolution") == "printed":
                self.assertNotIn(key, out)
                out[key] = event["printer"]
            elif event["reason"] == "replaced":
                out.pop(key, None)
        found = {}
        for (job, number), printer in out.items():
            (label,) = self.daemon.get(f"/v1/jobs/{job}?label={number}")["labels"]
            if label["epc"] and printer != "dock":
                found[label["epc"]["hex"]] = printer
        self.assertEqual(found, {epc: names[int(tag["printer"]) - 1] for epc, tag in boxes.items()})
        told = {event["reason"] for event in self.events}
        self.assertLessEqual({"tag_failed", "resolved", "moved", "media_out", "closed"}, told)
