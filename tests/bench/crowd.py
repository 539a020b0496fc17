"""One line's wait for its labels, while other clients ask the most of the daemon that they can."""

import concurrent.futures
import contextlib
import json
import multiprocessing
import os
import select
import socket
import statistics
import time

from harness import SITE, Simulator
from rig import JOB, fill, note, p99, report, report_memory, runs, stack, start_daemon

STORED_JOBS = int(os.environ.get("BENCH_JOBS", 500_000))
LARGE_JOBS = 40
SAMPLES = 300
ROUNDS = 3
# Between the line's jobs. Without it, the quick ones of a calm moment would hide every stall.
PAUSE = 0.05
# The stored jobs are all held, so no page of these fills, and each has to rule out every job.
JOB_SEARCHES = [
    f"/v1/jobs?limit=1000&state={state}" for state in ("encoded", "queued", "failed", "cancelled")
]
NO_DAY = "2021-07-21"
LABEL_SEARCH = "/v1/labels?gtin=90614141200002&date=" + NO_DAY
processes = multiprocessing.get_context("fork")


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - start)


def send_large_job(daemon, lot):
    with contextlib.closing(daemon.connect()) as connection:
        body = json.dumps({**JOB, "lot": f"L{lot:04}", "quantity": 10000})
        connection.request("POST", "/v1/jobs?format=zpl", body)
        answer = connection.getresponse()
        assert answer.status == 201, answer.read()
        while answer.read(1 << 18):
            pass


def search(daemon, path):
    return list(daemon.pages(path, "jobs" if "/jobs" in path else "labels"))


def keep_searching(daemon, path, done):
    while not done.is_set():
        search(daemon, path)


def print_label(daemon):
    job = daemon.post("/v1/jobs?wait=80", {**JOB, "printer": "line1"}, 201).json
    assert job["labels"][0]["state"] == "verified", job


def one_round(daemon, searches):
    """The line's times in ms, from when the large jobs are sent until the last is answered."""
    done = processes.Event()
    ready = processes.Barrier(LARGE_JOBS + 1)

    def send(lot):
        ready.wait(60)
        send_large_job(daemon, lot)

    senders = [processes.Process(target=send, args=[next(runs)]) for _ in range(LARGE_JOBS)]
    searchers = [processes.Process(target=keep_searching, args=[daemon, s, done]) for s in searches]
    for client in senders + searchers:
        client.start()
    times = []
    try:
        ready.wait(60)
        while any(sender.is_alive() for sender in senders):
            times.append(timed(print_label, daemon))
            time.sleep(PAUSE)
    finally:
        done.set()
        for client in senders + searchers:
            client.join()
    assert not any(client.exitcode for client in senders + searchers)
    return times


def leave_pages_unread(daemon, count=150):
    with contextlib.ExitStack() as sockets:
        clients = [sockets.enter_context(socket.socket()) for _ in range(count)]
        for client in clients:
            # Or the kernel would take each page off the daemon's hands.
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 1460)
            client.connect(("127.0.0.1", daemon.port))
            client.sendall(b"GET /v1/labels?limit=1000 HTTP/1.1\r\nHost: localhost\r\n\r\n")
        deadline = time.monotonic() + 30
        while len(select.select(clients, [], [], 0)[0]) < count and time.monotonic() < deadline:
            time.sleep(0.1)
        time.sleep(1)
        begun = select.select(clients, [], [], 0)[0]
        assert any(client.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 200" for client in begun)
        report_memory(f"{count} unread pages", daemon)


def crowd():
    """The store is filled with jobs for paused printers, each with its queue about half full."""
    paused = [f"paused{n}" for n in range(2 + STORED_JOBS // 50_000)]
    simulator = Simulator(printers=1 + len(paused))
    stack.callback(simulator.stop)
    sections = [simulator.section(name, n) for n, name in enumerate(["line1", *paused], 1)]
    daemon = start_daemon(SITE + "".join(sections))
    for name in paused:
        daemon.post(f"/v1/printers/{name}/pause")
    stored = fill(daemon, STORED_JOBS, paused)
    assert search(daemon, LABEL_SEARCH.replace(NO_DAY, JOB["packaging_date"]) + "&limit=1000")
    assert not any(search(daemon, path) for path in (*JOB_SEARCHES, LABEL_SEARCH))
    costs = {path: timed(search, daemon, path) for path in (*JOB_SEARCHES, LABEL_SEARCH)}
    searches = max(JOB_SEARCHES, key=costs.get), LABEL_SEARCH
    alone = statistics.median(timed(send_large_job, daemon, next(runs)) for _ in range(5))
    calm = statistics.median(timed(print_label, daemon) for _ in range(20))
    rounds = []
    while len(rounds) < ROUNDS or sum(map(len, rounds)) < SAMPLES:
        rounds.append(one_round(daemon, searches))
    times = [each for times in rounds for each in times]
    figure = f"{p99(times):.0f} ms, {p99(times) / alone:.1f} times {alone:.0f}"
    report("In a crowd, p99 from POST to verified", figure, "3 times", p99(times) <= 3 * alone)
    spread = f"median {statistics.median(times):.0f} ms, worst {max(times):.0f}; alone {calm:.0f}"
    note(f"  {len(times)} labels in {len(rounds)} rounds", spread)
    figure = f"{searches[0].split('&')[1]} {costs[searches[0]]:.0f} ms"
    note(f"  searches of {stored:,} jobs", f"{figure}, gtin and date {costs[LABEL_SEARCH]:.0f} ms")
    report_memory("crowd", daemon)
    leave_pages_unread(daemon)
    daemon.stop()


def move(count=2000, products=40):
    """A queue whose texts must be shaped goes over to a standby, while another line prints."""
    names = "line1", "broken", "standby"
    simulator = Simulator(printers=len(names))
    stack.callback(simulator.stop)
    daemon = start_daemon(SITE + "".join(simulator.section(s, n) for n, s in enumerate(names, 1)))
    for name in names[1:]:
        daemon.post(f"/v1/printers/{name}/pause")
    for n in range(count):
        text = {"description": f"لحم بقري طازج مبرد بدون عظم {n % products}"}
        daemon.post("/v1/jobs", {**JOB, "printer": "broken", "text": text}, 201)
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        moving = pool.submit(timed, daemon.post, "/v1/printers/broken/move", {"to": "standby"})
        times = []
        while not moving.done():
            times.append(timed(print_label, daemon))
    figure = f"{max(times):.0f} ms; the move takes {moving.result():.0f} ms"
    report(f"Beside a move of {count:,} jobs, the worst label", figure, "250 ms", max(times) <= 250)
    daemon.stop()
