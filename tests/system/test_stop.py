"""A stop at any moment, with work on every thread. Under a sanitizer, a race fails the stop."""

import concurrent.futures
import contextlib
import http.client
import itertools
import os
import random
import signal
import socket
import time

from harness import GTIN, GUIDELINE_EPC, NETWORK_ERRORS, SITE, Answer, Case, until

ROUNDS = int(os.environ.get("STOP_ROUNDS", 12))
PRODUCTS = {"products.csv": f"sku,gtin,description\n4711,{GTIN},Beef\n"}
JOB = {"gtin": GTIN, "lot": "L1"}
# For each kind of job: the query, and its fields.
JOBS = [
    ("", {**JOB, "printer": "line1"}),
    ("?wait=30", {**JOB, "printer": "line2"}),
    ("?format=zpl", {**JOB, "quantity": 50}),
    ("", {**JOB, "printer": "line2", "text": {"description": "لحم بقر"}}),
]
OTHER_REQUESTS = [
    ("POST", "/v1/jobs", [JOB] * 20),
    ("POST", "/v1/preview?format=png", JOB),
    ("POST", "/v1/printers/line1/move", {"to": "line2"}),
    ("GET", "/v1/cases?format=xlsx", None),
    ("GET", "/v1/cases?format=csv", None),
    ("GET", "/v1/labels?limit=1000", None),
    ("GET", "/v1/products?search=beef", None),
    ("GET", "/v1/events?after=now&wait=30", None),
]


def submit_until_stopped(daemon, query, fields, prefix):
    """Gives the ids of the jobs that were accepted."""
    accepted = []
    with contextlib.suppress(*NETWORK_ERRORS):
        for number in itertools.count():
            name = f"{prefix}-{number}"
            answer = daemon.ask("POST", "/v1/jobs" + query, {**fields, "id": name})
            if answer.status == 201:
                accepted.append(name)
            else:
                assert answer.faults == {("", "stopping")}, answer.body
    return accepted


def ask_until_stopped(daemon, *request):
    with contextlib.suppress(*NETWORK_ERRORS):
        while True:
            answer = daemon.ask(*request)
            assert answer.status < 300 or answer.faults == {("", "stopping")}, answer.body


def refuses_requests(daemon):
    try:
        return daemon.ask("GET", "/healthz").status == 503
    except NETWORK_ERRORS:
        return True


class Stop(Case):
    def two_lines(self):
        simulator = self.simulator(printers=2)
        printers = simulator.section("line1", 1) + simulator.section("line2", 2)
        return self.prepare(SITE + "products = products.csv\n" + printers, PRODUCTS)

    def test_a_stop_just_after_the_start_is_clean(self):
        daemon = self.two_lines()
        for number in range(ROUNDS):
            self.assertTrue(daemon.start(), daemon.log())
            time.sleep(number % 6 / 1000)
            daemon.stop()
            self.assertRegex(daemon.log(), r"stopped\n\Z")

    def test_a_report_that_arrives_during_a_stop_is_told_so(self):
        daemon = self.start()
        body = GUIDELINE_EPC.encode()
        head = b"POST /v1/inventory HTTP/1.1\r\nHost: localhost\r\n"
        head += b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(body)
        with socket.create_connection(("127.0.0.1", daemon.port)) as client:
            client.sendall(head)
            self.assertIn(b"100 Continue", client.recv(1000))
            daemon.process.terminate()
            until(lambda: refuses_requests(daemon))
            client.sendall(body)
            response = http.client.HTTPResponse(client)
            response.begin()
            answer = Answer(response)
        self.assertEqual((answer.status, answer.faults), (503, {("", "stopping")}))

    def test_a_stop_under_load_is_clean_and_keeps_every_accepted_job(self):
        daemon = self.two_lines()
        delays = random.Random(8198)
        accepted = []
        for number in range(ROUNDS):
            self.assertTrue(daemon.start(), daemon.log())
            with concurrent.futures.ThreadPoolExecutor(len(JOBS + OTHER_REQUESTS)) as pool:
                lines = [
                    pool.submit(submit_until_stopped, daemon, *job, f"{number}-{kind}")
                    for kind, job in enumerate(JOBS)
                ]
                others = [pool.submit(ask_until_stopped, daemon, *r) for r in OTHER_REQUESTS]
                try:
                    accepted.append(daemon.submit()["id"])
                    time.sleep(delays.uniform(0, 0.3))
                    # The stop comes just after a reload, or in the middle of one.
                    if number % 2:
                        daemon.reload()
                    else:
                        daemon.process.send_signal(signal.SIGHUP)
                    time.sleep(delays.uniform(0, 0.02))
                finally:
                    daemon.stop()
            accepted += [name for line in lines for name in line.result()]
            for other in others:
                other.result()
        stored = {name for (name,) in daemon.sql("SELECT id FROM jobs")}
        self.assertEqual(set(accepted) - stored, set())
