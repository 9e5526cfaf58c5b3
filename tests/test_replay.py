import dataclasses
import json

import pytest

from poverka import Record
from poverka.cli import main
from poverka.record import differences
from poverka.replay import replay
from sample_records import (
    BLOCKS,
    COMPARATOR,
    EXAMPLE_FILES,
    READINGS,
    TOO_LONG,
    blocks_record,
    example_record,
    method,
    monte_carlo_record,
    stopped_record,
)


def faults(record, change=lambda tree: None):
    tree = json.loads(record.to_json())
    del tree["digest"]
    change(tree)
    return [fault.en for fault in replay(Record.from_json(json.dumps(tree)))]


def named(items, name, key="name"):
    return next(item for item in items if item.get(key) == name)


def step(tree, *names):
    found = tree["methodology"]["outline"]
    for name in names:
        found = named(found["steps"], name)
    return found


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"blocks": TOO_LONG},
        {"inspection": False},
        {"as_printed": True},
        {"blocks": READINGS["blocks"][:1]},
        {"comparator": COMPARATOR | {"due": "2020-01-01"}},
    ],
)
def test_a_record_of_any_verdict_agrees(changes):
    assert faults(blocks_record(**changes)) == []


def test_a_guided_run_agrees_wherever_it_is_stopped():
    assert faults(stopped_record()) == []
    run, stops = method(BLOCKS).start(), 0
    answers = {"kind": "primary", "nominal": "10", "t": "20", "readings": "0.1", "inspection": "yes"}
    while prompt := run.prompt:
        name = prompt.address.rpartition(".")[2].partition("[")[0]
        if prompt.kind == "input":
            run.answer(answers[name]) if name in answers else run.skip()
        else:
            run.answer(prompt.kind == "wait")
        stops += 1
        assert faults(run.record()) == []
    assert stops > 10
    assert run.record().verdict == "pass"
    run.back()
    run.withdraw("blocks[1]", "Wrong block")
    assert faults(run.record()) == []


def test_inputs_from_a_lab_file_the_clock_and_a_previous_record_agree_without_those_files(tmp_path):
    steps = """
        means balance
          input error [g]
        input offset [g] previous error
        input reading [g]
        let error [g] = reading - offset - 10 g "Error"
        require error: error within ± balance.error
    """
    lab = tmp_path / "lab.toml"
    lab.write_text('[standards.a]\nserves = "balance"\nerror = "1 g"\ndue = 2999-01-01\n', "utf-8")
    earlier = method(steps).run({"offset": 0, "reading": 10.5}, lab=lab)
    record = method(steps).run({"reading": 10.2}, lab=lab, previous=earlier)
    lab.unlink()
    assert {entry.source for entry in record.inputs} == {"data", "lab", "clock", "previous"}
    assert faults(record) == []


def test_a_fail_made_into_a_pass_is_found():
    def forge(tree):
        tree["verdict"] = "pass"
        tree["checks"][-1] |= {"passed": True, "upper": 0.8}

    assert faults(blocks_record(blocks=TOO_LONG), forge) == [
        'verdict: recorded "pass", recomputed "fail"',
        "checks.blocks[2].deviation.passed: recorded true, recomputed false",
        "checks.blocks[2].deviation.upper: recorded 0.8, recomputed 0.5",
    ]


def test_a_changed_methodology_is_named_first():
    def loosen(tree):
        sources = tree["methodology"]["sources"]
        sources["trial"] = sources["trial"].replace("| 0.5 ", "| 0.9 ")

    found = faults(blocks_record(blocks=TOO_LONG), loosen)
    assert [fault.partition(":")[0] for fault in found[:2]] == ["methodology.sha256", "verdict"]


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda t: t["values"]["blocks.deviation"].update(value=[0.1, -0.30000001]), "values.blocks.deviation[2]:"),
        (lambda t: t["values"]["worst"].update(unit="nm"), "values.worst.unit:"),
        (lambda t: t["values"]["worst"].update(text="0.03"), "values.worst.text:"),
        (lambda t: t["values"].pop("worst"), "values.worst: recorded nothing"),
        (lambda t: t["values"].update(remarks={"value": "x", "unit": ""}), "values.remarks:"),
        (lambda t: t["values"]["serial"].update(value="008"), "values.serial:"),
        (lambda t: t["values"]["inspection"].update(value=1), "values.inspection:"),
        (lambda t: named(t["inputs"], "blocks[1].t", "address").update(entered="21"), "values.blocks.t[1]:"),
        (lambda t: named(t["inputs"], "blocks[1].t", "address").update(entered="x"), "its inputs give no result"),
        (lambda t: t["inputs"].append(t["inputs"][0]), "inputs.kind#2:"),
        (lambda t: t["checks"].pop(), "checks.blocks[2].deviation: recorded nothing"),
        (lambda t: t["checks"][-1].update(margin=0.21), "checks.blocks[2].deviation.margin:"),
        (lambda t: t["checks"][-1].update(step=t["checks"][0]["step"]), "checks.blocks[2].deviation.step:"),
        (lambda t: t["budgets"][0].update(U=0.05), "budgets.blocks[1].B.U:"),
        (lambda t: t["budgets"][0]["contributions"][1].update(u=0.01), "budgets.blocks[1].B.contributions[2].u:"),
        (lambda t: t["charts"][0].update(values=[0.1, 0.1]), "charts.deviations.values[2]:"),
        (lambda t: t["errata"].clear(), "errata.sign:"),
        (lambda t: t["executed"].pop(), "executed.length:"),
        (lambda t: t.update(as_printed=True), "values.blocks.deviation[1]:"),
        (lambda t: t["methodology"].update(sha256="0" * 64), "methodology.sha256:"),
        (lambda t: t["methodology"]["sources"].update(trial="oops"), "the methodology in it has faults"),
        (lambda t: t["methodology"].update(main="other"), "the methodology in it has faults"),
        (lambda t: step(t).update(interval_months=24), "methodology.outline.interval_months:"),
        (lambda t: step(t)["tables"][0].update(rows=[["1", "5"]]), "methodology.outline.tables.grades.rows[1]"),
        (lambda t: step(t, "length", "worst")["label"].update(ru="?"), "methodology.outline.length.worst.label.ru:"),
        (lambda t: step(t, "length", "worst").pop("label"), "methodology.outline.length.worst.label:"),
        (lambda t: step(t, "length", "worst").update(formula=["true"]), "methodology.outline.length.worst.formula:"),
    ],
)
def test_each_change_is_named(change, place):
    assert faults(blocks_record(), change)[0].startswith(place)


def shifted(factor, *keys):
    def change(tree):
        for key in keys[:-1]:
            tree = tree[key]
        tree[keys[-1]] *= factor

    return change


@pytest.mark.parametrize(
    ("keys", "tolerated", "found"),
    [
        (("budgets", 0, "k"), 1e-15, 1e-9),
        (("values", "rho", "value"), 1e-15, 1e-9),
        (("budgets", 0, "monte_carlo", "low"), 1e-15, 1e-9),
        (("budgets", 0, "monte_carlo", "d_low"), 1e-7, 1e-2),
        (("values", "B.d_low", "value"), 1e-7, 1e-2),
        (("values", "shift", "value"), 1e-7, 1e-2),
    ],
)
def test_the_last_digits_of_another_platform_agree_and_no_more(keys, tolerated, found):
    record = monte_carlo_record()
    assert faults(record, shifted(1 + tolerated, *keys)) == []
    assert len(faults(record, shifted(1 + found, *keys))) == 1


def test_a_later_release_may_know_more_and_number_its_steps_anew(monkeypatch):
    def as_an_earlier_release_wrote(item):
        if isinstance(item, dict):
            item.pop("role", None)
            item |= {key: item[key] + 1000 for key in ("id", "step") if isinstance(item.get(key), int)}
        for inner in item.values() if isinstance(item, dict) else item if isinstance(item, list) else ():
            as_an_earlier_release_wrote(inner)

    record = blocks_record()
    del record.values["blocks.B.k"]
    assert [fault.partition(":")[0] for fault in faults(record, as_an_earlier_release_wrote)] == [
        "methodology.outline.length.blocks.t.role"
    ]
    monkeypatch.setattr(differences, "_FIRST_FIELDS", differences._FIRST_FIELDS - {"role"})
    assert faults(record, as_an_earlier_release_wrote) == []
    assert len(faults(record, lambda tree: step(tree, "length", "blocks", "t").update(role="balance"))) == 1


def test_the_command_goes_through_every_file_and_exits_with_the_worst(tmp_path, capsys):
    record = blocks_record(blocks=TOO_LONG)
    sound, forged = tmp_path / "sound.json", tmp_path / "forged.json"
    sound.write_text(record.to_json(), "utf-8")
    forged.write_text(dataclasses.replace(record, verdict="pass", engine="0.0.1").to_json(), "utf-8")
    assert main(["replay", str(sound)]) == 0
    assert "all agrees. Verdict: FAIL" in capsys.readouterr().out
    assert main(["replay", str(forged), str(sound), "--lang", "ru"]) == 1
    out = capsys.readouterr().out
    assert 'verdict: в записи "pass", при пересчёте "fail"\n  запись сделана Poverka 0.0.1' in out
    assert main(["replay", str(tmp_path / "none.json"), str(forged)]) == 2
    out, err = capsys.readouterr()
    assert "none.json: no such file" in err
    assert "forged.json: the record does not agree" in out


def test_the_command_says_when_a_shipped_methodology_was_edited(tmp_path, capsys):
    data = next(path for path in EXAMPLE_FILES if path.parent.name == "mp-51-223-2025")
    shipped, edited, saved = example_record(data), tmp_path / "copy.method", tmp_path / "record.json"
    edited.write_text(shipped.methodology.sources["mp-51-223-2025"] + "# edited\n", "utf-8")
    saved.write_text(shipped.to_json(), "utf-8")
    assert main(["replay", str(saved)]) == 0
    assert "note:" not in capsys.readouterr().out
    main(["run", str(edited), str(data), "--record", str(saved)])
    assert main(["replay", str(saved)]) == 0
    assert capsys.readouterr().out.endswith("a release has shipped: copy.method\n")
