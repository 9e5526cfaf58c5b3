"""Several data files, or a folder."""

import io
import json
import re
import shutil
import sys

import pytest

import poverka
from poverka import Record
from poverka.batch import judging, pool
from poverka.cli import main
from support import EXAMPLES, ROOT

PYCNOMETER = "mp-51-223-2025"
PASSING = (EXAMPLES / PYCNOMETER / "passing.toml").read_text("utf-8")
TEXTS = {
    "pass": PASSING,
    "fail": (EXAMPLES / PYCNOMETER / "failing.toml").read_text("utf-8"),
    "void": re.sub("soak = .*", 'soak = "1 h"', PASSING),
    "incomplete": re.sub("(?m)^m_empty = .*", "", PASSING),
    "bad": "m_emtpy = 1",
}


def folder_of(path, *kinds):
    path.mkdir(exist_ok=True)
    for kind in kinds:
        (path / f"{kind}.toml").write_text(TEXTS[kind], "utf-8")
    return path


def run(*arguments):
    return main(["run", PYCNOMETER, *map(str, arguments)])


@pytest.mark.parametrize(("kinds", "code"), list(zip(range(1, 6), (0, 1, 4, 3, 2), strict=True)))
def test_the_exit_code_is_the_gravest(tmp_path, kinds, code):
    assert run(folder_of(tmp_path, *("pass", "fail", "incomplete", "void", "bad")[:kinds])) == code


def test_the_table_has_each_file_with_its_reasons_and_a_bad_one_stops_nothing(tmp_path, capsys):
    folder_of(tmp_path, *TEXTS)
    assert run(tmp_path / "absent.toml", tmp_path, tmp_path / "pass.toml") == 2
    out = capsys.readouterr().out
    assert re.findall(r"^(\w+)\.toml .* ([A-Z]+)$", out, re.MULTILINE) == [
        *(("absent", "ERROR"), ("bad", "ERROR"), ("fail", "FAIL")),
        *(("incomplete", "INCOMPLETE"), ("pass", "PASS"), ("void", "VOID")),
    ]
    assert [words for words in ("no such file", "did you mean 'm_empty'", "§4.2") if words not in out] == []
    assert out.split("\n")[-2].split("   ") == ["Files: 6", "PASS 1", "FAIL 1", "VOID 1", "INCOMPLETE 1", "ERROR 2"]


def test_json_and_saved_records(tmp_path, capsys):
    folder_of(tmp_path, "bad", "fail", "pass")
    for _ in range(2):
        assert run(tmp_path, "--json", "--record", tmp_path) == 2
        printed = json.loads(capsys.readouterr().out)
        assert [each["verdict"] for each in printed] == [None, "fail", "pass"]
    assert "m_emtpy" in printed[0]["errors"][0]
    assert printed[2].pop("file") == str(tmp_path / "pass.toml")
    assert Record.from_json(json.dumps(printed[2])) == Record.from_json(
        (tmp_path / "pass.toml.record.json").read_text("utf-8")
    )
    assert len(list(tmp_path.glob("*.record.json"))) == 2


def test_a_folder_gives_only_its_data_files_and_the_lab_file_serves_each(tmp_path, capsys):
    folder_of(tmp_path, "pass")
    (tmp_path / "other.toml").write_text('balance = "balance-2"\n' + PASSING, "utf-8")
    (tmp_path / "inner.toml").mkdir()
    for name in ("lab.toml", "~$open.xlsx", ".hidden.toml", "notes.txt"):
        shutil.copy(EXAMPLES / "lab.toml", tmp_path / name)
    assert run(tmp_path, "--lab", tmp_path / "lab.toml", "--json") == 3
    printed = capsys.readouterr()
    assert [each["verdict"] for each in json.loads(printed.out)] == ["void", "pass"]
    assert printed.err.endswith(f"): {tmp_path / 'inner.toml'}, {tmp_path / 'notes.txt'}\n")


def test_a_folder_gives_its_workbooks_of_every_format(capsys):
    run(ROOT / "tests" / "data" / "workbooks", "--json")
    files = [each["file"] for each in json.loads(capsys.readouterr().out)]
    assert {file.rpartition(".")[2] for file in files} == {"ods", "xls", "xlsx"}


def test_what_would_lose_a_record_or_judge_nothing_is_refused_first(tmp_path, capsys):
    one, other = folder_of(tmp_path / "one", "pass"), folder_of(tmp_path / "other", "pass")
    calls = {
        "the same name": (one, other, "--record", tmp_path / "records"),
        "in a folder": (one, "--record", tmp_path / "record.json"),
        "no data files": (tmp_path,),
    }
    for told, arguments in calls.items():
        assert run(*arguments) == 2
        assert told in capsys.readouterr().err
    assert sorted(tmp_path.iterdir()) == [one, other]


def test_a_terminal_gets_a_progress_bar(tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stdout", Terminal())
    assert run(folder_of(tmp_path, "pass", "fail")) == 1
    assert "2/2" in sys.stdout.getvalue()


def test_spawned_processes_give_the_same_outcomes_in_order(tmp_path, monkeypatch):
    files = sorted(folder_of(tmp_path, *TEXTS).iterdir()) * 42
    job = judging.Batch(poverka.load(PYCNOMETER), "ru")
    expected = [job.judge(file) for file in files[:5]] * 42
    monkeypatch.setattr(pool, "_cores", lambda: 2)
    monkeypatch.setattr(judging.Batch.judge, "__code__", (lambda self, file: 1 / 0).__code__)
    assert list(job.outcomes(files)) == expected
