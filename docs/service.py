"""A verification in the browser, on loopback: python service.py METHOD FOLDER [PORT]"""

import re
import sys
import uuid
from html import escape
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qsl

import poverka

FIRST_PAGE = ("serial", "instrument_name", "owner", "verifier")


def field(name, label, options=None):
    choices = "".join(f'<option value="{escape(key)}">{escape(text)}' for key, text in (options or {}).items())
    control = f'<select name="{name}"><option>{choices}</select>' if options else f'<input name="{name}">'
    return f"<p><label>{escape(label)} {control}</label>"


def first_form(schema):
    """Whose instrument it is, and the choices that every run needs. The run asks for the rest."""
    return "".join(
        field(name, each["title"], each.get("x-options"))
        for name, each in schema["properties"].items()
        if name in FIRST_PAGE or ("enum" in each and each["x-needed"] == "always")
    )


def next_step(run):
    """What the run is waiting for, as a key and a page. An answer to any other key is from a stale page."""
    for doubt in run.doubts:
        page = f"<p>Doubt: {escape(doubt.message.en)}" + field("reason", "It is right, because")
        return doubt.key, page + field("value", f"Or correct {doubt.address} to")
    if run.problem:
        return "problem", f"<p>{escape(run.problem.message.en)}"
    if prompt := run.prompt:
        words = [*prompt.instructions, *(each.label + f" {each.number or ''}" for each in prompt.position)]
        options = {each.value: each.label.en if each.label else each.value for each in prompt.options}
        options = {"yes": "yes", "no": "no"} if prompt.type == "yes/no" else options
        label = prompt.label.en + (f", {prompt.seconds:g} s: is it over?" if prompt.seconds else f" {prompt.unit}")
        page = "".join(f"<p>{escape(each.en)}" for each in words) + field("value", label, options)
        return f"{prompt.address} {run.last_address}", page
    return "end", f'<p>Verdict: {run.record().verdict}. <a href="protocol.pdf">Protocol</a>'


def act(run, sent):
    if sent.get("step") != next_step(run)[0]:
        return
    if "back" in sent:
        run.back("taken back in the browser")
    elif run.doubts and "value" in sent:
        run.correct(run.doubts[0].address, sent["value"], "a doubt was raised")
    elif run.doubts:
        run.confirm(run.doubts[0], sent.get("reason", ""))
    elif "value" in sent:
        run.answer(sent["value"])
    else:
        run.skip()


class Service(BaseHTTPRequestHandler):
    """It keeps nothing in memory: each request opens the run's journal."""

    def do_GET(self, sent=None):
        method, folder = self.server.method, self.server.folder
        match = re.fullmatch(r"/([0-9a-f]{32})/(protocol\.pdf)?", self.path)
        try:
            if self.path == "/" and sent is None:
                self.page(first_form(method.schema()))
            elif self.path == "/":
                name = uuid.uuid4().hex
                poverka.Journal.create(folder / name, method.start(sent)).close()
                self.reply(303, b"", Location=f"/{name}/")
            elif match and (folder / match[1]).exists():
                with poverka.Journal.open(folder / match[1]) as journal:
                    self.lead(journal.run, sent, wants_pdf=match[2])
            else:
                self.send_error(404)
        except poverka.PoverkaError as error:
            self.reply(422, error.message.en.encode(), "text/plain; charset=utf-8")

    def do_POST(self):
        self.do_GET(dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode())))

    def lead(self, run, sent, wants_pdf):
        if sent is not None:
            act(run, sent)
            self.reply(303, b"", Location=self.path)
        elif not wants_pdf:
            key, page = next_step(run)
            hidden = f'<input type="hidden" name="step" value="{escape(key)}">'
            self.page(page + hidden, '<button name="back" value="1">Back</button>')
        elif run.prompt:
            self.send_error(409, "The run is not finished")
        else:
            self.reply(200, poverka.render(run.record(), "protocol", "pdf", "en"), "application/pdf")

    def page(self, fields, buttons=""):
        title = escape(self.server.method.outline.title.en)
        form = f'<form method="post">{fields}<p><button>Next</button> {buttons}</form>'
        self.reply(200, f"<!doctype html><title>{title}</title><h1>{title}</h1>{form}".encode())

    def reply(self, status, body, kind="text/html; charset=utf-8", **headers):
        self.send_response(status)
        for name, value in {"Content-Type": kind, "Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


if __name__ == "__main__":
    server = HTTPServer(("127.0.0.1", int(sys.argv[3]) if sys.argv[3:] else 0), Service)
    server.method, server.folder = poverka.load(sys.argv[1]), Path(sys.argv[2])
    server.folder.mkdir(exist_ok=True)
    print(f"http://127.0.0.1:{server.server_port}/", flush=True)
    server.serve_forever()
