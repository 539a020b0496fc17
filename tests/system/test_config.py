"""Config and token files are read as their writer meant them, or refused with file and line."""

import itertools
import os
import socket

from harness import BUILD, SITE, Case

WITH_TOKENS = SITE + "[http]\ntoken_file = tokens\n"


class ConfigCase(Case):
    def check(self, config, files=None):
        return self.prepare(config, files).run("--check-config")

    def assert_refused(self, result, line, words, file="smartlabeld.conf"):
        self.assertEqual(result.returncode, 1)
        said = [text for text in result.stderr.splitlines() if f"/{file}:{line}: " in text]
        self.assertIn(words, "\n".join(said), result.stderr)

    def assert_good(self, result):
        self.assertEqual(result.returncode, 0, result.stderr)


class Lines(ConfigCase):
    def test_a_header_has_its_line_to_itself(self):
        headers = ["[site] node = 3", "[site]node=3", "[http] token_file = x", "[site][http]"]
        headers += ["[site]]", "[site] // ours", "[site] x ; ours", "[printer a] address = /a"]
        rows = [(header, "only a comment may follow") for header in headers]
        rows += [("[site", "no ]"), ("[printer a", "no ]"), ("[site node = 3]", "no section")]
        for header, words in rows:
            with self.subTest(header):
                self.assert_refused(self.check(f"# ours\n{header}\n"), 2, words)

    def test_a_value_that_would_be_misread(self):
        rows = [
            ("site", "state_dir = /a node = 3", "another setting"),
            ("site", "state_dir=/a\tNode=3", "another setting"),
            ("site", "state_dir=/a;node=3", "another setting"),
            ("site", "state_dir: /a, node: 3", "another setting"),
            ("site", 'state_dir = "/a" font = "/b"', "another setting"),
            ("site", "node = 3 retain_days = 5", "another setting"),
            ("http", "hosts = a token_file = x", "another setting"),
            ("printer a", "address = /dev/usb/lp0 dpi = 300", "another setting"),
            ("site", "state_dir = /a noed = 3", "second ="),
            ("site", "state_dir = /anode = 3", "second ="),
            ("site", "state_dir == /a", "second ="),
            ("site", "state_dir = /a [HTTP]", "a section"),
            ("site", "state_dir = /a[printer b]", "a section"),
            ("site", "state_dir = /a \\", "next line"),
            ("site", "state_dir = '/a'", "quotes"),
            ("site", "state_dir = \u201c/a\u201d", "quotes"),
            ("site", 'state_dir = "/a', "quotes"),
            ("site", 'state_dir = /a"', "quotes"),
            ("site", 'state_dir = "/a" b', "quotes"),
            ("site", 'state_dir = "/line #2"', "quotes"),
            ("http", 'hosts = "a", "b"', "quotes"),
            ("site", "state_dir = /a;", "comment"),
            ("site", "state_dir = /a# ours", "comment"),
            ("site", "state_dir =#none", "comment"),
            ("site", "state_dir = /a // ours", "comment"),
            ("site", "state_dir = /a\u00a0#ours", "invisible"),
            ("site", "state_dir = /a\u200b/b", "invisible"),
            ("site", "state_dir = ~/a", "not expanded"),
            ("site", 'state_dir = "$HOME/a"', "not expanded"),
            ("site", "# ours\u2028node = 3", "line end"),
            ("site", "# ours\fnode = 3", "line end"),
            ("site", "state_dir = /" + "a" * 9000, "longer than"),
            ("http", "hosts = a.example:8198", "no scheme, port"),
            ("http", "hosts = a, https://b", "no scheme, port"),
            ("http", "hosts = *.example", "no scheme, port"),
            ("printer a", "address = tcp://192.000.002.010:9100", "octal"),
        ]
        for section, line, words in rows:
            with self.subTest(line[:40]):
                self.assert_refused(self.check(f"[{section}]\n{line}\n"), 2, words)

    def test_every_line_that_goes_on_from_another_is_reported(self):
        result = self.check("[site]\ncompany_prefixes = 0614141,\n  9521141,\n  9521142\n")
        for line in 3, 4:
            self.assert_refused(result, line, "name = value")

    def test_a_password_on_the_wrong_line_is_not_shown(self):
        for start in "[printer a]", "[printer a]\ndpi = 300":
            result = self.check(f"{start} access_password = 1234ABCD\n")
            self.assertEqual(result.returncode, 1)
            self.assertNotIn("1234ABCD", result.stderr)

    def test_comments_and_line_ends(self):
        for header in "[site] ; node = 4", "[site]# ours", " [ Site ]\t", "[site]\u00a0# [a]":
            for end in "\n", "\r\n", "\r":
                with self.subTest(header=header, end=end):
                    lines = ["# C:\\", "\f", header, "  node: 3 # retain_days = x", "[http]"]
                    daemon = self.start(end.join(lines + ["hosts = a_b.example 2001:db8::1"]))
                    self.assertIn(" node=3 ", daemon.log())

    def test_odd_paths_are_taken_as_written(self):
        names = ["my labels", "a=b", "node=3", "a#b", "a;b", "o'brien", "a [old]", "a~$", "é, ü"]
        rows = [(name, name) for name in names] + [("./~a", "~a")]
        rows += [(f'"{name}" ; ours', name) for name in ("a node = 3", "[site]", "'a'", "a;")]
        for value, name in rows:
            with self.subTest(value):
                config = f"[http]\ntoken_file = {value}\n"
                self.assert_good(self.check(config, {name: "line print secret"}))


class Tokens(ConfigCase):
    def test_line_ends(self):
        lines = ["# name role token", "a read one # ours", "", "b print t#w;o ;ours", "c admin #3="]
        for end in "\n", "\r\n", "\r":
            daemon = self.start(WITH_TOKENS, {"tokens": end.join(lines)})
            for secret in "one", "t#w;o", "#3=":
                daemon.headers = {"Authorization": "Bearer " + secret}
                daemon.get("/v1/jobs")
            result = self.check(WITH_TOKENS, {"tokens": end.join(lines + ["d"])})
            self.assert_refused(result, 6, "three words", "tokens")

    def test_a_line_that_would_be_misread(self):
        rows = [
            ("b print hush c admin hush2", "three words"),
            ("b print ;", "comment"),
            ('b print "hush"', "quotes"),
            ("b print 'hush'", "quotes"),
            ("b print hush\u00a0#ours", "invisible"),
            ("b print hu\x1bsh", "invisible"),
            ("# ours\u2028b print hush", "line end"),
        ]
        for line, words in rows:
            with self.subTest(line):
                result = self.check(WITH_TOKENS, {"tokens": f"a read one\n{line}\n"})
                self.assert_refused(result, 2, words, "tokens")
                self.assertNotIn("hush", result.stderr)


class SharedAddress(ConfigCase):
    def check_pair(self, one, other):
        return self.check(f"[printer a]\naddress = {one}\n[printer b]\naddress = {other}\n")

    def assert_groups(self, groups):
        """The spellings within a group are one address, and no two groups are."""
        for first, *others in groups:
            for other in others:
                for pair in (first, other), (other, first):
                    with self.subTest(pair):
                        self.assert_refused(self.check_pair(*pair), 3, "address of printer a")
        for one, other in itertools.combinations([group[-1] for group in groups], 2):
            with self.subTest((one, other)):
                self.assert_good(self.check_pair(one, other))

    def test_hosts_and_ports(self):
        rows = [
            "127.0.0.1:9100 tcp://127.0.0.1:9100 TCP://127.0.0.1 127.0.0.1:09100 localhost"
            " LocalHost. a.localhost 127.1 2130706433 0x7f.0.0.1 127.000.000.001 0.0.0.0"
            " [::ffff:127.0.0.1] [::FFFF:7f00:1]:9100 [127.0.0.1]",
            "[::1] localhost [::] [::1%1] [0:0:0:0:0:0:0:0001]:9100",
            "127.0.0.1:80 127.0.0.1:00080",
            "127.0.0.2",
            "zebra.invalid Zebra.INVALID tcp://zebra.invalid.:9100",
            "zebra2.invalid",
            "[2001:db8::a] [2001:0DB8:0:0::A] [2001:db8::0.0.0.10]",
            f"[fe80::1%lo] [FE80:0::1%{socket.if_nametoindex('lo')}]",
            "[fe80::1%other0]",
        ]
        self.assert_groups([row.split() for row in rows])

    def test_devices_whether_plugged_in_or_not(self):
        folder = self.folder()
        (folder / "usb" / "deep").mkdir(parents=True)
        terminal, far = os.openpty()
        self.addCleanup(os.close, terminal)
        self.addCleanup(os.close, far)
        links = {
            "zebra": "usb/lp0",
            "chain": folder / "zebra",
            "jump": "usb/deep",
            "loop": "loop",
            "serial": os.ttyname(far),
        }
        for name, target in links.items():
            (folder / name).symlink_to(target)
        rows = [
            "usb/lp0 usb//lp0 ./usb/./lp0 usb/deep/../lp0 zebra chain jump/../lp0",
            "lp0 usb/../lp0 absent/../lp0",
            "usb/LP0",
            "loop ./loop",
        ]
        groups = [[f"{folder}/{path}" for path in row.split()] for row in rows]
        self.assert_groups(groups + [[os.ttyname(far), f"/..{folder}/serial"], ["zebra.invalid"]])


class Installed(ConfigCase):
    def test_a_run_by_hand_would_use_the_services_store(self):
        text = (BUILD / "default.conf").read_text()
        live = [line for line in text.splitlines() if line and line[0] != "#"]
        self.assertEqual(live, ["[site]", "state_dir = /var/lib/smartlabeld", "[http]"])
        self.assert_good(self.check(text))
