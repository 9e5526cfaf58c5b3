import dataclasses
import re
from pathlib import Path

import pytest

import poverka
import poverka.types
from support import ROOT, example_data

PAGE = (ROOT / "docs" / "embedding.md").read_text("utf-8")
JUDGING, APPLICATION = re.findall(r"^```python\n(.*?)^```", PAGE, re.S | re.M)


def test_the_first_example_runs_and_the_library_prints_nothing(capfd):
    exec(JUDGING, {})
    assert capfd.readouterr() == ("", "")


def test_the_application_verifies_a_pycnometer_over_two_sittings(tmp_path, monkeypatch, capsys):
    data = example_data("mp-51-223-2025", "passing")

    def weigh(mass):
        return lambda: Path("balance.txt").write_text(mass.split()[0], "ascii")

    lines = ["periodic", "ПН-100", "", *["yes"] * 5, data["soak"], "yes", "2o", data["t_ref"], "40", "yes", "yes"]
    lines += [*(data[key] for key in data if key.startswith("d_")), "", weigh(data["m_empty"]), EOFError]
    for row in data["fillings"]:
        lines += ["", weigh(row["m_full"]), row["t_water"], row["t_air"], row["humidity"], row["pressure"]]
    lines.append("no")

    def typed(words):
        line = lines.pop(0)
        if line is EOFError:
            raise line
        return line if isinstance(line, str) else line() and ""

    monkeypatch.chdir(tmp_path)
    application = {"__name__": "application", "input": typed}
    exec(APPLICATION, application)
    with pytest.raises(EOFError):
        application["verify"]("mp-51-223-2025", Path("j"))
    record = application["verify"]("mp-51-223-2025", Path("j"))

    assert (lines, record.verdict) == ([], "pass")
    assert record.values["V_mean"] == poverka.load("mp-51-223-2025").run(data).values["V_mean"]
    assert [entry.instrument for entry in record.inputs if entry.source == "instrument"] == ["Balance 1"] * 4
    assert "no new reading" in capsys.readouterr().out


def test_the_page_has_every_public_name():
    names = [
        *poverka.__all__,
        *poverka.types.__all__,
        *(name for kind in (poverka.Method, poverka.Run, poverka.Journal) for name in vars(kind)),
    ]
    names = [name for name in names if not name.startswith("_")]
    names += [field.name for kind in (poverka.Prompt, poverka.Position) for field in dataclasses.fields(kind)]
    assert [name for name in names if not re.search(rf"[`.]{name}[`(.]", PAGE)] == []
