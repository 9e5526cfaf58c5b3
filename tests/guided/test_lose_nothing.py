"""Records, journals and the numbers of answers, across sittings."""

import json
import re
import sys
from pathlib import Path

import pytest

import poverka
from poverka import Journal, PoverkaError
from poverka.cli import main

DATA = {"kind": "periodic", "serial": "A-1", "date": "2026-03-02", "t": 20, "loads": [{"m": 2}, {"m": 3}]}
on_posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not rename a file that is open")


def run_file(record="r.json", **changes):
    data = {key: value for key, value in (DATA | changes).items() if value is not None}
    Path("data.json").write_text(json.dumps(data), "utf-8")
    return main(["run", "bench", "data.json", "--record", record])


def stored(name):
    return poverka.Record.from_json(Path(name).read_text("utf-8"))


def names(pattern):
    return sorted(path.as_posix() for path in Path().glob(pattern))


def passed_journal(name="j"):
    """It has every answer, and no record yet."""
    with Journal.create(name, poverka.load("bench.method").start(DATA)) as journal:
        journal.run.correct("loads[2].m", 4)


def begun(typing, options=""):
    typing(f"run bench --journal j {options}", "2", "A-1", "20,5", "/stop")


@pytest.mark.parametrize("other", [{"serial": "B-2"}, {"date": "2026-03-03"}, {"serial": None}])
def test_the_record_of_another_instrument_or_day_is_kept(folder, capsys, other):
    run_file()
    first = Path("r.json").read_bytes()
    assert run_file(**other) == 0
    assert (Path("r.replaced-1.json").read_bytes(), Path("r.json").read_bytes() != first) == (first, True)
    assert "r.replaced-1.json" in capsys.readouterr().err
    run_file(serial="C-3")
    assert names("r*") == ["r.json", "r.replaced-1.json", "r.replaced-2.json"]


def test_the_same_instrument_on_the_same_day_is_replaced(folder):
    run_file()
    assert run_file(loads=[{"m": 2}, {"m": 11}]) == 1
    assert (names("r*"), stored("r.json").verdict) == (["r.json"], "fail")


def test_without_a_serial_number_only_the_same_answers_are_the_same_instrument(folder):
    run_file(serial=None)
    run_file(serial=None)
    assert names("r*") == ["r.json"]
    run_file(serial=None, t=20.5)
    assert names("r*") == ["r.json", "r.replaced-1.json"]


@pytest.mark.parametrize("content", [b"my notes", b'{"verdict": 1}', b"[1]", b"\xff\xfe\xfd"])
def test_a_file_that_is_no_record_is_kept(folder, content):
    Path("r.json").write_bytes(content)
    assert run_file() == 0
    assert Path("r.replaced-1.json").read_bytes() == content


def test_a_batch_keeps_what_it_replaces_and_does_not_read_that_as_data(folder, capsys):
    Path("in").mkdir()
    for serial in ("A-1", "B-2", "B-2"):
        Path("in/a.json").write_text(json.dumps(DATA | {"serial": serial}), "utf-8")
        assert main(["run", "bench", "in", "--record", "in"]) == 0
    assert names("in/*") == ["in/a.json", "in/a.json.record.json", "in/a.json.replaced-1.record.json"]
    assert stored("in/a.json.replaced-1.record.json").values["serial"].value == "A-1"
    assert "replaced-1" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_no_command_replaces_a_journal(folder, capsys, encoding):
    run_file()
    passed_journal("j.html")
    passed_journal("other")
    content = Path("j.html").read_text("utf-8").encode(encoding)
    Path("j.html").write_bytes(content)
    for command in (
        "run bench data.json --record j.html",
        "resume other --record j.html",
        "report r.json -o j.html",
        "show bench -o j.html",
    ):
        assert (main(command.split()), "never replaced" in capsys.readouterr().err) == (2, True), command
    assert Path("j.html").read_bytes() == content


def test_a_pass_does_not_outlive_a_correction_and_a_stop(typing):
    passed_journal()
    assert main(["resume", "j", "--no-prompt", "--record", "r.json"]) == 0
    done = typing("resume j", "/correct loads[2].m", "11", "misread", "/stop")
    assert (done.code, names("*.json"), "r.json.outdated" in done.err) == (4, [], True)
    assert main(["report", "r.json.outdated", "-o", "p.html"]) == 2
    assert main(["resume", "j", "--no-prompt"]) == 1
    assert stored("r.json").verdict == "fail"


def test_documents_go_with_their_record_unless_somebody_has_changed_them(typing):
    passed_journal()
    typing("resume j", "1 html")
    typing("resume j", "1 html")
    assert names("j.*") == ["j.protocol-2.html", "j.protocol.html", "j.record.json"]
    Path("j.protocol.html").write_text("my own", "utf-8")
    done = typing("resume j", "/correct loads[2].m", "11", "misread", "/stop")
    assert names("j.*") == ["j.protocol-2.html.outdated", "j.protocol.html", "j.record.json.outdated"]
    assert "j.protocol-2.html no longer holds" in done.err


def test_a_record_goes_before_the_change_that_an_application_makes(folder):
    passed_journal()
    main(["resume", "j", "--no-prompt", "--record", "r.json"])
    main(["resume", "j", "--no-prompt", "--record", "copy.json"])
    with Journal.open("j") as journal:
        assert names("*.json") == ["copy.json", "r.json"]
        journal.run.correct("loads[2].m", 11)
        assert names("*.json") == []


def test_a_record_that_the_journal_does_not_know_is_found_by_its_answers(typing):
    passed_journal()
    with Journal.open("j") as journal:
        Path("j.record.json").write_text(journal.run.record().to_json(), "utf-8")
    typing("resume j", "/stop")
    assert names("j.*") == ["j.record.json"]
    typing("resume j", "/correct loads[2].m", "11", "misread", "/stop")
    assert names("j.*") == ["j.record.json.outdated"]


def test_another_record_in_its_place_is_left_alone(typing):
    passed_journal()
    main(["resume", "j", "--no-prompt", "--record", "r.json"])
    run_file(serial="B-2")
    typing("resume j", "/correct loads[2].m", "11", "misread", "/stop")
    assert stored("r.json").values["serial"].value == "B-2"


def test_a_record_that_cannot_be_set_aside_stops_the_change(folder, monkeypatch):
    def held(path, missing_ok=False):
        if path.name == "r.json":
            raise PermissionError
        unlink(path, missing_ok)

    passed_journal()
    main(["resume", "j", "--no-prompt", "--record", "r.json"])
    unlink = Path.unlink
    monkeypatch.setattr(Path, "unlink", held)
    with Journal.open("j") as journal:
        with pytest.raises(PoverkaError, match="cannot be set aside"):
            journal.run.correct("loads[2].m", 11)
        assert (journal.run.record().verdict, names("r*")) == ("pass", ["r.json"])


def test_the_journal_remembers_where_its_record_goes_from_any_folder(typing, folder, monkeypatch):
    Path("out").mkdir()
    begun(typing, "--record out/r.json")
    with Journal.open("j") as journal:
        for answer in (2, 3, False):
            journal.run.answer(answer)
    monkeypatch.chdir("out")
    assert main(["resume", "../j", "--no-prompt"]) == 0
    assert (stored("r.json").verdict, names("*"), names("../*.json")) == ("pass", ["r.json"], [])


def test_answers_keep_their_numbers(typing):
    def numbers(done):
        return {label: int(number) for number, label in re.findall(r"^ +(\d+) (\w+)", done.shown, re.M)}

    first = typing("run bench --journal j", "2", "", "20,5", "/correct 1", "1", "slip", "/list", "/stop")
    assert numbers(first) == {"Kind": 1, "Serial": 2, "Temperature": 3, "Date": 4}
    assert numbers(typing("resume j", "/list", "2", "/stop")) == {"Kind": 1, "Temperature": 3, "Date": 4, "Mass": 5}
    typing("resume j", "/correct 3", "20,7", "slip", "/stop")
    with Journal.open("j") as journal:
        assert journal.run.record().corrections[-1].address == "t"


def test_resume_says_that_the_methodology_has_changed(typing, folder, monkeypatch):
    begun(typing)
    assert "has changed" not in typing("resume j", "/stop").err
    file = folder / "bench.method"
    file.write_text(file.read_text("utf-8").replace("10 g", "1 g"), "utf-8")
    Path("away").mkdir()
    monkeypatch.chdir("away")
    done = typing("resume ../j", "5", "/stop")
    assert ("has changed since this run began (bench.method)" in done.err, "FAIL" in done.shown) == (True, False)


@on_posix
@pytest.mark.parametrize(("name", "goes_on_in"), [("renamed", "renamed"), ("away/j", "j")])
def test_a_renamed_journal_keeps_its_one_writer(folder, name, goes_on_in):
    Path("away").mkdir()
    with Journal.create("j", poverka.load("bench.method").start()) as journal:
        Path("j").rename(name)
        for answer in ("periodic", "A-1"):
            with pytest.raises(PoverkaError, match="another run"):
                Journal.open(name)
            journal.run.answer(answer)
        assert (journal.path.resolve(), Path("j").exists()) == ((folder / goes_on_in).resolve(), goes_on_in == "j")
    with Journal.open(goes_on_in) as again:
        assert again.run.prompt.address == "t"


@on_posix
def test_another_file_under_the_name_of_an_open_journal_is_not_written_to(folder):
    with Journal.create("j", poverka.load("bench.method").start()) as journal:
        Path("new").write_bytes(bytes(Path("j").stat().st_size))
        Path("new").replace("j")
        with pytest.raises(PoverkaError, match="another program"):
            journal.run.answer("periodic")
    assert not Path("j").read_bytes().strip(b"\0")
