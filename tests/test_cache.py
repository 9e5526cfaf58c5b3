"""The cache only saves time: whatever happens to it, a run gives the same result."""

import json
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import pytest

import poverka
from poverka.cli import main
from poverka.plan.storage import parse_plan
from support import EXAMPLES, example_data
from support import poverka as command

RULE = "methodology rule\nuse limit\ninput x [g]\nrequire r: x <= limit.most\n"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("POVERKA_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def verdict(folder, limit, rule=RULE):
    (folder / "rule.method").write_text(rule, "utf-8")
    (folder / "limit.method").write_text(f"library limit\nconstant most = {limit} g\n", "utf-8")
    return poverka.load(folder / "rule.method").run({"x": 5}).verdict


def test_a_change_of_the_file_or_of_its_library_is_seen(tmp_path, cache):
    assert [verdict(tmp_path, limit) for limit in (6, 4, 6)] == ["pass", "fail", "pass"]
    assert verdict(tmp_path, 6, RULE.replace("<=", ">=")) == "fail"


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content.replace(b"0.004", b"0.009"),
        lambda content: pickle.dumps(print),
    ],
    ids=["empty", "torn", "another limit", "pickle"],
)
def test_a_damaged_entry_is_computed_again(tmp_path, cache, damage):
    assert verdict(tmp_path, 4) == "fail"
    (entry,) = (path for path in cache.iterdir() if b"0.004" in path.read_bytes() and b"Plan" in path.read_bytes())
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert verdict(tmp_path, 4) == "fail"
    assert b"0.004" in entry.read_bytes() and len(entry.read_bytes()) > len(whole) * 0.9


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, cache):
    cache.write_bytes(b"a file where the folder would be")
    assert verdict(tmp_path, 4) == "fail"


def test_processes_fill_one_cache_at_once_and_the_next_start_needs_no_parser(cache):
    words = ("run", "mp-51-223-2025", EXAMPLES / "mp-51-223-2025" / "passing.toml", "--json")
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda _: command(*words), range(3)))
    assert [json.loads(run.stdout)["verdict"] for run in runs] == ["pass"] * 3
    assert {path.suffix for path in cache.iterdir()} == {".poverka-cache"}
    code = "import sys, poverka; poverka.load('mp-51-223-2025'); print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "poverka" in imported and not {"lark", "pint", "numpy", "pydantic"} & set(imported)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))])
def test_a_loaded_methodology_is_shared_by_threads_and_processes(pool):
    method = poverka.load("r111-verification")
    data = [example_data("r111-verification", name) for name in ("passing", "failing", "real-f1-set")] * 6
    with pool(2) as workers:
        records = list(workers.map(method.run, data))
        with pytest.raises(poverka.DataError, match="class"):
            workers.submit(method.run, {"class": "Z9"}).result()
    assert [record.verdict for record in records] == ["pass", "fail", "pass"] * 6
    assert [replace(r, created="") for r in records] == [replace(method.run(each), created="") for each in data]


def test_a_cached_plan_can_call_nothing():
    with pytest.raises(pickle.UnpicklingError, match="has no place here"):
        parse_plan(pickle.dumps(print))


def test_list_gives_the_titles_that_the_parser_gives(capsys):
    assert main(["list", "--lang", "ru"]) == 0
    listed = " ".join(capsys.readouterr().out.split())
    for method in map(poverka.load, poverka.methodologies()):
        assert f"{method.id} {method.outline.title.ru}. {method.outline.document.ru}" in listed


def test_a_record_is_read_as_strictly_by_the_cached_schema(tmp_path, cache):
    record = poverka.load("mp-51-223-2025").run(EXAMPLES / "mp-51-223-2025" / "passing.toml")
    (tmp_path / "sound.json").write_text(record.to_json(), "utf-8")
    (tmp_path / "damaged.json").write_text(record.to_json().replace('"passed": true', '"passed": "true"'), "utf-8")
    code = "import sys, poverka; print(poverka.recompute(sys.argv[1]), 'pydantic' in sys.modules)"
    runs = [
        subprocess.run([sys.executable, "-c", code, tmp_path / name], capture_output=True, text=True, check=False)
        for name in ("sound.json", "sound.json", "damaged.json")
    ]
    assert [run.stdout.split() for run in runs] == [["[]", "True"], ["[]", "False"], []]
    assert "the record is damaged: checks[1].passed" in runs[2].stderr
