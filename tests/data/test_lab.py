"""The lab file, and the record of a previous verification."""

import datetime

import pytest

import poverka
from poverka import DataError
from poverka.cli import main
from poverka.data.lab import read_lab
from poverka.instruments.binding import Binding
from support import EXAMPLES, example_data, method_of

METHOD = method_of("""
    means balance "Balance"
      input error [g]
      input drift [g] optional
      input span [g] list of 2, optional
      condition fine: error <= 1 g
      if given(drift)
        condition steady: drift <= 1 g
    input d [g] default balance.error
    input magnetic yes/no, default false
    if magnetic
      means gaussmeter
""")
FINE = '[standards.fine]\nserves = "balance"\nserial = "011"\ndue = 2026-03-02\nerror = "500 mg"\n'
COARSE = '[standards.coarse]\nserves = "balance"\nserial = "012"\ndue = 2026-03-02\nerror = "5 g"\n'
DAY = {"date": "2026-03-02"}


@pytest.fixture
def lab(tmp_path):
    def save(text):
        path = tmp_path / "lab.toml"
        path.write_text(text, "utf-8")
        return path

    return save


def outcome(record):
    return record.verdict, [check.id for check in record.checks if check.passed is False]


def refusal(data, lab):
    with pytest.raises(DataError) as caught:
        METHOD.run(data, lab=lab)
    return caught.value.message.en


def test_the_only_standard_serves_and_supplies_inputs(lab):
    record = METHOD.run(DAY, lab=lab(f'[lab]\nname = "Lab"\n{FINE}span = ["1 g", "2 kg"]\ndrift = ""'))
    values = {name: record.values[name].value for name in ("d", "lab_name", "balance.serial", "balance.span")}
    assert values == {"d": 0.5, "lab_name": "Lab", "balance.serial": "011", "balance.span": [1, 2000]}
    assert (record.verdict, record.unused) == ("pass", [])
    assert {entry.source for entry in record.inputs if entry.address.startswith(("lab_", "balance."))} == {"lab"}


def test_a_standard_that_is_overdue_or_too_coarse_voids_the_run(lab):
    assert outcome(METHOD.run({"date": "2026-03-03"}, lab=lab(FINE))) == ("void", ["in_date"])
    assert outcome(METHOD.run(DAY, lab=lab(COARSE))) == ("void", ["fine"])


@pytest.mark.parametrize(("days", "verdict"), [(-1, "void"), (1, "pass")])
def test_without_a_date_the_due_date_is_held_against_today(lab, days, verdict):
    due = datetime.date.today() + datetime.timedelta(days)
    record = METHOD.run({}, lab=lab(FINE.replace("2026-03-02", str(due))))
    assert (record.verdict, [entry.source for entry in record.inputs if entry.address == "date"]) == (
        verdict,
        ["clock"],
    )


def test_no_date_is_made_up_where_nothing_is_due(lab):
    assert "date" not in method_of("input x number").run({"x": 1}, lab=lab(FINE)).values


def test_a_means_that_the_run_reaches_needs_a_standard_or_a_waiver(lab):
    record = METHOD.run(DAY | {"magnetic": True}, lab=lab(FINE))
    assert (record.verdict, [each.address for each in record.missing]) == ("incomplete", ["gaussmeter.due"])
    assert METHOD.run(DAY | {"magnetic": True, "gaussmeter": False}, lab=lab(FINE)).verdict == "pass"
    waived = lab(FINE + "[methodologies.trial]\ngaussmeter = false")
    assert METHOD.run(DAY | {"magnetic": True}, lab=waived).verdict == "pass"


@pytest.mark.parametrize("slip", [('"balance"', '"balanse"'), ("due = 2026-03-02\n", "")])
def test_a_standard_that_is_not_found_or_has_no_due_date_gives_no_pass(lab, slip):
    assert METHOD.run(DAY | {"d": 1}, lab=lab(FINE.replace(*slip))).verdict == "incomplete"


def test_the_data_choose_before_the_lab_file_and_someone_must(lab):
    assert "several standards can serve: fine, coarse" in refusal(DAY, lab(FINE + COARSE))
    assert METHOD.run(DAY | {"balance": "FINE"}, lab=lab(FINE + COARSE)).verdict == "pass"
    chosen = lab(FINE + COARSE + '[methodologies.trial]\nbalance = "fine"')
    assert METHOD.run(DAY, lab=chosen).verdict == "pass"
    assert METHOD.run(DAY | {"balance": "coarse"}, lab=chosen).verdict == "void"
    assert "did you mean 'coarse'" in refusal(DAY | {"balance": "corse"}, chosen)


def test_a_named_standard_needs_the_lab_file():
    assert "no lab file" in refusal(DAY | {"d": 1, "balance": "fine"}, None)


def test_data_cannot_improve_on_the_labs_own_standard(lab):
    assert outcome(METHOD.run(DAY | {"balance": {"serial": "012"}}, lab=lab(FINE + COARSE))) == ("void", ["fine"])
    better = {"error": "1 g", "due": "2026-03-02"}
    assert "standards.coarse.error: it is '5 g'" in refusal(DAY | {"balance": better | {"serial": "012"}}, lab(COARSE))
    assert METHOD.run(DAY | {"balance": better | {"serial": "borrowed"}}, lab=lab(COARSE)).verdict == "pass"


def test_a_key_that_is_not_asked_for_is_let_be_only_if_it_cannot_be_a_slip(lab):
    whole = FINE + 'drift = ""\nspan = ""\n'
    assert METHOD.run(DAY, lab=lab(whole + 'capacity = "5 kg"')).verdict == "pass"
    assert "it has no 'drift'" in refusal(DAY, lab(FINE + 'span = ""\ndreyf = "5 g"'))
    assert "it has no 'certificate'" in refusal(DAY, lab(whole + 'certificat = "1"'))


def test_one_standard_can_have_other_properties_as_each_means(lab):
    text = FINE.replace('"balance"', '["balance", "gaussmeter"]') + '[standards.fine.balance]\nerror = "2 g"'
    assert outcome(METHOD.run(DAY, lab=lab(text))) == ("void", ["fine"])


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (FINE.replace('"500 mg"', "0.5"), "standards.fine.error: '0.5' needs its unit"),
        (FINE.replace("500 mg", "5 mm"), "standards.fine.error: '5 mm' is length"),
        (FINE.replace("standards", "standard"), "standard: unknown key; did you mean 'standards'?"),
        (FINE.replace("serves", "serve"), "standards.fine.serves: say which means"),
        (FINE + '[standards.fine.balanse]\nerror = "5 g"', "standards.fine.balanse: 'serves' does not list"),
        (FINE + FINE.replace("fine", "Fine"), "reads the same as 'fine'"),
        (FINE + '[methodologies.trial]\nbalanse = "fine"', "no such means; did you mean 'balance'?"),
        (FINE + '[methodologies.trial]\ngaussmeter = "fine"', "does not list gaussmeter"),
        ('[lab]\nadress = "x"', "lab.adress: unknown key; did you mean 'address'?"),
        ('verifiers = ["A"]', "verifiers: a table of keys and values"),
    ],
)
def test_a_fault_names_the_lab_file_and_the_key(lab, text, told):
    message = refusal(DAY, lab(text))
    assert "lab.toml: " in message
    assert told in message


@pytest.mark.parametrize(
    ("listed", "named", "recorded"),
    [(1, None, "Verifier A"), (2, None, None), (2, "b", "Verifier B"), (2, "Verifier C", "Verifier C")],
)
def test_verifiers(lab, listed, named, recorded):
    text = FINE + "[verifiers]\n" + "\n".join(['A = "Verifier A"', 'B = "Verifier B"'][:listed])
    verifier = METHOD.run(DAY | {"verifier": named}, lab=lab(text)).values.get("verifier")
    assert (verifier and verifier.value) == recorded


def test_a_means_in_rows_is_checked_in_each_row_of_a_file_or_a_guided_run(lab):
    method = method_of("""
        repeat loads
          input m [g]
          means balance
            input error [g]
            condition fine: error <= m / 100
    """)
    both = lab(FINE + COARSE)
    rows = [{"m": 100, "balance": "fine"}, {"m": 1000, "balance": "coarse"}, {"m": 1, "balance": False}]
    record = method.run(DAY | {"loads": rows}, lab=both)
    assert (record.verdict, record.values["loads.balance.error"].value) == ("pass", [0.5, 5, None])
    run = method.start(DAY, lab=lab(COARSE))
    run.answer("100 g")
    assert outcome(run.record()) == ("void", ["fine"])


def test_instruments_are_tables_for_bindings(lab):
    tables = read_lab(lab('[instruments.balance]\nprotocol = "sbi"\nport = "COM3"\nbaud = 1200')).instruments
    assert Binding.from_table(tables["balance"]) == Binding("sbi", "COM3", {"baud": 1200})


@pytest.mark.parametrize(
    "name", ["mp-51-223-2025", "mp-77-251-2022", "mp-rt-923-2019", "liquid-density", "r111-verification"]
)
def test_the_example_lab_serves_shipped_methodologies(name):
    record = poverka.load(name).run(example_data(name, "passing") | DAY, lab=EXAMPLES / "lab.toml")
    assert (record.verdict, "in_date" in {check.id for check in record.checks}) == ("pass", True)


def test_a_record_replays_without_the_lab_file(lab, tmp_path):
    path, record = lab((EXAMPLES / "lab.toml").read_text("utf-8")), str(tmp_path / "record.json")
    data = str(EXAMPLES / "mp-51-223-2025" / "passing.toml")
    assert main(["run", "mp-51-223-2025", data, "--lab", str(path), "--record", record]) == 0
    path.unlink()
    assert main(["replay", record]) == 0


CORRECTED = method_of("""
    input before [g] optional, previous correction
    input found [g] optional
    let correction [g] = found otherwise before
    require small: correction <= 5 g
""")


def test_a_previous_record_serves_from_its_file_beside_a_lab_file(lab, tmp_path):
    path = tmp_path / "earlier.json"
    path.write_text(CORRECTED.run({"serial": "07", "found": "1500 mg"}).to_json(), "utf-8")
    record = CORRECTED.run({}, previous=path, lab=lab(FINE))
    assert (record.values["correction"].value, record.values["serial"].value) == (1.5, "07")
    with pytest.raises(DataError, match=r"earlier\.json: .*serial number 07"):
        CORRECTED.run({"serial": "7"}, previous=path)


@pytest.mark.parametrize(
    ("earlier", "told"), [({"found": 6}, "its verdict is fail"), ({"found": 1, "date": "2026-03-03"}, "is later than")]
)
def test_a_previous_record_must_be_an_earlier_pass(earlier, told):
    with pytest.raises(DataError, match=told):
        CORRECTED.run(DAY, previous=CORRECTED.run(earlier))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*/*.toml")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_no_shipped_example_contradicts_the_example_lab(path):
    method = poverka.load(path.parent.name)
    own, with_lab = method.run(path), method.run(path, lab=EXAMPLES / "lab.toml")
    assert with_lab.doubts == own.doubts
    assert with_lab.verdict == own.verdict or path.stem == "bench"
