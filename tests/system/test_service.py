"""The daemon as a plant's IT staff meet it: config, reload, tokens, limits, metrics and log."""

import contextlib
import os
import resource
import signal
import socket
import ssl
import subprocess
import sys
import unittest

from harness import GTIN, SANITIZED, SITE, Case, until

TOKENS = (
    "# name role token\r\nviewer read r-secret\r\nline print p-secret\r\nboss admin a-secret\r\n"
)
WITH_TOKENS = SITE + "[http]\ntoken_file = tokens\n"


def bearer(secret):
    return {"Authorization": "Bearer " + secret}


class Config(Case):
    def test_a_bad_setting_is_reported_with_file_and_line(self):
        rows = [
            ("[site]\n\nnode = 16", 3, "0 to 15"),
            ("[site]\nnoed = 1", 2, "nearest is node"),
            ("[site]\nnode = 1\nnode = 2", 3, "twice"),
            ("[site]\nlisten = a:1", 2, "[http]"),
            ("[sight]\nnode = 1", 1, "no section"),
            ("[site]\nnode", 2, "name = value"),
            ("[site]\ncompany_prefixes = 0614141, 123", 2, "6 to 12"),
            ("[printer a]", 1, "needs an address"),
            ("[printer a]\naddress = /a\ndpi = 200", 3, "203, 300, 600"),
            ("[printer a]\naddress = /a\ntemplate = x", 1, "no template"),
            ("[printer a]\naddress = /a\n[printer b]\naddress = /a", 3, "address of printer a"),
            ("[printer a]\naddress = /a\naccess_password = hunter22", 3, '"(hidden)"'),
        ]
        for config, line, words in rows:
            result = self.prepare(config).run("--check-config")
            self.assertEqual(result.returncode, 1, config)
            self.assertRegex(result.stderr, rf"smartlabeld.conf:{line}: ")
            self.assertIn(words, result.stderr)

    def test_a_config_as_windows_saves_it(self):
        text = '[Site]\r\n  Company_Prefixes = "0614141, 061414112" ; ours\r\n'
        daemon = self.start(files={"smartlabeld.conf": text.encode("utf-16")})
        self.assertIn("sgtin:061414112.", daemon.preview()["labels"][0]["epc"]["uri"])

    def test_a_bad_file_leaves_the_old_settings_in_force(self):
        daemon = self.start()
        daemon.reload("[site]\nnode = x")
        self.assertIn("smartlabeld.conf:2", daemon.log())
        daemon.submit()

    def test_requests_are_served_while_a_reload_waits_for_a_file(self):
        layout = "^XA{{rfid}}{{barcode width=100 height=50}}^XZ"
        config = SITE + "template_dir = .\n"
        for name, text in ("smartlabeld.conf", config), ("t.zpl", layout):
            with self.subTest(name):
                daemon = self.layouts(t=layout)
                path = daemon.folder / name
                path.unlink()
                os.mkfifo(path)
                daemon.process.send_signal(signal.SIGHUP)
                # open() returns once the daemon has opened the other end.
                with open(path, "w") as fifo:
                    daemon.submit(template="t")
                    self.assertNotIn("reloaded", daemon.log())
                    fifo.write(text)
                until(lambda: "reloaded printers=0" in daemon.log())

    def test_listening_beyond_loopback_needs_a_setting(self):
        for config, status in (
            (SITE, 1),
            (WITH_TOKENS, 0),
            ("[http]\nallow_remote_without_tokens = yes", 0),
        ):
            result = self.prepare(config, {"tokens": TOKENS}).run(
                "--listen", "0.0.0.0:1", "--check-config"
            )
            self.assertEqual(result.returncode, status, result.stderr)


class Systemd(Case):
    def test_notify_watchdog_and_socket(self):
        daemon = self.prepare()
        manager = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        manager.bind(str(daemon.folder / "notify"))
        manager.settimeout(30)
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        as_systemd = (
            "import os, sys; os.dup2(0, 3); os.environ['LISTEN_PID'] = str(os.getpid());"
            "os.execv(sys.argv[1], sys.argv[1:])"
        )
        env = {"NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "600000", "LISTEN_FDS": "1"}
        daemon.start(env, [sys.executable, "-c", as_systemd], stdin=listener)
        self.assertEqual(daemon.port, listener.getsockname()[1])
        self.assertEqual(
            [manager.recv(99) for _ in range(3)], [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        )
        daemon.submit()
        daemon.stop()
        until(lambda: manager.recv(99) == b"STOPPING=1")
        socket.create_connection(listener.getsockname()).close()  # the socket is still systemd's


class Access(Case):
    def test_roles(self):
        simulator = self.simulator()
        daemon = self.start(WITH_TOKENS + simulator.section(), {"tokens": TOKENS})
        rows = [
            ("GET", "/healthz", None, [200, 200, 200, 200]),
            ("GET", "/page/main.js", None, [200, 200, 200, 200]),
            ("GET", "/page/openapi.json", None, [404, 404, 404, 404]),
            ("GET", "/metrics", None, [401, 200, 200, 200]),
            ("GET", "/v1/labels", None, [401, 200, 200, 200]),
            ("POST", "/v1/jobs", {"gtin": GTIN}, [401, 403, 201, 201]),
            ("POST", "/v1/printers/line1/pause", None, [401, 403, 403, 200]),
        ]
        for method, path, body, expected in rows:
            secrets = "a-secre", "r-secret", "p-secret", "a-secret"
            self.assertEqual(
                [daemon.ask(method, path, body, bearer(s)).status for s in secrets], expected
            )
        self.assertEqual(daemon.ask("GET", "/v1/jobs").status, 401)
        daemon.headers = bearer("r-secret")
        self.assertEqual([job["by"] for job in daemon.get("/v1/jobs")["jobs"]], ["boss", "line"])
        self.assertEqual(daemon.get("/v1/printers/line1")["actions"][0]["by"], "boss")
        (daemon.folder / "tokens").write_text("boss admin new-secret")
        daemon.reload()
        self.assertEqual(daemon.ask("GET", "/v1/jobs").status, 401)
        self.assertNotIn("secre", daemon.log())

    def test_another_sites_page_cannot_print(self):
        daemon = self.start(SITE + "[http]\nhosts = labels.example")
        own = f"127.0.0.1:{daemon.port}"
        rows = [
            ({"Origin": "http://" + own}, 201),
            ({"Host": "labels.example:8198", "Origin": "http://labels.example:8198"}, 201),
            ({"Origin": "http://other.example"}, 403),
            ({"Origin": "http://127.0.0.1:1"}, 403),
            ({"Origin": "null"}, 403),
            ({"Host": "other.example", "Origin": "http://other.example"}, 403),
            ({"Host": "127.0.0.1.other.example"}, 403),
        ]
        for headers, status in rows:
            self.assertEqual(
                daemon.ask("POST", "/v1/jobs", {"gtin": GTIN}, headers).status, status, headers
            )

    def test_tls(self):
        daemon = self.prepare(SITE + "[http]\ntls_cert = cert\ntls_key = key")
        command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test"
        command += " -addext subjectAltName=IP:127.0.0.1"
        subprocess.run(command.split(), cwd=daemon.folder, check=True, capture_output=True)
        daemon.start().tls = ssl.create_default_context(cafile=daemon.folder / "cert")
        self.assertEqual(len(daemon.submit(quantity=200)["labels"]), 200)


class Limits(Case):
    def crowd(self, daemon, count, data):
        resource.setrlimit(
            resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2
        )
        for _ in range(count):
            client = self.enterContext(socket.create_connection(("127.0.0.1", daemon.port), 30))
            with contextlib.suppress(ConnectionError):
                client.sendall(data)

    def test_idle_and_slow_clients_leave_room(self):
        daemon = self.start()
        self.crowd(daemon, 700, b"")
        self.crowd(daemon, 700, b"POST /v1/jobs HTTP/1.1\r\nContent-Length: 99\r\n\r\n{")
        self.assertEqual(daemon.submit()["state"], "encoded")

    def test_a_request_has_ten_seconds_to_arrive(self):
        daemon = self.start()
        with socket.create_connection(("127.0.0.1", daemon.port), 0.5) as client:
            client.sendall(b"POST /v1/jobs HTTP/1.1\r\nContent-Length: 999\r\n\r\n")

            def is_dropped():
                try:
                    return client.send(b" ") and client.recv(1) == b""
                except OSError as error:
                    return not isinstance(error, TimeoutError)

            self.assertFalse(is_dropped())
            until(is_dropped, 60)

    @unittest.skipIf(SANITIZED, "a sanitizer needs far more address space")
    def test_every_limit_under_a_cap_on_memory_and_time(self):
        daemon = self.start(wrapper=["prlimit", f"--data={64 << 20}", "--cpu=20"])
        self.crowd(
            daemon, 400, b"POST /v1/jobs HTTP/1.1\r\nContent-Length: 262000\r\n\r\n" + b" " * 261000
        )
        self.crowd(daemon, 3, b"GET /" + b"a" * 100000)
        daemon.submit(id="big", quantity=10000)
        self.crowd(daemon, 60, b"GET /v1/jobs/big?format=zpl HTTP/1.0\r\n\r\n")
        bodies = [(b" " * (50 << 20), 413), ("[" * 200000, 400), ("[" + "1," * 120000 + "1]", 422)]
        bodies += [
            ({"gtin": GTIN, "text": {"description": "x" * 200000}}, 422),
            ({"gs1": "(10)A" * 50000}, 422),
        ]
        bodies += [
            ({"k" * 100 + str(n): 1 for n in range(1900)}, 422),
            ({"gtin": GTIN, "quantity": 1e9}, 422),
        ]
        for body, status in bodies:
            self.assertEqual(daemon.ask("POST", "/v1/jobs", body).status, status)
        daemon.submit()
        self.doCleanups()


class Watching(Case):
    def test_metrics_and_log(self):
        daemon, simulator = self.line()
        simulator.do("next void")
        daemon.submit("?wait=60", id='a "b"', printer="line1", quantity=2)
        daemon.refusal(**{"x\ny": 1})
        metrics = daemon.ask("GET", "/metrics").body
        result = subprocess.run(
            ["promtool", "check", "metrics"], input=metrics, capture_output=True
        )
        self.assertEqual((result.returncode, result.stderr), (0, b""))
        daemon.post("/v1/printers/line1/pause")
        daemon.submit(printer="line1", quantity=5)
        samples = [
            'jobs_total{printer="line1"} 2',
            'labels_total{printer="line1",state="verified"} 2',
            'voids_total{printer="line1"} 1',
            'queue_labels{printer="line1"} 5',
            'printer_ready{printer="line1"} 1',
            'request_duration_seconds_count{kind="job"} 2',
        ]
        until(
            lambda: all(
                f"smartlabeld_{s}\n" in daemon.ask("GET", "/metrics").body.decode() for s in samples
            )
        )
        self.assertIn(
            'label void job="a \\"b\\"" printer=line1 label=1 reason=tag_failed\n', daemon.log()
        )
        self.assertIn("field=x\\x0Ay", daemon.log())
