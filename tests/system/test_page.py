"""The operator page in headless Chromium, against the daemon and the simulator."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys

from harness import GTIN, Case, until
from test_service import TOKENS, WITH_TOKENS, bearer

QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
QUIET += (
    " --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1100,1500"
)


class Page(Case):
    def open(self, daemon):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for argument in QUIET.split() + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(argument)
        options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        self.browser = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options
        )
        self.addCleanup(self.browser.quit)
        self.browser.get(f"http://127.0.0.1:{daemon.port}/")

    def find(self, selector):
        def shown():
            script = (
                "return [...document.querySelectorAll(arguments[0])].find(e => e.checkVisibility())"
            )
            return self.browser.execute_script(script, selector)

        return until(shown)

    def await_text(self, selector, text):
        script = "return document.querySelector(arguments[0])?.innerText ?? ''"
        until(lambda: text in self.browser.execute_script(script, selector))

    def test_print_meet_a_hold_release_it_and_find_the_label(self):
        simulator = self.simulator()
        daemon = self.start(WITH_TOKENS + simulator.section(), {"tokens": TOKENS})
        daemon.headers = bearer("a-secret")
        self.open(daemon)
        self.find("#sign-in input").send_keys("a-secret", Keys.ENTER)
        self.await_text("#cards", "Ready")

        lot, description = "<b>&lt;", "<img src=x id=injected> Beef"
        self.find("#job [name=gtin]").send_keys(GTIN[:-1])
        self.await_text("#job label:has([name=gtin])", "check digit")
        self.find("#job [name=gtin]").send_keys(GTIN[-1])
        self.find("#job [name=lot]").send_keys(lot)
        self.find("#job [name=date]").send_keys("2027-03-04")
        self.find("[name='text.description']").send_keys(description)
        until(lambda: self.find("#picture").get_property("naturalWidth") == 812)

        simulator.do("next drop")
        webdriver.ActionChains(self.browser).double_click(self.find("#print-button")).perform()
        self.await_text("#cards", "It is not known whether a label came out")
        until(lambda: self.find(".card img").get_property("naturalWidth") == 812)
        self.find("#scan input").send_keys(simulator.labels()[0]["epc"], Keys.ENTER)
        self.await_text("#meaning", lot)
        self.await_text("#found", "unknown")
        self.look()
        self.find("[data-key$='Print a new one']").send_keys(Keys.ENTER)
        self.await_text("#job-result", "done")
        self.assertEqual((len(daemon.get("/v1/jobs")["jobs"]), len(simulator.labels())), (1, 2))
        self.assertTrue(simulator.text(1).replace(" | ", " ").startswith(description))

        self.find("#recall [name=lot]").send_keys(lot, Keys.ENTER)
        self.await_text("#found-count", "2 labels")
        self.await_text("#cards", lot)
        self.assertEqual(self.browser.find_elements("css selector", "b, #injected"), [])
        daemon.stop()
        self.await_text("#lost", "No contact with the daemon")

    def look(self):
        if os.environ.get("SMARTLABEL_SCREENSHOT"):
            self.browser.execute_script("scrollTo(0, 0)")
            self.browser.set_window_size(1100, 1900)
            self.browser.save_screenshot(os.environ["SMARTLABEL_SCREENSHOT"])
