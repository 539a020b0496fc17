"""tls:// printers, and the advice when a connection cannot be made.

Certificates and their fingerprints come from openssl. Each way of printing is tried against the
simulator's own TLS, and against Python's in front of a plain simulator.
"""

import pathlib
import re
import shutil
import socket
import ssl
import subprocess
import tempfile

from harness import SITE, Case, until
from relays import TlsServer, large_labels
from test_config import ConfigCase
from test_delivery import PRINTER, fates, print_job, states

FOLDER = tempfile.TemporaryDirectory(prefix="smartlabeld-")
FILES = pathlib.Path(FOLDER.name)
# "openssl ca" is the one command that sets dates in the past in every release.
CA_CONFIG = """
[ca]
default_ca = own
[own]
database = index
new_certs_dir = .
rand_serial = yes
default_md = sha256
copy_extensions = copy
policy = names
[names]
commonName = supplied
"""


def openssl(command):
    words = ["openssl", *command.split()]
    return subprocess.run(words, cwd=FILES, check=True, capture_output=True, text=True).stdout


def make_certificate(name, names="IP:127.0.0.1,DNS:localhost", signer="ca", dates="-days 2"):
    key = f"-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout {name}.key -subj /CN={name}"
    if not signer:
        openssl(f"req -x509 {key} -addext subjectAltName={names} -out {name}.pem")
        return
    openssl(f"req {key} -addext subjectAltName={names} -out request")
    openssl(
        f"ca -batch -notext -config ca.conf -cert {signer}.pem -keyfile {signer}.key -in request"
        f" {dates} -out {name}.pem"
    )


def setUpModule():
    (FILES / "ca.conf").write_text(CA_CONFIG)
    (FILES / "index").touch()
    make_certificate("ca", signer=None)
    make_certificate("own", signer=None)
    make_certificate("good")
    make_certificate("misnamed", names="IP:192.0.2.1,DNS:zebra.invalid")
    make_certificate("expired", dates="-startdate 20200101000000Z -enddate 20210101000000Z")


def tearDownModule():
    FOLDER.cleanup()


def pem(name):
    return FILES / f"{name}.pem"


def openssl_fingerprint(name):
    """As in sha256 Fingerprint=AB:CD:…"""
    return openssl(f"x509 -in {name}.pem -noout -fingerprint -sha256").strip()


def fingerprint(name):
    return openssl_fingerprint(name).split("=")[1].replace(":", "").lower()


def section(name, address, **settings):
    lines = [f"{key} = {value}\n" for key, value in {"address": address, **settings}.items()]
    return f"[printer {name}]\n" + "".join(lines)


def offline_reason(daemon, printer, *causes):
    """Waits for the reason offline with one of these causes."""

    def find():
        reasons = daemon.get("/v1/printers/" + printer)["reasons"]
        return [r for r in reasons if r["code"] == "offline" and r.get("cause") in causes]

    return until(find)[0]


class TlsCase(Case):
    def tls_simulator(self, name, *options, **more):
        files = "--tls-cert", pem(name), "--tls-key", FILES / f"{name}.key"
        return self.simulator(*files, *options, **more)

    def python_server(self, name, printer_port, **attributes):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(pem(name), FILES / f"{name}.key")
        for attribute, value in attributes.items():
            setattr(context, attribute, value)
        return TlsServer(self, printer_port, context)

    def peers(self, name):
        """Gives each kind of TLS peer as its port and the simulator that prints."""
        simulator = self.tls_simulator(name)
        yield simulator.ports[0], simulator
        for version in ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3:
            simulator = self.simulator()
            server = self.python_server(name, simulator.ports[0], maximum_version=version)
            yield server.port, simulator


class Printing(TlsCase):
    def test_each_way_to_trust(self):
        rows = [
            ("good", "127.0.0.1", {"tls_ca": pem("ca")}),
            ("good", "localhost", {"tls_ca": pem("ca")}),
            ("own", "127.0.0.1", {"tls_ca": pem("own")}),
            ("misnamed", "127.0.0.1", {"tls_fingerprint": fingerprint("misnamed")}),
            ("expired", "127.0.0.1", {"tls_fingerprint": fingerprint("expired")}),
        ]
        config, files = large_labels(40000)
        for name, host, trust in rows:
            for port, simulator in self.peers(name):
                with self.subTest(name=name, host=host):
                    printer = section("line1", f"tls://{host}:{port}", **trust)
                    daemon = self.start(config + printer, files)
                    job = print_job(daemon, quantity=2, template="large")
                    self.assertEqual(states(job), ["verified"] * 2)
                    self.assertEqual(
                        [tag["epc"] for tag in simulator.labels()],
                        [label["epc"]["hex"] for label in job["labels"]],
                    )

    def test_each_spelling_of_a_fingerprint(self):
        line = openssl_fingerprint("own")
        colons = line.split("=")[1]
        spellings = [line, line.upper(), colons, colons.lower(), colons.replace(":", " ")]
        spellings += [colons.replace(":", ""), "SHA-256: " + colons, f'"{colons}"']
        simulator = self.tls_simulator("own", printers=len(spellings))
        printers = [
            section(f"p{port}", f"TLS://127.0.0.1:{port}", tls_fingerprint=spelling)
            for port, spelling in zip(simulator.ports, spellings)
        ]
        daemon = self.start(SITE + "".join(printers))
        for port in simulator.ports:
            self.assertEqual(states(daemon.submit("?wait=60", printer=f"p{port}")), ["verified"])

    def test_faults_of_the_link(self):
        simulator = self.tls_simulator("good")
        address = f"tls://127.0.0.1:{simulator.ports[0]}"
        daemon = self.start(
            SITE + section("line1", address, tls_ca=pem("ca"), on_unknown="replace")
        )
        for fault in "cut", "drop":
            simulator.do("next " + fault, "next split")
            self.assertEqual(
                fates(print_job(daemon)), [("unknown", "link_lost"), ("verified", None)]
            )

    def test_an_answer_at_the_end_of_a_long_record_is_read(self):
        simulator = self.simulator()
        server = self.python_server("good", simulator.ports[0])
        server.write = lambda data: server.client.sendall(
            b" " * 9000 + data if data.startswith(b"\x02SIM") else data
        )
        address = f"tls://127.0.0.1:{server.port}"
        daemon = self.start(SITE + section("line1", address, tls_ca=pem("ca")))
        self.assertEqual(states(print_job(daemon)), ["verified"])
        self.assertNotIn("not ready", daemon.log())

    def test_a_stalled_label_is_unknown_and_does_not_follow(self):
        simulator = self.simulator()
        server = self.python_server("good", simulator.ports[0])
        config, files = large_labels(40000)
        address = f"tls://127.0.0.1:{server.port}"
        config += section("line1", address, tls_ca=pem("ca"), confirm_timeout=0.2, status="no")
        daemon = self.start(config, files)
        until(lambda: b"~JX" in server.received)
        server.is_stalled = True
        self.assertEqual(fates(print_job(daemon, template="large")), [("unknown", "timeout")])
        server.resume()
        until(lambda: server.ended)
        self.assertNotIn(b"^XZ", server.received)


class Trust(TlsCase):
    def test_a_certificate_that_is_not_trusted_gets_no_byte(self):
        rows = [
            ("good", {}, "unknown_certificate", "not trusted yet"),
            ("good", {"tls_fingerprint": fingerprint("ca")}, "wrong_certificate", "differs"),
            ("own", {"tls_ca": pem("ca")}, "wrong_certificate", "not signed"),
            ("misnamed", {"tls_ca": pem("ca")}, "wrong_certificate", "another name"),
            ("expired", {"tls_ca": pem("ca")}, "wrong_certificate", "expired"),
        ]
        simulator = self.simulator()
        for name, trust, cause, words in rows:
            for host in "127.0.0.1", "localhost":
                with self.subTest(words=words, host=host):
                    server = self.python_server(name, simulator.ports[0])
                    address = f"tls://{host}:{server.port}"
                    daemon = self.start(SITE + section("line1", address, **trust))
                    daemon.submit(id="j", printer="line1")
                    detail = offline_reason(daemon, "line1", cause)["detail"]
                    self.assertIn(words, detail)
                    self.assertIn(fingerprint(name), detail)
                    self.assertEqual(states(daemon.get("/v1/jobs/j")), ["queued"])
                    daemon.stop()
                    self.assertEqual(server.received, b"")

    def test_the_test_shows_the_fingerprint_to_set(self):
        simulator = self.tls_simulator("own")
        address = f"tls://127.0.0.1:{simulator.ports[0]}"
        daemon = self.start(SITE + section("line1", address))
        result = daemon.post(PRINTER + "/test").json
        self.assertEqual((result["ok"], simulator.labels()), (False, []))
        for words in "tls_fingerprint", fingerprint("own"):
            self.assertIn(words, result["advice"])
        daemon.reload(SITE + section("line1", address, tls_fingerprint=fingerprint("own")))
        self.assertTrue(daemon.post(PRINTER + "/test").json["ok"])

    def test_a_reload_takes_new_trust_and_keeps_the_connection_otherwise(self):
        simulator = self.simulator()
        server = self.python_server("good", simulator.ports[0])
        address = f"tls://127.0.0.1:{server.port}"
        config = SITE + section("line1", address, tls_ca="trusted.pem")
        daemon = self.start(config, {"trusted.pem": pem("own").read_text() + pem("ca").read_text()})
        for _ in range(2):
            self.assertEqual((states(print_job(daemon)), server.ended), (["verified"], 0))
            daemon.reload()
        shutil.copy(pem("own"), daemon.folder / "trusted.pem")
        daemon.reload()
        offline_reason(daemon, "line1", "wrong_certificate")
        daemon.reload(SITE + section("line1", address, tls_fingerprint=fingerprint("good")))
        self.assertEqual(states(print_job(daemon)), ["verified"])
        daemon.reload(SITE + section("line1", address, tls_fingerprint=fingerprint("own")))
        offline_reason(daemon, "line1", "wrong_certificate")


class Advice(TlsCase):
    def closed_port(self):
        """Bound, so that nothing else takes it, and not listening."""
        holder = self.enterContext(socket.socket())
        holder.bind(("127.0.0.1", 0))
        return holder.getsockname()[1]

    def test_each_wrong_port_has_its_advice_and_stops_no_other_printer(self):
        plain = self.simulator(printers=3)
        python = self.python_server("good", plain.ports[2])
        strict = self.python_server("good", plain.ports[2], verify_mode=ssl.CERT_REQUIRED)
        rows = [
            ("tcp", self.closed_port(), ["refused"], "tls://HOST:9143"),
            ("tls", self.closed_port(), ["tls_refused"], "has TLS on"),
            ("tcp", self.tls_simulator("good").ports[0], ["tls_expected"], "tls://"),
            ("tcp", python.port, ["hung_up", "tls_expected"], "tls://"),
            ("tls", strict.port, ["tls_failed"], "client certificate"),
            ("tls", plain.ports[1], ["no_tls"], "tcp://"),
        ]
        config = SITE + plain.section()
        for scheme, port, _, _ in rows:
            trust = {"tls_ca": pem("ca")} if scheme == "tls" else {}
            config += section(f"p{port}", f"{scheme}://127.0.0.1:{port}", **trust)
        daemon = self.start(config)
        self.assertEqual(print_job(daemon, quantity=5)["state"], "done")
        for _, port, causes, words in rows:
            with self.subTest(causes[0]):
                self.assertIn(words, offline_reason(daemon, f"p{port}", *causes)["message"])
                self.assertEqual(daemon.get(f"/v1/printers/p{port}")["state"], "offline")

    def test_a_demand_for_a_client_certificate_is_named_at_every_attempt(self):
        """The printer sends its alert and resets the connection, while the daemon still writes."""
        port = self.simulator().ports[0]
        for version in ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3:
            with self.subTest(version.name):
                strict = self.python_server(
                    "good", port, verify_mode=ssl.CERT_REQUIRED, maximum_version=version
                )
                address = f"tls://127.0.0.1:{strict.port}"
                daemon = self.start(SITE + section("line1", address, tls_ca=pem("ca")))
                causes = set()
                for attempts in range(2, 7):
                    until(lambda: strict.ended >= attempts)
                    for reason in daemon.get("/v1/printers/line1")["reasons"]:
                        # On a busy machine, an attempt may run out of time instead.
                        is_late = re.search("timed out|no answer", reason.get("detail") or "")
                        if reason["code"] == "offline" and not is_late:
                            causes.add(reason.get("cause"))
                self.assertEqual(causes, {"tls_failed"})
                daemon.stop()

    def test_a_printer_that_may_yet_refuse_gets_labels_only_after_it_has_answered(self):
        simulator = self.simulator()
        port = self.python_server("good", simulator.ports[0], verify_mode=ssl.CERT_OPTIONAL).port
        config = SITE + section("line1", f"tls://127.0.0.1:{port}", tls_ca=pem("ca"))
        daemon = self.start(config + "status = no\n")
        daemon.submit(id="first", printer="line1")
        self.assertIn("status = yes", offline_reason(daemon, "line1", "tls_failed")["detail"])
        self.assertEqual(states(daemon.get("/v1/jobs/first")), ["queued"])
        daemon.reload(config)
        self.assertEqual(states(daemon.get("/v1/jobs/first?wait=60")), ["verified"])
        self.assertEqual(len(simulator.labels()), 1)


class Settings(ConfigCase):
    def test_bad_settings_are_refused_with_their_line(self):
        tls = "address = tls://127.0.0.1\n"
        digits = fingerprint("own")
        rows = [
            (tls + "tls_ca = absent.pem", 3, "No such file"),
            (tls + "tls_ca = .", 3, "directory"),
            (tls + "tls_ca =", 3, "a PEM file"),
            (tls + f"tls_ca = {FILES}/ca.key", 3, "no PEM certificate"),
            (tls + "tls_ca = cut.pem", 3, "damaged"),
            (tls + "tls_ca = empty.pem", 3, "no PEM certificate"),
            (tls + f"tls_fingerprint = {digits[:40]}", 3, "64 hex digits"),
            (tls + f"tls_fingerprint = {digits}00", 3, "64 hex digits"),
            (tls + f"tls_fingerprint = {digits[:63]}g", 3, "64 hex digits"),
            (tls + "tls_fingerprint =", 3, "64 hex digits"),
            (tls + f"tls_fingerprint = {digits}\ntls_ca = {pem('ca')}", 1, "keep one"),
            (f"address = tcp://127.0.0.1\ntls_ca = {pem('ca')}", 1, "starts with tls://"),
            (f"address = /dev/usb/lp0\ntls_fingerprint = {digits}", 1, "starts with tls://"),
            ("address = tls://", 2, "tls://HOST:PORT"),
            ("address = ssl://127.0.0.1:9143", 2, "tls://HOST:PORT"),
            ("address = tls://192.000.002.010", 2, "octal"),
            (tls + "[printer b]\naddress = localhost:9143", 3, "address of printer a"),
        ]
        files = {"cut.pem": pem("ca").read_text()[:200], "empty.pem": ""}
        for text, line, words in rows:
            with self.subTest(text):
                self.assert_refused(self.check(f"[printer a]\n{text}\n", files), line, words)
