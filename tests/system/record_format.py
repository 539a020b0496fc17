"""Usage: record_format.py RELEASED_DAEMON

Makes the stores of stored_formats.py anew with that daemon and the simulator beside it, and
records its answers on them. It needs git and the sqlite3 program.
"""

import contextlib
import datetime
import json
import pathlib
import subprocess
import sys
import tempfile
import time

from format_stores import Clerk, fill_kinds, fill_states
from harness import GTIN, GUIDELINE_JOB, Daemon, Simulator, quote
from stored_formats import ANY_TIME, HERE, PRINTERS, RELEASED, STORES, Plant, Recording, load

JOB_STATES = "encoded queued printing held done failed cancelled".split()
DATES = "2021-07-20", "2026-07-20", "2026-12-01", "2027-01-15", "2027-03", "2027-03-31"
TIMES = "created", "changed", "since", "time"
STAMPS = "application_id", "user_version"
# The requests behind the jobs of the released commit's own format-1.sql.
FIRST_JOBS = [
    {"id": "guideline", **GUIDELINE_JOB},
    {"id": "pallet", "sscc": "auto", "template": "pallet-4x6", "dpi": 300, "text": {"to": "A\nB"}}
    | {"tag": {"scheme": "sscc++", "hostname": "a.org", "filter": 0}},
    {"id": "held", "gtin": GTIN, "net_weight_kg": "1.5", "lot": "A"}
    | {"printer": "line1", "quantity": 3},
]
# What a request says of anything but its labels' data and tag.
HANDLING = "id", "printer", "quantity", "expires_in", "template", "text", "dpi"


@contextlib.contextmanager
def open_plant(name, dump):
    program = pathlib.Path(sys.argv[1]).resolve()
    with contextlib.ExitStack() as stack:
        folder = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory()))
        simulator = Simulator(printers=len(PRINTERS), program=program.with_name("smartlabel-sim"))
        stack.callback(simulator.stop)
        daemon = Daemon(folder, program=program)
        stack.callback(daemon.stop)
        if dump:
            load(dump, daemon)
        yield Plant(daemon, simulator, STORES[name])


def write_dump(daemon):
    def sqlite(command):
        path = daemon.state / "smartlabeld.db"
        return subprocess.check_output(["sqlite3", path, command], encoding="utf-8")

    stamps = [f"PRAGMA {n} = {int(sqlite('PRAGMA ' + n))};\n" for n in STAMPS]
    return sqlite(".dump") + "".join(stamps)


class Recorder:
    def __init__(self, name, dump, clerk):
        self.name, self.dump = name, dump
        self.requests = {**{request["id"]: request for request in FIRST_JOBS}, **clerk.requests}
        self.pruned = clerk.pruned
        self.opened = datetime.datetime.now(datetime.timezone.utc)
        self.lines = []
        self.jobs = []

    @contextlib.contextmanager
    def begin(self, part):
        """Each part has a store of its own, as it has in the test."""
        with open_plant(self.name, self.dump) as self.plant:
            assert self.plant.start(), self.plant.daemon.log()
            time.sleep(1.5)
            self.part = part
            yield

    def timeless(self, value, name=None):
        if isinstance(value, dict):
            return {member: self.timeless(value[member], member) for member in value}
        if isinstance(value, list):
            return [self.timeless(item) for item in value]
        is_new = name in TIMES and value and datetime.datetime.fromisoformat(value) >= self.opened
        return ANY_TIME if is_new else value

    def take(self, ask, body=None):
        return self.timeless(self.plant.take(ask, body))

    def note(self, ask, body=None, keep=lambda answer: answer, **more):
        answer = keep(self.take(ask, body))
        step = {"part": self.part, "ask": ask, **({"body": body} if body else {}), **more}
        self.lines.append({**step, "answer": answer})
        return answer

    def note_job(self, name):
        path = "GET /v1/jobs/" + quote(name)
        job = self.take(path)["json"]
        labels = job["labels"]
        queries = ["", *(f"&label={label['number']}" for label in labels)]
        zpl = [self.take(f"{path}?format=zpl{query}") for query in queries]
        changes = [
            {member: label[member] for member in label if label[member] != before.get(member, ())}
            for before, label in zip([{}, *labels], labels)
        ]
        self.jobs.append(job)
        self.lines.append(
            {"job": {**job, "labels": changes}, "request": self.requests.get(name), "zpl": zpl}
        )

    def note_list(self, path):
        def keys(rows):
            found = [[row["job"], row["number"]] if "job" in row else row["id"] for row in rows]
            assert [self.recording.row(key) for key in found] == rows
            return found

        self.note("LIST " + path, keep=keys)

    def note_reading(self):
        for job in self.take("LIST /v1/jobs?limit=100")[::-1]:
            self.note_job(job["id"])
        self.recording = Recording(json.loads(json.dumps(self.lines)))
        self.note("GET /v1/printers")
        self.note_list("/v1/jobs?limit=7")
        for printer in sorted({job["printer"] for job in self.jobs} - {None}):
            self.note_list(f"/v1/jobs?limit=7&printer={printer}")
        for state in JOB_STATES:
            self.note_list(f"/v1/jobs?limit=3&state={state}")
            for printer in "faulty", "PAUSED", "stalled":
                self.note_list(f"/v1/jobs?limit=2&state={state}&printer={printer}")
        self.note_searches()

    def note_searches(self):
        def search(query, limit=9):
            self.note_list(f"/v1/labels?limit={limit}&{query}")

        self.note_list("/v1/labels?limit=64")
        for member in "gtin", "lot":
            for value in sorted({job[member] for job in self.jobs} - {None}):
                search(f"{member}={quote(value)}", 29)
        for gtin in sorted({job["gtin"] for job in self.jobs} - {None}):
            search(f"gtin={gtin}&lot=L1")
            for date in DATES:
                search(f"gtin={gtin}&date={date}")
        for lot, date in ("L1", DATES[1]), ("L1", DATES[5]), ("T1", DATES[4]), ("S2", DATES[2]):
            search(f"lot={lot}&date={date}")
        tagged = [job["labels"][-1]["epc"] for job in self.jobs if job["labels"][-1]["epc"]]
        for epc in tagged:
            search("epc=" + epc["hex"])
        for epc in tagged[::9]:
            search("epc=" + quote(epc["uri"] or epc["digital_link"]))
        for job in self.jobs:
            label = job["labels"][0]
            if job["id"].startswith(("barcode-", "no-tag-")) and label["sscc"]:
                search("epc=" + quote(f"(00){label['sscc']}"))
            for element in label["hri"].split("(21)")[1:] if job["id"].startswith("no-") else ():
                search("epc=" + quote(f"(01){job['gtin']}(21){element}"))
        times = sorted(job["created"] for job in self.jobs)
        first, early, middle = times[0], times[len(times) // 4], times[len(times) // 2]
        for query in f"from={early}&to={middle}", f"to={first}", f"from={times[-3]}":
            search(query)
            search(query + "&lot=L2")
        search(f"from={first[:10]}&to={first[:10]}", 50)

    def note_claims(self):
        """Each job's last identity is asked for again, and each id with other facts."""
        for job in self.jobs + self.pruned:
            request, label = self.requests.get(job["id"]), job["labels"][-1]
            if not request or job["id"] == "own-cancelled":
                continue
            body = without(request, *HANDLING)
            if "lock" in body.get("tag", {}):
                del body["tag"]
            if body.get("sscc") == "auto":
                body["sscc"] = label["sscc"]
            elif label["sequence"] and "serial" not in body:
                body["sequence"] = label["sequence"]
            elif label["serial"] and "gtin" in body:
                body["serial"] = label["serial"]
            elif label["serial"] and job["id"].startswith(("cpi", "itip")):
                body["ai"] = {**body["ai"], "8011" if "cpi" in job["id"] else "21": label["serial"]}
            elif not label["epc"] and not label["sscc"]:
                continue
            answer = self.note("POST /v1/jobs", body)
            assert answer["status"] == 409, (job["id"], answer)
        for job in self.jobs[::10]:
            answer = self.note("POST /v1/jobs", {**GUIDELINE_JOB, "id": job["id"], "lot": "X"})
            assert answer["status"] == 409, answer

    def note_counters(self):
        def identities(answer):
            label = answer["json"]["labels"][-1]
            kept = {name: label[name] for name in ("number", "serial", "sscc")}
            epc = label["epc"] and {"hex": label["epc"]["hex"]}
            return {"status": answer["status"], "json": {"labels": [{**kept, "epc": epc}]}}

        bodies = []
        for request in self.requests.values():
            body = without(request, *HANDLING)
            needs_printer = body.get("tag") == {"lock": "lock"}
            if body not in bodies and not gives_identity(body) and not needs_printer:
                bodies.append(body)
        for node in STORES[self.name], 4:
            self.note("RESTART", {"node": node})
            for body in bodies:
                self.note("POST /v1/jobs", body, identities)
        for job in self.pruned:
            self.note_list("/v1/labels?limit=9&epc=" + job["labels"][0]["epc"]["hex"])

    def note_releases(self):
        def status(answer):
            return {"status": answer["status"]}

        def settle():
            time.sleep(3)
            self.note("GET /v1/printers", settles=True)
            self.note("PRINTED", settles=True)

        def act(ask, body=None):
            self.note(ask, body, status)

        self.note("RESTART", {"printers_on": True})
        settle()
        touched = {job["id"] for job in self.jobs if job["state"] in JOB_STATES[1:4]}
        if self.name == "format-1":
            act("DELETE /v1/jobs/to-cancel")
            act("POST /v1/printers/line1/resume")
            act("POST /v1/jobs/held/labels/2/resolve", {"outcome": "printed"})
            act("POST /v1/jobs/sending/labels/2/resolve", {"outcome": "replace"})
            act("POST /v1/jobs/discard/labels/1/resolve", {"outcome": "printed"})
            act("POST /v1/printers/voiding/resume")
            reprints = ("verified", 1), ("reprinted", 1), ("encoded", 2), ("own-void", 1)
        else:
            act("POST /v1/jobs/restored-unknown/labels/3/resolve", {"outcome": "replace"})
            touched.add("restored-unknown")
            reprints = ("matrix", 1), ("add-21", 2), ("barcode-sscc", 2), ("step-one", 2)
        for name, number in reprints:
            act(f"POST /v1/jobs/{name}/labels/{number}/reprint")
            touched.add(name)
        act("POST /v1/printers/paused/resume")
        self.note("MEND")
        settle()
        for name in sorted(touched):
            self.note("GET /v1/jobs/" + quote(name), keep=outline, settles=True)

    def record(self):
        for part in "reading", "claims", "counters", "releases":
            with self.begin(part):
                getattr(self, "note_" + part)()
        with open(HERE / f"{self.name}.jsonl", "w", encoding="utf-8") as file:
            for line in self.lines:
                print(json.dumps(line, ensure_ascii=False, separators=(",", ":")), file=file)


def without(request, *names):
    return {name: value for name, value in request.items() if name not in names}


def gives_identity(body):
    codes = {"90", "253", "255", "414", "8003", "8004", "8017", "8018"} & set(body.get("ai", ()))
    return codes or {"serial", "sequence"} & set(body) or body.get("sscc", "auto") != "auto"


def outline(answer):
    job = answer["json"]
    names = "state", "hri", "serial", "resolution", "replaces", "replaced_by"
    labels = [{name: label[name] for name in names} for label in job["labels"]]
    return {"json": {**{name: job[name] for name in ("state", "dpi", "actions")}, "labels": labels}}


def main():
    command = ["git", "-C", HERE, "show", f"{RELEASED}:./format-1.sql"]
    first = subprocess.check_output(command, encoding="utf-8")
    for name, fill, seed in ("format-1", fill_states, first), ("format-1-kinds", fill_kinds, None):
        with open_plant(name, seed) as plant:
            clerk = Clerk(plant)
            fill(clerk)
            dump = write_dump(plant.daemon)
        (HERE / f"{name}.sql").write_text(dump, encoding="utf-8")
        Recorder(name, dump, clerk).record()


if __name__ == "__main__":
    sys.exit(main() if len(sys.argv) == 2 else __doc__)
