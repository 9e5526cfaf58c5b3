import dataclasses
import math
import re

import pytest
from lxml import etree

from poverka import PoverkaError
from poverka.exports import dcc_xml
from poverka.exports.dsi import dsi_unit
from poverka.units.symbols import SYMBOLS
from sample_records import DETAILS, READINGS, TOO_LONG, blocks_record, method

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}

SHAPES = """
  instrument "Gauge"
input p [mmHg] list
input version version
let excess [mmHg] = p[1] - p[2]
let pressures [mmHg] = p "Pressures"
let table_of [mmHg] = [p * n for n in [1, 2]] "Table"
let is_high = p[1] > 1 mmHg "High"
let rise [Δ°C] shown to 1 places = 20.5 °C - 20 °C "Rise"
require firmware "Firmware": version >= "1.0"
advise low "Low pressure": p[1] < 1 mmHg
budget wide of excess "Wide"
  - excess: normal 1 mmHg, dof 4
  k = 2.776
budget stated of excess * 2 "Stated"
  - excess: normal 1 mmHg
  coverage 99 %
budget narrow of excess * 3 "Narrow"
  - excess: normal 1 mmHg
  k = 0.5
"""
MM_HG = 13.5951 * 9.80665


def certificate(record, language="en"):
    return etree.fromstring(dcc_xml(record, language).content)


def shapes():
    return certificate(method(SHAPES).run(DETAILS | {"p": [3, 2], "version": "1.2"}))


def texts(element, path):
    return element.xpath(path + "/text()", namespaces=NAMESPACES)


def quantities(element, name):
    return element.xpath(f".//dcc:quantity[dcc:name/dcc:content = '{name}']", namespaces=NAMESPACES)


def numbers(element, path):
    return [float(number) for text in texts(element, path) for number in text.split()]


def test_the_administrative_data():
    root = certificate(blocks_record(lab_head="Руководитель А"), "ru")
    assert texts(root, "//dcc:coreData/*[not(*)]") == ["RU", "ru", "ru", "26-001", *["2026-03-10"] * 2, "laboratory"]
    assert texts(root, "//dcc:item//dcc:value") == ["007", "2020", "00000-00"]
    assert texts(root, "//dcc:customer//dcc:content") == ["ООО «Пример»", "Город Н, улица Первая, 1"]
    assert texts(root, "//dcc:person//dcc:content") == ["Поверитель А", "Руководитель А"]
    assert texts(root, "//dcc:statement/dcc:conformity") == ["pass"]
    assert texts(root, "//dcc:statement/dcc:date") == ["2027-03-09"]
    assert texts(root, "//dcc:measuringEquipment//dcc:value") == ["0042", "11111-11"]
    assert numbers(root, "//dcc:influenceCondition//si:value") == [20.1, 20.45, 45, 100.1]
    assert texts(certificate(blocks_record(site_address="Цех 1")), "//dcc:performanceLocation") == ["customer"]


def test_each_row_has_its_value_with_its_uncertainty_and_its_limits():
    root = certificate(blocks_record(blocks=TOO_LONG))
    assert texts(root, "//dcc:list/dcc:name/*") == ["Block 10 mm", "Block 20 mm"]
    assert [numbers(key, "*/si:value") for key in quantities(root, "nominal")] == [[10], [20]]
    measured, judged = quantities(root, "Deviation")[2:]
    # U = 2 · √(0.03² + 0.04²), and 95.45 % of a normal distribution lies within 2σ.
    assert texts(measured, ".//si:*[not(*)]") == ["0.7", r"\micro\metre", "0.1", "2", "0.9545"]
    assert numbers(judged, ".//si:value") == [0.7, -0.5, 0.5]
    assert texts(root, "//dcc:list//dcc:conformity") == ["pass", "fail"]
    assert texts(root, "//dcc:statement/dcc:conformity") == ["fail"]
    assert texts(root, "//dcc:statement/dcc:date") == []
    assert texts(quantities(root, "Largest deviation")[0], "*/si:value") == ["0.70"]


def test_values_of_every_shape():
    root = shapes()
    assert numbers(quantities(root, "Pressures")[0], "*/si:valueXMLList") == pytest.approx([3 * MM_HG, 2 * MM_HG])
    assert numbers(quantities(root, "Table 2")[0], "*/si:valueXMLList") == pytest.approx([6 * MM_HG, 4 * MM_HG])
    assert texts(quantities(root, "High")[0], "dcc:noQuantity/*") == ["yes"]
    assert texts(quantities(root, "Rise")[0], "si:real/*") == ["0.5", r"\kelvin", "-1"]
    assert texts(quantities(root, "Firmware")[0], "dcc:noQuantity/*") == ["1.2"]
    assert texts(root, "//dcc:statement/dcc:declaration/*")[-1].startswith("Low pressure: 3 mmHg")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Wide", [2.776 * MM_HG, 2.776, 0.95]),  # JCGM 100, Table G.2
        ("Stated", [2 * 2.576 * MM_HG, 2.576, 0.99]),
        ("Narrow", [3 * MM_HG]),
    ],
)
def test_the_uncertainty_of_a_budget(name, expected):
    found = numbers(quantities(shapes(), name)[0], ".//si:measurementUncertaintyUnivariate/*/*")
    assert found == pytest.approx(expected, rel=1e-4)


def test_certificates_are_valid(dcc_schema):
    everything = {"manufacturer": "З", "lab_accreditation": "0", "equipment": "Лупа", "other_conditions": " Тихо "}
    for changes in (everything, {"blocks": TOO_LONG}, {"inspection": False}, {"serial": None, "inventory_number": "1"}):
        dcc_schema.assertValid(certificate(blocks_record(**changes), "ru"))
    dcc_schema.assertValid(shapes())


def test_a_shipped_example_is_valid(shipped_record, dcc_schema):
    dcc_schema.assertValid(certificate(shipped_record, "ru"))


def test_a_shipped_example_has_every_requirement_and_budget_and_meets_ptb_s_rules(shipped_record):
    root = certificate(dataclasses.replace(shipped_record, engine="1.2.0.dev3"))
    judged = [check.passed for check in shipped_record.checks if check.kind == "require" and check.passed is not None]
    assert sorted(texts(root, "//dcc:results//dcc:conformity")) == sorted("pass" if p else "fail" for p in judged)
    assert len(root.findall(".//{*}measurementUncertaintyUnivariate")) == len(shipped_record.budgets)
    assert set(texts(root, "//dcc:release")) == {"v1.2.0"}
    assert {each.get("lang") for each in root.iter("{*}content")} == set(texts(root, "//dcc:usedLangCodeISO639_1"))
    for tag in ("usedMethods", "usedSoftware", "influenceConditions"):
        assert len(root.find(f"*/{{*}}measurementResult/{{*}}{tag}"))


def test_every_missing_or_wrong_detail_is_named_at_once():
    with pytest.raises(PoverkaError) as caught:
        certificate(blocks_record(lab_country="Россия", owner_address=None, certificate_number=None, lab_name=None))
    assert re.findall(r"^ *(\w+)(?::| \()", str(caught.value), re.MULTILINE) == [
        "lab_country",
        "owner_address",
        "lab_name",
        "certificate_number",
    ]
    with pytest.raises(PoverkaError, match="ambient_temperature"):
        certificate(blocks_record(inspection=False, blocks=None, ambient_humidity=None, ambient_pressure=None))
    with pytest.raises(PoverkaError, match="INCOMPLETE"):
        certificate(blocks_record(blocks=READINGS["blocks"][:1]))


def test_users_text_stays_text():
    root = certificate(blocks_record(owner="<b>&amp;\x07</b>"))
    assert texts(root, "//dcc:customer/dcc:name/*") == ["<b>&amp;␇</b>"]


@pytest.mark.parametrize(
    ("unit", "name", "factor"),
    [
        ("", r"\one", 1),
        ("kg", r"\kilogram", 1),
        ("mg", r"\milli\gram", 1),
        ("g/cm^3", r"\gram\centi\metre\tothe{-3}", 1),
        ("1/K", r"\kelvin\tothe{-1}", 1),
        ("J/(kg*degC)", r"\joule\kilogram\tothe{-1}\kelvin\tothe{-1}", 1),
        ("degC", r"\degreecelsius", 1),
        ("kgf/cm^2", r"\pascal", 98066.5),
        ("kWh", r"\joule", 3.6e6),
        ("permille", r"\one", 0.001),
    ],
)
def test_units_in_d_si(unit, name, factor):
    assert (dsi_unit(unit)[0], float(dsi_unit(unit)[1])) == (name, factor)


def test_every_unit_keeps_its_size_in_d_si():
    import pint

    registry = pint.UnitRegistry()
    registry.define("var = volt * ampere")
    registry.define("varh = var * hour")
    registry.define("ppb = 1e-9")
    with pytest.raises(PoverkaError, match="no form in D-SI"):
        dsi_unit("dBm")
    for symbol in (each for each in SYMBOLS if not each.pint.startswith(("dB", "degF"))):
        name, factor = dsi_unit(symbol.pint)
        prefixes = "pico|nano|micro|milli|centi|deci|hecto|kilo|mega|giga"
        spelled = re.sub(rf"\\({prefixes})\\", r"\\\1", name).replace(r"\degreecelsius", r"\degC")
        spelled = re.sub(r"\\tothe\{(-?\d)\}", r"**\1", spelled).replace(r"\one", r"\dimensionless")
        written = registry.Quantity(float(factor), spelled[1:].replace("\\", "*"))
        # pint counts a revolution as 2π, and a tachometer as 1.
        assert math.isclose(written.to(symbol.pint.replace("rpm", "1/min").replace("h:min:s", "s")).magnitude, 1), (
            symbol.pint
        )
