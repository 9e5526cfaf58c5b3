import base64

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from poverka import PoverkaError
from poverka.data.details import with_details
from poverka.exports import arshin_xml
from sample_records import COMPARATOR, READINGS, TOO_LONG, blocks_record

STANDARD = {
    "standard_basis": "state",
    "standard_scheme": "Схема",
    "traceable_to": "гэт0-2000",
    "standard_rank": "4Р",
    "owned_by_lab": False,
}
VARIANTS = {
    "fit": {},
    "unfit": {"blocks": TOO_LONG},
    "inventory": {"serial": None, "inventory_number": "И-5", "year_made": None},
    "attested": {"type_number": None, "type_basis": "attested"},
    "old": {"type_number": None, "type_basis": "before_1993", "instrument_type": "МКП"},
    "registered standard": {"standard_number": "00000.00.4Р.00000001"},
    "new standard": STANDARD,
    "standard by methodology": {"standard_basis": "methodology", "owned_by_lab": True},
    "everything": {
        "comparator": COMPARATOR | {"type_number": "ГСО 0000-00", "year_made": 2025},
        "other_standards": "гэт0-2000; 3.1.ZZZ.0001.2020;00000.00.1Р.00000002",
        "other_instruments": "22222-22: A:1",
        "other_method": "calculation",
        "other_conditions": "Без вибрации",
        "composition": "Две меры",
        "reduced_scope": "Только 10 и 20 мм",
        "remarks": "Нет",
        "calibration_used": True,
    },
}


def leaves(export):
    """Each element with text, by its path below `result`."""
    return [
        ("/".join(etree.QName(each).localname for each in [element, *element.iterancestors()][-3::-1]), element.text)
        for element in etree.fromstring(export.content).iter()
        if len(element) == 0
    ]


def exported(**changes):
    return arshin_xml({"a.json": blocks_record(**changes)})


def refusal(**changes):
    with pytest.raises(PoverkaError) as caught:
        exported(**changes)
    return str(caught.value)


def test_a_fit_instrument():
    assert exported().warnings == ()
    assert leaves(exported()) == [
        ("miInfo/singleMI/mitypeNumber", "00000-00"),
        ("miInfo/singleMI/manufactureNum", "007"),
        ("miInfo/singleMI/manufactureYear", "2020"),
        ("miInfo/singleMI/modification", "1-Н1"),
        ("signCipher", "ЭЭЭ"),
        ("miOwner", "ООО «Пример»"),
        ("vrfDate", "2026-03-10"),
        ("validDate", "2027-03-09"),
        ("type", "2"),
        ("calibration", "false"),
        ("applicable/stickerNum", "00000000001"),
        ("applicable/signPass", "true"),
        ("applicable/signMi", "false"),
        ("docTitle", "МП 00-000"),
        ("metrologist", "Поверитель А"),
        ("means/mis/mi/typeNum", "11111-11"),
        ("means/mis/mi/manufactureNum", "0042"),
        ("conditions/temperature", "20,10 … 20,45 °C"),
        ("conditions/pressure", "100,1 кПа"),
        ("conditions/hymidity", "45 %"),
        ("structure", "Мера: 10 мм; 20 мм"),
    ]


def test_an_unfit_instrument_has_reasons_and_no_mark_or_valid_date():
    found = dict(leaves(exported(blocks=TOO_LONG, kind="primary", mark_in_passport=None)))
    assert found["inapplicable/reasons"] == "Отклонение (п. 7.2, Мера 20 мм): 0,7 мкм, норма ± 0,5 мкм"
    assert found["type"] == "1"
    assert not [path for path in found if path.startswith(("validDate", "applicable"))]


@pytest.mark.parametrize(
    ("variant", "path", "text"),
    [
        ("inventory", "miInfo/singleMI/inventoryNum", "И-5"),
        ("attested", "miInfo/singleMI/crtmitypeTitle", "Концевая мера"),
        ("old", "miInfo/singleMI/milmitypeTitle", "Концевая мера МКП"),
        ("registered standard", "miInfo/etaMI/regNumber", "00000.00.4Р.00000001"),
        ("new standard", "miInfo/etaMI/primaryRec/gps/rank", "4Р"),
        ("new standard", "miInfo/etaMI/primaryRec/isOwner", "false"),
        ("everything", "means/npe/number", "гэт0-2000"),
        ("everything", "means/uve/number", "3.1.ZZZ.0001.2020"),
        ("everything", "means/mieta/number", "00000.00.1Р.00000002"),
        ("everything", "means/ses/se/manufactureYear", "2025"),
        ("everything", "means/mis/mi/manufactureNum", "A:1"),
        ("everything", "means/oMethod", "3"),
        ("everything", "calibration", "true"),
        ("everything", "brief_procedure/characteristics", "Только 10 и 20 мм"),
    ],
)
def test_where_each_detail_goes(variant, path, text):
    assert dict(leaves(exported(**VARIANTS[variant]))).get(path) == text


def test_a_batch_of_every_variant_is_valid(arshin_schema):
    records = {
        name: blocks_record(sticker_number=f"{number:011}", **changes)
        for number, (name, changes) in enumerate(VARIANTS.items())
    }
    root = etree.fromstring(arshin_xml(records, {"fit": b"%PDF-"}).content)
    arshin_schema.assertValid(root)
    assert len(root) == len(VARIANTS)


def test_a_shipped_example_has_its_verdict(shipped_record):
    if shipped_record.methodology.id == "liquid-density":
        with pytest.raises(PoverkaError, match="judged no requirement"):
            arshin_xml({"a": shipped_record})
        return
    root = etree.fromstring(arshin_xml({"a": shipped_record}).content)
    assert len(root.findall("*/{*}applicable" if shipped_record.verdict == "pass" else "*/{*}inapplicable")) == 1


def test_a_shipped_example_is_valid(shipped_record, arshin_schema):
    if shipped_record.methodology.id == "liquid-density":
        pytest.skip("a measurement declares nothing fit")
    arshin_schema.assertValid(etree.fromstring(arshin_xml({"a": shipped_record}).content))


def test_no_sticker_number_is_made_up():
    export = exported(sticker_number=None)
    assert b"stickerNum" not in export.content
    assert ["no sticker_number" in warning.en for warning in export.warnings] == [True]


def test_every_fault_of_every_record_is_told_at_once():
    records = {
        "a.json": blocks_record(owner=None, lab_cipher=None, ambient_pressure=None),
        "b.json": blocks_record(blocks=READINGS["blocks"][:1]),
        "c.json": blocks_record(serial="9" * 129),
    }
    with pytest.raises(PoverkaError) as caught:
        arshin_xml(records)
    assert str(caught.value).split("\n")[1:] == [
        "  lab_cipher (Cipher of the verification mark)",
        "  owner (Owner)",
        "  ambient_pressure (Air pressure)",
        "b.json: no official document can be issued: the verdict is INCOMPLETE",
        "c.json: serial: it has 129 characters, and Arshin takes at most 128",
        "a.json, c.json: these have the same sticker number",
    ]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lab_cipher": "ABC"}, "lab_cipher: 'ABC' must be one to three Russian capital letters"),
        ({"sticker_number": "123"}, "sticker_number: '123' must be 11 digits"),
        ({"year_made": 2027}, "no export: doubts are not confirmed"),
        ({"primary_only": True}, "sets an interval of 12 months, and the details give no expiry"),
        ({"comparator": None}, "needs a means of verification"),
        ({"comparator": COMPARATOR | {"serial": None}}, "  comparator.serial"),
        ({"comparator": COMPARATOR | {"type_number": "ГСО 1"}}, "  comparator.year_made"),
        ({"other_instruments": "22222-22"}, "must be TYPE NUMBER: SERIAL"),
        ({"other_standards": "1" * 33}, "other_standards: it has 33 characters"),
        ({"mark_on_instrument": None}, "  mark_on_instrument"),
        ({"date": None, "comparator": None}, "  date"),
        ({"standard_rank": "4Р"}, "  standard_basis"),
        (STANDARD | {"traceable_to": None}, "  traceable_to"),
        (STANDARD | {"serial": None, "inventory_number": "5"}, "  serial"),
    ],
)
def test_what_the_portal_would_reject_is_refused(changes, cause):
    assert cause in refusal(**changes)


def test_what_is_odd_but_allowed_is_a_warning():
    record = blocks_record(blocks=TOO_LONG, comparator={"d": "0.01 µm", "due": "2026-12-31"}, other_method="simulation")
    record.values["comparator.due"].value = "2999-12-31"
    record = with_details(record, {"date": "2999-01-01"})
    assert [warning.en for warning in arshin_xml({"a": record, "b": record}).warnings][2:] == [
        "b: date: 2999-01-01 is in the future",
        "b: comparator: it has no standard_number or type_number, so it is left out",
        "a, b: the same instrument on the same day",
    ]


def test_reasons_that_are_too_many_are_counted():
    export = exported(blocks=TOO_LONG[1:] * 30)
    reasons = dict(leaves(export))["inapplicable/reasons"]
    assert 950 < len(reasons) <= 1024
    assert reasons.endswith(f"И ещё несоответствий: {30 - reasons.count('Отклонение')} (см. протокол)")
    assert [warning.en for warning in export.warnings] == ["a.json: reasons is cut to 1024 characters"]


def test_a_protocol_is_attached_and_counts_towards_the_size():
    record = blocks_record()
    protocol = etree.fromstring(arshin_xml({"a&b.json": record}, {"a&b.json": b"%PDF-"}).content).find("*/{*}protocol")
    assert protocol.values() == ["application/pdf", "a-b.pdf"]
    assert base64.b64decode(protocol[0].text) == b"%PDF-"
    with pytest.raises(PoverkaError, match="at most 5 MB"):
        arshin_xml({"a": record}, {"a": bytes(3_750_000)})
    with pytest.raises(PoverkaError, match="no records"):
        arshin_xml({})


@given(st.text(st.sampled_from("<>&\"']]-!?;#\r\n\tЯ😀 x") | st.characters(categories=["L", "P", "S"]), max_size=40))
def test_users_text_stays_text(text):
    owner = f"<a>{text}]]>"
    assert dict(leaves(arshin_xml({"a": with_details(blocks_record(), {"owner": owner})})))["miOwner"] == owner


def test_characters_that_xml_cannot_hold_are_shown_with_a_warning():
    export = exported(serial="0\x1d7\x00\uffff")
    assert dict(leaves(export))["miInfo/singleMI/manufactureNum"] == "0␝7␀\ufffd"
    assert ["XML cannot hold" in warning.en for warning in export.warnings] == [True]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"type_number": "12345/67"}, "has no known form"),
        ({"other_standards": "№ 3.1.ZZZ.0001.2020"}, "is written as '3.1.ZZZ.0001.2020'"),
        ({"reduced_scope": "One block"}, "--attach-protocols"),
        ({"standard_number": "12345.67.2Р.00000001"}, "--attach-protocols"),
    ],
)
def test_an_odd_register_number_and_a_missing_protocol_are_warnings(changes, warning):
    assert any(warning in each.en for each in exported(**changes).warnings)
    assert not any(warning in each.en for each in exported().warnings)


def test_a_number_sign_does_not_send_a_standard_to_the_wrong_list():
    assert (
        exported(other_standards="№ 3.1.ZZZ.0001.2020").content == exported(other_standards="3.1.ZZZ.0001.2020").content
    )
