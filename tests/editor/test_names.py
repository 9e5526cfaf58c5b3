"""Hover and go to definition."""

import pytest

from poverka.editor.glossary import KEYWORD_NOTES
from poverka.shipped import METHODOLOGIES
from poverka.syntax.layout import KEYWORDS


@pytest.mark.parametrize(
    ("slot", "line", "word", "parts"),
    [
        ("row", "let x = ▮V", "V", ["let V [cm³] = at_20(", "**Volume**", "volume, cm³", "§10.2, formula (2)"]),
        ("row", "let x = масса▮ * (", "масса", ["**Mass of water**", "\nmass, g"]),
        ("row", "let x = ro▮w", "row", ["The number of the row"]),
        ("top", "let x = fills.ма▮сса", "масса", ["a list of mass, g"]),
        ("top", "let x = mean(f.ма▮сса for f in fills)", "масса", ["\nmass, g"]),
        ("top", "let x = mean(▮f.V for f in fills)", "f", ["a row of fills"]),
        ("top", "let ▮x = 1 g / 2 cm³", "x", ["density"]),
        ("top", "let x = ▮t", "t", ["temperature, °C"]),
        ("top", "let x = 2 ▮t", "t", ["t / т", "1 t = 1000 kg"]),
        ("top", "input x [г/с▮м3]", "г/см3", ["g/cm³ / г/см³", "density", "1 g/cm³ = 1000 kg/m³"]),
        ("top", "let x = t in ▮°C", "°C", ["0 °C = 273.15 K"]),
        ("top", "let x = mo▮del", "model", ['text: "a", "b"']),
        ("top", "let x = at_▮20(", "at_20", ["(volume [cm³], t_now [°C]) [cm³]", "15 °C to 25 °C", "formula (7)"]),
        ("top", "let x = s2.tw▮ice(1 g)", "twice", ["function twice(m [g])", "**Twice**", "shop.method"]),
        ("top", "let x = s2.ta▮re", "tare", ["constant tare = 5 g", "mass, g"]),
        ("top", "let x = s▮2.tare", "s2", ["library shop", "**Shop**"]),
        ("top", "let stdev = st▮dev(fills.V)", "stdev", ["stdev(list, …)", "sample standard deviation"]),
        ("top", "let x = lim▮its", "limits", ['| "b"   | 100 |', "**Limits**", "rows: 2", "§5"]),
        ("top", "let x = limits[model].V_▮nominal", "V_nominal", ["**Nominal volume**", "volume, cm³"]),
        ("top", "let x = fit.resi▮duals", "residuals", ["a list of volume, cm³"]),
        ("top", "let x = ▮B", "B", ["**One**", "**Two**"]),
        ("top", "condi▮tion c: true", "condition", ["the verification is void"]),
        ("top", 'input ▮x text "[a](b) <img> *"', "x", [r"**\[a\](b) \<img\> \***"]),
        ("function", "let x = exc▮ess", "excess", ["temperature difference"]),
        ("function", "let x = vol▮ume", "volume", ["```method\nvolume [cm³]\n```"]),
        ("unused procedure", "let x = ex▮tra", "extra", ["time, s"]),
        ("example", "expect fail failing vol▮ume", "volume", ["require volume: mean(fills.V)", "§11"]),
        ("constant gamma", "constant gam▮ma", "gamma", ["**Expansion**", "1/K"]),
        ("function at_20", "function at▮_20", "at_20", ["**Volume at 20 °C**"]),
        ("| V_nominal", "| V_no▮minal", "V_nominal", ["volume, cm³"]),
    ],
)
def test_hover(editor, uri, sample, slot, line, word, parts):
    text = sample(slot, line)
    hover = editor.hover(uri, text)
    assert editor.covered(text, hover.range) == word
    assert [part for part in parts if part not in hover.contents.value] == []


@pytest.mark.parametrize(
    "line", ["# mo▮del", 'say "mo▮del"', "let x = nob▮ody", "▮", "let x = ма▮сса", "let x = 1 ▮zz", "say §▮t"]
)
def test_there_is_nothing_to_say_of_prose_or_of_an_unknown_name(editor, uri, sample, line):
    assert editor.hover(uri, sample("top", line)) is None
    assert editor.definitions(uri, sample("top", line)) == []


@pytest.mark.parametrize(
    ("slot", "line", "found"),
    [
        ("top", "let x = 1 + fills.▮V +", [("V", "let V [cm³]")]),
        ("top", "let x = ▮B", [("B", "let B = 1 g"), ("B", "let B = 2 g")]),
        ("branch", "let x = ▮B", [("B", "let B = 1 g")]),
        ("row", "input t [s]\n    let x = ▮t", [("t", "input t [s]")]),
        ("top", "let x = ▮later\nlet later = 1", [("later", "let later = 1")]),
        ("top", "let x = sum(▮t.V for t in fills)", [("t", "let x = sum")]),
        ("top", "let x = limits[model].▮V_nominal", [("V_nominal", "| model")]),
        ("top", "let x = 1 erratum sl▮ip", [("slip", "erratum slip")]),
        ("top", "for each fil▮ls", [("fills", "repeat fills")]),
        ("top", "include spa▮re", [("spare", "procedure spare")]),
        ("top", "include spare as ▮g\nlet x = g.extra", [("g", "include spare")]),
        ("top", "include spare as g\nlet x = g.ex▮tra", [("extra", "input extra")]),
        ("top", "budget u of t\n  - ▮t: normal 1 K", [("t", "input t [°C]")]),
        ("function", "let x = t_n▮ow", [("t_now", "function at_20")]),
        ("by масса", "by ма▮сса", [("масса", "input масса")]),
        ("one of limits", "one of lim▮its", [("limits", "table limits")]),
        ("example other", "example other like go▮od", [("good", "example good")]),
        ("example", "set fills[2].ма▮сса = 1 g", [("масса", "input масса")]),
        ("example", "rows fills\n    | ма▮сса [g] |", [("масса", "input масса")]),
        ("top", "procedure p\n  input t [°C]\ninclude p as g with ▮t", [("t", "input t [°C] ")]),
        ("example", "set inspection.in▮tact = true", [("intact", "- intact")]),
    ],
)
def test_a_definition_in_the_same_file(editor, uri, sample, slot, line, found):
    text = sample(slot, line)
    places, lines = editor.definitions(uri, text), text.split("\n")
    assert [(place.uri, editor.covered(text, place.range)) for place in places] == [(uri, name) for name, _ in found]
    for place, (_, start) in zip(places, found, strict=True):
        assert lines[place.range.start.line].strip().startswith(start)


@pytest.mark.parametrize(
    ("slot", "line", "file", "name"),
    [
        ("water.tanaka", "water.tan▮aka", "water", "tanaka"),
        ("use shop", "use sh▮op", "shop", "shop"),
        ("as s2", "as s▮2", "shop", "shop"),
        ("top", 'let x = s2.pans["x"].lo▮ad', "shop", "load"),
        ("top", "include s2.warm▮_up", "shop", "warm_up"),
        ("top", "include shop.warm_up\nlet x = min▮utes", "shop", "minutes"),
        ("top", "include s2.warm_up with min▮utes = 5 min", "shop", "minutes"),
        ("top", "let x = ser▮ial", "details", "serial"),
    ],
)
def test_a_definition_in_a_library(editor, folder, uri, sample, slot, line, file, name):
    path = (folder if file == "shop" else METHODOLOGIES) / "lib" / f"{file}.method"
    [place] = editor.definitions(uri, sample(slot, line))
    assert (place.uri, editor.covered(path.read_text("utf-8"), place.range)) == (path.as_uri(), name)


def test_every_statement_has_its_note():
    assert KEYWORD_NOTES.keys() == KEYWORDS
