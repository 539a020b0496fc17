"""Measures the daemon beside its floors, all on loopback, and prints each figure by its target.

Arguments choose parts (rates, latency, size, printers, history); with none, all run.
"""

import contextlib
import json
import os
import pathlib
import re
import socket
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time

from harness import BUILD, SITE, Daemon, Simulator, until

HERE = pathlib.Path(__file__).parent
JOB = {
    "gtin": "90614141234564",
    "packaging_date": "2021-07-20",
    "net_weight_lb": "789.355",
    "lot": "ABC12",
    "text": {"description": "Beef striploin"},
}
# The lot changes every 500 jobs, over 20 products; each job has an id, as a line's would.
SCRIPT = """
wrk.method = "POST"
local gtins = {%s}
local n, run = 0, os.getenv("RUN")
local head = "POST " .. wrk.path .. " HTTP/1.1\\r\\nHost: 127.0.0.1:" .. wrk.port ..
  "\\r\\nContent-Length: "
function request()
  n = n + 1
  local lot = math.floor(n / 500)
  local body = string.format('{"id":"%%s-%%07d","gtin":"%%s","packaging_date":"2021-07-20",' ..
    '"net_weight_lb":"789.355","lot":"%%s%%03d","text":{"description":"Beef striploin"}}',
    run, n, gtins[lot %% 20 + 1], run:sub(-2), lot %% 1000)
  return head .. #body .. "\\r\\n\\r\\n" .. body
end
"""
STORED_LABELS = int(os.environ.get("BENCH_LABELS", 5_000_000))
stack = contextlib.ExitStack()
scratch = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory(dir=BUILD)))
runs = iter(range(10**4))


def report(name, figure, target, met):
    print(f"{name:44} {figure:48} {target:18} {'met' if met else 'MISSED'}", flush=True)


def start_daemon(config=SITE):
    daemon = Daemon(pathlib.Path(tempfile.mkdtemp(dir=scratch)), config).start()
    stack.callback(daemon.stop)
    return daemon


def start_server(*command):
    process = subprocess.Popen(command, stdout=subprocess.PIPE)
    stack.callback(process.terminate)
    return int(process.stdout.readline())


def wrk(port, path, seconds=3, connections=32):
    """Requests a second, and the 99th percentile in ms."""
    script = scratch / "job.lua"
    bodies = [f"906141412{n:04}" for n in range(20)]
    digits = [-sum(int(d) * (3, 1)[i % 2] for i, d in enumerate(body)) % 10 for body in bodies]
    script.write_text(SCRIPT % ",".join(f'"{body}{digit}"' for body, digit in zip(bodies, digits)))
    command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--latency", "-s", script]
    env = {**os.environ, "RUN": f"line{next(runs):03}"}
    output = subprocess.check_output(
        [*command, f"http://127.0.0.1:{port}{path}"], env=env, text=True
    )
    assert "Non-2xx" not in output and "Socket errors" not in output, output
    value, unit = re.search(r"99%\s+([\d.]+)(\w+)", output).groups()
    rate = float(re.search(r"Requests/sec:\s+([\d.]+)", output)[1])
    return rate, float(value) * {"us": 0.001, "ms": 1, "s": 1000}[unit]


def in_turns(*targets):
    """The median rate of five rounds, so that a slow moment of the machine hits all alike."""
    rounds = [[wrk(*target)[0] for target in targets] for _ in range(5)]
    return [statistics.median(rates) for rates in zip(*rounds)]


def memory(daemon, name="VmHWM"):
    status = pathlib.Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(name + r":\s+(\d+)", status)[1]) * 1024 / 1e6


def report_memory(name, daemon):
    report(f"Peak memory, {name}", f"{memory(daemon):.1f} MB", "32 MB", memory(daemon) <= 32)


def p99(times):
    return statistics.quantiles(times, n=100)[98]


def rates():
    daemon = start_daemon()
    ports = start_server(BUILD / "bare"), start_server("node", HERE / "rival.js")
    ours = [(daemon.port, f"/v1/{route}?format=zpl") for route in ("preview", "jobs")]
    bare, node, previews, jobs = in_turns((ports[0], "/"), (ports[1], "/"), *ours)
    report(
        "Previews as ZPL",
        f"{previews:.0f}/s, {previews / bare:.0%} of {bare:.0f}",
        "60%",
        previews >= 0.6 * bare,
    )
    report(
        "Durable jobs as ZPL",
        f"{jobs:.0f}/s, {jobs / bare:.0%} of {bare:.0f}",
        "30%",
        jobs >= 0.3 * bare,
    )
    report(
        "  beside the Node service",
        f"{jobs / node:.1f} times {node:.0f}",
        "5 times",
        jobs >= 5 * node,
    )
    report_memory("32 connections", daemon)


def latency():
    db = sqlite3.connect(scratch / "floor.db", isolation_level=None)
    db.executescript(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE t (k UNIQUE)"
    )
    commits = []
    for key in range(11000):
        start = time.perf_counter()
        db.execute("INSERT INTO t VALUES (?)", (key,))
        commits.append(1000 * (time.perf_counter() - start))
    # Both sides are measured once their log file has reached its size, as in service.
    floor = wrk(start_server(BUILD / "bare"), "/", connections=1)[1] + p99(commits[1000:])
    port = start_daemon().port
    wrk(port, "/v1/jobs?format=zpl", seconds=1)
    ours = wrk(port, "/v1/jobs?format=zpl", connections=1)[1]
    report(
        "One client, p99 of a durable job",
        f"{ours:.2f} ms, {ours / floor:.1f} times {floor:.2f}",
        "3 times",
        ours <= 3 * floor,
    )


def size():
    daemon = start_daemon()

    def seconds(quantity):
        start = time.perf_counter()
        daemon.post(
            "/v1/jobs?format=zpl", {**JOB, "lot": f"L{next(runs):04}", "quantity": quantity}, 201
        )
        return time.perf_counter() - start

    small, large = map(statistics.median, zip(*[(seconds(1000), seconds(10000)) for _ in range(9)]))
    report(
        "One job of 10,000 labels",
        f"{large * 1000:.0f} ms, {large / small:.1f} times 1,000",
        "12 times",
        large <= 12 * small,
    )
    report_memory("large jobs", daemon)


def cpu_seconds(daemon):
    tasks = pathlib.Path(f"/proc/{daemon.process.pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9


def printers(count=200, seconds=15):
    simulator = Simulator(printers=count)
    stack.callback(simulator.stop)
    daemon = start_daemon(SITE + "".join(simulator.section(f"p{n}", n + 1) for n in range(count)))
    until(lambda: all(printer["ready"] for printer in daemon.get("/v1/printers")["printers"]))
    before = cpu_seconds(daemon)
    time.sleep(10)
    idle = (cpu_seconds(daemon) - before) / 10
    client = stack.enter_context(socket.create_connection(("127.0.0.1", daemon.port)))

    def post(job, at):
        body = json.dumps(job)
        request = f"POST /v1/jobs HTTP/1.1\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
        time.sleep(max(0, at - time.monotonic()))
        start = time.monotonic()
        client.sendall(request)
        answer = client.recv(65536)
        while not answer.endswith(b"]}\n"):
            answer += client.recv(65536)
        return start, time.monotonic(), re.search(rb'"hex":"(\w+)', answer)[1].decode()

    posted, plain, begin = {}, [], time.monotonic()
    for tick in range(count * seconds):
        start, _, epc = post({**JOB, "printer": f"p{tick % count}"}, begin + tick / count)
        posted[epc] = start
        start, end, _ = post(JOB, begin + (tick + 0.5) / count)
        plain.append(1000 * (end - start))
    until(lambda: len(simulator.lines) == len(posted))
    ours = p99([int(tag["us"]) / 1000 - 1000 * posted[tag["epc"]] for tag in simulator.labels()])
    figure = f"{ours:.2f} ms, {ours / p99(plain):.1f} times {p99(plain):.2f}"
    report("200 printers, p99 from POST to first byte", figure, "10 times", ours <= 10 * p99(plain))
    report("200 printers, idle", f"{idle:.2%} of a core", "1%", idle < 0.01)
    report_memory("200 printers", daemon)


def history():
    """The store is filled with one label to a job, which is the most that a label can take."""
    full, path = start_daemon(), "/v1/jobs?format=zpl"
    resident = []
    while (stored := full.sql("SELECT ifnull(max(key), 0) FROM jobs")[0][0]) < STORED_LABELS:
        wrk(full.port, path, seconds=10)
        (full.folder / "log").write_text("")
        resident.append(memory(full, "VmRSS"))
    each = sum(file.stat().st_size for file in full.state.iterdir()) / stored
    fresh, old = in_turns((start_daemon().port, path), (full.port, path))
    report(
        f"With {stored:,} labels stored",
        f"{old:.0f}/s, {old / fresh:.0%} of {fresh:.0f}",
        "70%",
        old >= 0.7 * fresh,
    )
    report("  on disk", f"{each:.0f} bytes a label", "400 bytes", each <= 400)
    start = time.perf_counter()
    found = full.get("/v1/labels?lot=" + full.sql("SELECT lot FROM jobs WHERE key = 9")[0][0])[
        "labels"
    ]
    took = (time.perf_counter() - start) * 1000
    print(f"{'  recall search':44} {len(found)} labels in {took:.0f} ms")
    report(
        "  memory from first to last",
        f"{resident[0]:.1f} to {resident[-1]:.1f} MB",
        "flat",
        resident[-1] <= 1.1 * resident[0],
    )
    report_memory("long run", full)


with stack:
    for part in rates, latency, size, printers, history:
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
