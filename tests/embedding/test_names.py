"""Schemas, forms, batches and types: what the command line does, from Python."""

import inspect
import json
import typing

import jsonschema
import pytest

import poverka
import poverka.types
from poverka.batch import pool
from poverka.data.trees import read_tree
from poverka.record.outline import BaseStep
from support import EXAMPLES, ROOT, example_data, method_of

SCALE = """
input kind choice "Kind" / "Вид"
  - primary "primary" / "первичная"
  - periodic "periodic" / "периодическая"
operation weighing §2 "Weighing" / "Взвешивание"
  input t [°C] within 0 °C to 50 °C, default 20 °C "Air" / "Воздух"
  if kind == "primary"
    input sealed yes/no
  repeat loads at least 2 times
    input m [g] above 0 g, from balance
    require light "Light": m <= 10 g
"""
GOOD = {"kind": "periodic", "loads": [{"m": 2}, {"m": "3000 mg"}]}


def test_the_methodologies_are_the_shipped_files():
    assert poverka.methodologies() == sorted(path.stem for path in (ROOT / "methodologies").glob("*.method"))


@pytest.mark.parametrize("name", poverka.methodologies())
def test_the_schema_takes_the_examples_of_its_methodology(name):
    schema = json.loads(json.dumps(poverka.load(name).schema()))
    jsonschema.Draft202012Validator.check_schema(schema)
    files = [path for path in (EXAMPLES / name).glob("*.toml") if "lab" not in path.stem]
    assert files
    for path in files:
        jsonschema.Draft202012Validator(schema).validate(json.loads(json.dumps(read_tree(path), default=str)))


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "annual"},
        {"colour": "red"},
        {"t": 51},
        {"t": "warm"},
        {"t": True},
        {"sealed": [True]},
        {"loads": [{"m": 0}]},
        {"loads": [{"mass": 1}]},
    ],
)
def test_the_schema_refuses_what_a_run_refuses(fault):
    method = method_of(SCALE)
    validator = jsonschema.Draft202012Validator(method.schema())
    assert (validator.is_valid(GOOD), validator.is_valid(GOOD | fault)) == (True, False)
    with pytest.raises(poverka.DataError):
        method.run(GOOD | fault)


def test_the_schema_has_what_a_form_shows():
    own = method_of(SCALE).schema("ru")["properties"]
    assert own["kind"]["x-options"] == {"primary": "первичная", "periodic": "периодическая"}
    assert [own[name]["x-needed"] for name in ("kind", "sealed", "t", "owner")] == [
        "always",
        "sometimes",
        *["never"] * 2,
    ]
    assert {"title": "Воздух", "x-unit": "degC", "x-operation": "Взвешивание", "maximum": 50}.items() <= own[
        "t"
    ].items()
    assert values_of_default(own["t"]["default"]) == 20
    assert (own["loads"]["x-at-least"], own["loads"]["items"]["properties"]["m"]["x-role"]) == (2, "balance")


def values_of_default(default):
    return method_of(SCALE).run(GOOD | {"t": default}).values["t"].value


@pytest.mark.parametrize("format", ["toml", "json", "csv", "xlsx"])
def test_a_filled_form_gives_the_result_of_its_data(tmp_path, format):
    method, data, path = (
        poverka.load("mp-51-223-2025"),
        example_data("mp-51-223-2025", "passing"),
        tmp_path / f"f.{format}",
    )
    path.write_bytes(method.form(format, data=data))
    assert method.run(path).values["V_mean"] == method.run(data).values["V_mean"]


def test_a_blank_form_has_the_rows_that_are_asked_for():
    assert len(json.loads(method_of(SCALE).form("json", "en", rows={"loads": 7}))["loads"]) == 7


@pytest.mark.parametrize("call", [lambda m: m.form("pdf"), lambda m: m.form("csv", "de"), lambda m: m.schema("de")])
def test_an_unknown_format_or_language_is_refused(call):
    with pytest.raises(poverka.PoverkaError, match="is not one of"):
        call(method_of(SCALE))


@pytest.mark.parametrize("processes", [1, 2])
def test_a_batch_gives_a_record_or_an_error_for_each_in_order(tmp_path, monkeypatch, processes):
    monkeypatch.setattr(pool, "_FEWEST_FOR_A_POOL", 1)
    (tmp_path / "a.json").write_text(json.dumps(GOOD), "utf-8")
    (tmp_path / "b.json").write_text("{", "utf-8")
    (tmp_path / "photo.png").write_bytes(b"")
    heavy, warnings = GOOD | {"loads": [{"m": 2}, {"m": 11}]}, []
    data = [heavy, tmp_path, {"kind": "annual"}, tmp_path / "lost.toml"]
    judged = list(poverka.run_batch(method_of(SCALE), data, processes=processes, warn=warnings.append))
    assert [each.data for each in judged] == [heavy, tmp_path / "a.json", tmp_path / "b.json", *data[2:]]
    assert [each.record and each.record.verdict for each in judged] == ["fail", "pass", None, None, None]
    assert [each.error is None for each in judged] == [True, True, False, False, False]
    assert (judged[3].error.problems[0].address, ["photo.png" in each.en for each in warnings]) == ("kind", [True])


def test_a_bad_lab_file_stops_a_batch_before_it_begins(tmp_path):
    with pytest.raises(poverka.PoverkaError, match="no such file"):
        poverka.run_batch(method_of(SCALE), [GOOD], lab=tmp_path / "lab.toml")


def test_every_type_that_the_interface_returns_has_a_public_name():
    public = [getattr(module, name) for module in (poverka, poverka.types) for name in module.__all__]
    found = set()

    def visit(hint):
        for each in typing.get_args(hint):
            visit(each)
        if inspect.isclass(hint) and hint.__module__.startswith("poverka.") and hint not in found:
            found.add(hint)
            hints = typing.get_type_hints(hint)
            for name, member in inspect.getmembers(hint) if not issubclass(hint, BaseStep) else ():
                if inspect.isfunction(function := getattr(member, "fget", member)) and not name.startswith("_"):
                    hints[name] = typing.get_type_hints(function).get("return")
            for name in (name for name in hints if not name.startswith("_")):
                visit(hints[name])

    for each in public:
        visit(typing.get_type_hints(each).get("return") if inspect.isfunction(each) else each)
    assert poverka.types.Contribution in found
    assert [each for each in found if each not in public and not issubclass(each, BaseStep)] == []
