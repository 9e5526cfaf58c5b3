"""docs/service.py, used as a browser would use it."""

import html
import io
import re
import subprocess
import sys
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import ProxyHandler, build_opener

import pypdf
import pytest

import poverka
from support import ROOT, example_data


class Browser:
    def __init__(self, folder):
        self._folder, self._opener, self.path = folder, build_opener(ProxyHandler({})), "/"
        self.start()

    def start(self):
        command = [sys.executable, ROOT / "docs" / "service.py", "mp-51-223-2025", self._folder]
        self._process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self._site = self._process.stdout.readline().strip().rstrip("/")

    def kill(self):
        self._process.kill()
        self._process.communicate()

    def get(self, name=""):
        with self._opener.open(self._site + self.path + name, timeout=120) as response:
            return response.read()

    def send(self, **fields):
        with self._opener.open(self._site + self.path, urlencode(fields).encode(), timeout=120) as response:
            self.path = urlsplit(response.url).path

    @property
    def step(self):
        return html.unescape(re.search(r'name="step" value="(.*?)"', self.get().decode())[1])


@pytest.fixture
def browser(tmp_path):
    browser = Browser(tmp_path)
    yield browser
    browser.kill()


def test_a_run_goes_on_across_a_restart_and_ends_in_its_protocol(browser, tmp_path):
    data = example_data("mp-51-223-2025", "passing")
    expected = poverka.load("mp-51-223-2025").run(data)
    answers = {each.address: {True: "yes", False: "no"}.get(each.entered, each.entered) for each in expected.inputs}
    assert '<option value="ПН-100">' in browser.get().decode()
    browser.send(serial="<b>77</b>", kind=data["kind"], model=data["model"])

    while (step := browser.step) != "end":
        address = step.split(" ")[0]
        if address == "m_empty":
            browser.kill()
            browser.start()
            assert browser.step == step
            for request, status in (
                (lambda: browser.get("protocol.pdf"), 409),
                (lambda: browser.send(step=step, value="5 cm"), 422),
            ):
                with pytest.raises(HTTPError) as refused:
                    request()
                refused.value.close()
                assert refused.value.code == status
        given = answers.get(address, answers.get(address.partition("[")[0]))
        given = given or ("yes" if "#" in address or not address else "no" if address == "fillings" else "")
        browser.send(step=step, value=given)
        if address == "m_empty":
            # A second click on the same page must not answer the next prompt.
            browser.send(step=step, value=given)

    text = "".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(browser.get("protocol.pdf"))).pages)
    assert "<b>77</b>" in text
    with poverka.Journal.open(tmp_path / browser.path.strip("/")) as journal:
        record = journal.run.record()
    assert (record.verdict, record.values["V_mean"]) == ("pass", expected.values["V_mean"])
