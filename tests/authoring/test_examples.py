import textwrap

import pytest

from poverka.cli import main

METHOD = """\
methodology scale "Scale"
input m [g] above 0 g
input t [°C] default 20 °C
input class one of a, b, default "a"
input spare [g] optional
checklist look "Look"
  - clean "Clean"
  - whole "Whole"
condition warm §3: t within 15 °C to 25 °C
repeat loads
  input readings [g] list
  let error [mg] = mean(readings) - m
  require error §5: error within ± 5 mg
let excess [ΔK] = t - 20 °C
let heavy = m > 50 g
let share [%] = (spare otherwise 1 g) / m
let rounded [g] = round_to(m / 8, 0.01 g)
let speed = 1 g / (m - 7 g)
budget B of m
  - m: normal 3 mg

example base
  set m = 100 g
  set look = true
  rows loads
    | readings [g]       |
    | [100.001, 100.003] |
    | [99.999]           |
  expect pass
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples" / "scale").mkdir(parents=True)
    return tmp_path


@pytest.fixture
def run(folder, capsys):
    """Runs `poverka test` with more examples at the end of the methodology; gives the exit code and all the output."""

    def run(more="", *arguments):
        (folder / "scale.method").write_text(METHOD + textwrap.dedent(more), "utf-8")
        code = main(["test", *(arguments or ["scale.method"])])
        printed = capsys.readouterr()
        return code, " ".join((printed.out + printed.err).split())

    return run


def like_base(lines):
    return "example other like base\n" + textwrap.indent(lines.replace("; ", "\n"), "  ") + "\n"


@pytest.mark.parametrize(
    "lines",
    [
        "expect loads.error = [2 mg, -1 mg]",
        "expect loads.error = [0.002 g, −0.001 g]",
        "expect loads[2].error = -1",
        "expect loads.error[2] = -1 mg",
        "expect loads[1].readings[2] = 100.003 g",
        "expect loads.readings = [[100.001, 100.003], [99.999]]",
        "expect loads[*].error = 0 mg ± 2 mg",
        "expect loads[*].readings[*] = 100 g ± 3 mg",
        "expect m = 100_000 mg",
        "expect m = 100.4 g ± 400 mg",
        "expect speed = 0.010753",
        "expect share = 1.0 %",
        "expect t = 293.15 K",
        "set t = 20.5 °C; expect excess = 0.5 °C; expect excess = 500 mK; expect t = 20 °C ± 0.5 K",
        'expect heavy = true; expect class = "a"',
        'expect rounded = "12.50"',
        "expect B.U = 6.0 mg",
        "set loads[2].readings[1] = 100.006 g; expect fail failing error",
        "set loads[*].readings = [100.004]; expect loads.error = [4, 4]",
        "set loads[3].readings = [100 g]; expect loads.error = [2, -1, 0]",
        "unset loads[1]; expect loads.error = [-1]",
        "unset loads[*].readings; expect incomplete",
        "set look.whole = false; expect fail failing look",
        "set look[1] = false; set look.clean = true; expect pass",
        "unset look.whole; expect incomplete",
        "set t = 30 °C; expect void failing warm",
        'set m = -1 g; expect error "m:"',
        'set m = 7 g; set loads[*].readings = [7 g]; expect error "division by zero"',
        "rows loads;   | readings [mg] |;   | [100001]      |;   | [100g]        |; expect loads.error = [1, 0]",
    ],
)
def test_a_true_expectation_agrees(run, lines):
    code, output = run(like_base(lines))
    assert (code, "2 of 2 examples agree" in output) == (0, True), output


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        ("expect fail", "the run gives pass"),
        ("expect conditional pass", "the run gives pass"),
        ("set m = 101 g; expect conditional fail", "the run gives fail failing error"),
        ("expect conditional = 1", "conditional has no value"),
        ("expect pass failing error", "the run gives pass"),
        ("set m = 101 g; expect pass", "the run gives fail failing error"),
        ("set m = 101 g; expect fail failing error, look", "the run gives fail failing error"),
        ("expect fail failing eror", "no check is named 'eror'; did you mean 'error'?"),
        ("unset m; expect pass", "missing: m"),
        ("expect m = 100.1 g", "m = 100 g, not 100.1 g"),
        ("expect m = 100 mg", "m = 100000 mg, not 100 mg"),
        ("expect m = -100 g", "not -100 g"),
        ("expect m = 100.5 g ± 499 mg", "not 100.5 g ± 499 mg"),
        ("expect speed = 0.010752", "speed = 0.010752688172, not 0.010752"),
        ("expect m = 100 mm", "100 mm does not fit: the value is mass"),
        ("expect m = 100 g ± 1 %", "1 % does not fit"),
        ("expect m = 1e99999999999999999999 g", "other: scale.method:31:"),
        ("expect t = 20 K", "t = 293.15 K, not 20 K"),
        ("expect excess = -273.15 °C", "excess = 0 °C"),
        ("expect heavy = false", "heavy = true, not false"),
        ("expect heavy = 1", "heavy = true, not 1"),
        ("expect m = true", "m = 100 g, not true"),
        ('expect class = "b"', 'class = "a", not "b"'),
        ('expect rounded = "12.5"', 'rounded = "12.50", not "12.5"'),
        ("expect loads.error = [2 mg, 1 mg]", "loads.error[2] = -1 mg, not 1 mg"),
        ("expect loads.error = [2 mg]", "loads.error has 2 items, not 1"),
        ("expect loads.error = []", "loads.error has 2 items, not 0"),
        ("expect loads.error = 2 mg", "loads.error = [2 mg, -1 mg], not 2 mg"),
        ("expect m = [100 g]", "m = 100 g, not [100 g]"),
        ("expect loads[*].error = 2 mg", "= -1 mg, not 2 mg"),
        ("expect loads[3].error = 0 mg", "loads[3].error has no value"),
        ("expect m[1] = 100 g", "m[1] has no value"),
        ("expect m[*] = 100 g", "m[*] has no value"),
        ("expect spare = 0 g", "spare has no value"),
        ("expect loads.eror = [2, -1]", "did you mean 'loads.error'?"),
        ("unset m; expect share = 1 %", "share has no value; the run gives incomplete"),
        ('expect error "m:"', "there is no error; the run gives pass"),
        ('set m = -1 g; expect error "zero"', "the error is another: m:"),
        ("set mm = 1 g; expect pass", "mm: unknown key"),
    ],
)
def test_a_wrong_expectation_fails_and_says_what_the_run_gave(run, lines, told):
    code, output = run(like_base(lines))
    assert code == 1
    assert "1 of 2 examples agree" in output
    assert told in output


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        ("set m = 1 g", "the example expects nothing"),
        ('expect error ""', "an empty text fits every error"),
        ("expect m = 100 g ± -1 g", "a tolerance is one number"),
        ("expect heavy = true ± 1", "only numbers have one"),
        ("expect loads[0].error = 1", "count from 1"),
        ("set loads[²].readings = [1]; expect pass", "is not an address"),
        ("set loads..readings = [1]; expect pass", "is not an address"),
        ("set loads[4].readings = [1]; expect pass", "nothing at loads[4].readings"),
        ("unset loads; set loads[*].readings = [1]; expect incomplete", "nothing at loads[*].readings"),
        ("unset spare; expect pass", "nothing at spare"),
        ("set look.dry = false; expect pass", "nothing at look.dry"),
        ("set m.part = 1; expect pass", "nothing at m.part"),
        ("rows loads; expect pass", "no table stands below"),
        ("rows loads;   | readings |;   | 100, 5 |; expect pass", "a cell of data holds one value"),
        ("rows loads;   | readings |;   | 1 to 5 |; expect pass", "a cell of data holds one value"),
        ("rows loads;   | readings | readings |;   | 1 | 2 |; expect pass", "a name of its own"),
        ("rows loads;   | readings |;   | 1 | 2 |; expect pass", "the heading has 1 cells"),
        ('data "../x.toml"; expect pass', "in this folder or below it"),
        ('data "..\\\\x.toml"; expect pass', "in this folder or below it"),
        ('data "absent.toml"; expect pass', "absent.toml"),
    ],
)
def test_an_example_that_is_badly_written_is_refused_at_its_line(run, lines, told):
    code, output = run(like_base(lines))
    assert code == 2
    assert "scale.method:3" in output
    assert told in output


def test_examples_have_different_names_and_are_like_one_above(run):
    code, output = run("example base\n  expect incomplete\nexample late like later\n  expect pass\n")
    assert code == 2
    assert "'base' is defined twice" in output
    assert "no example 'later' stands above" in output


def test_an_example_leaves_the_one_it_is_like_unchanged(run):
    more = like_base("set loads[1].readings[1] = 1 g; expect fail") + "example again like base\n  expect pass\n"
    assert run(more)[0] == 0


def test_each_check_not_seen_both_to_hold_and_to_fail_is_reported(run):
    code, output = run(like_base("set look = false; expect fail"))
    assert code == 0
    assert "condition warm §3: no example sees it fail" in output
    assert "require error §5: no example sees it fail" in output
    assert "require look" not in output


def test_a_check_that_only_fails_or_is_not_reached_is_reported(folder, capsys):
    text = "methodology m\ninput x number\noperation a\n  require first: x < 1\noperation b\n  advise second: x < 2\n"
    (folder / "m.method").write_text(text + "example e\n  set x = 5\n  expect fail\n", "utf-8")
    assert main(["test", "m"]) == 0
    output = capsys.readouterr().out
    assert "require first: no example sees it hold" in output
    assert "advise second: no example reaches it" in output


def test_an_example_that_disagrees_tries_no_check(run):
    assert "require error §5: no example sees it fail" in run(like_base("set m = 101 g; expect pass"))[1]


def test_strict_fails_until_every_requirement_is_tried(run):
    more = like_base("set look = false; expect fail")
    assert run(more, "--strict", "scale")[0] == 1
    more += "example off like base\n  set m = 101 g\n  expect fail\n"
    assert run(more, "--strict", "scale") == (
        0,
        "scale: 3 of 3 examples agree condition warm §3: no example sees it fail",
    )


def test_examples_beside_the_methodology_take_data_files_from_their_own_folder(run, folder):
    beside = folder / "examples" / "scale"
    (beside / "data").mkdir()
    (beside / "data" / "a.toml").write_text('m = "5 g"\nlook = true\n[[loads]]\nreadings = ["5,002 г"]\n', "utf-8")
    (beside / "a.examples").write_text('example filed\n  data "data/a.toml"\n  expect loads.error = [2 mg]\n', "utf-8")
    assert "2 of 2 examples agree" in run()[1]
    (beside / "b.examples").write_text("input x number\n", "utf-8")
    code, output = run()
    assert (code, "this file holds only examples" in output) == (2, True)


def test_as_printed_takes_the_printed_form_for_that_example_alone(folder):
    text = """\
        methodology m
        erratum slip "A slip"
        let x = 2 erratum slip printed 3
        require small: x < 2.5
        example printed
          as printed
          expect fail
        example corrected like printed
          expect x = 2
    """
    (folder / "m.method").write_text(textwrap.dedent(text), "utf-8")
    assert main(["test", "--strict", "m"]) == 0


def test_with_no_name_it_tries_each_methodology_of_the_folder_whatever_befalls_the_others(run, folder):
    (folder / "a.method").mkdir()
    (folder / "bare.method").write_text("methodology bare\ninput x number\nrequire r: x < 1\n", "utf-8")
    (folder / "shelf.method").write_text("library shelf\n", "utf-8")
    code, output = run("", "--lang", "ru")
    assert code == 2
    assert "a.method" in output
    assert "bare.method: примеров нет" in output
    assert "scale.method: сошлось примеров: 1 из 1" in output
    assert "shelf" not in output


def test_a_methodology_without_examples_does_not_pass(folder):
    (folder / "bare.method").write_text("methodology bare\ninput x number\nrequire r: x < 1\n", "utf-8")
    assert main(["test", "bare"]) == 1


def test_checks_from_a_library_must_be_tried_but_not_those_of_another_methodology(folder, capsys):
    (folder / "other.method").write_text("methodology other\ninput x number\nrequire theirs: x < 1\n", "utf-8")
    (folder / "shelf.method").write_text("library shelf\nprocedure p\n  require shared: x < 2\n", "utf-8")
    text = "methodology m\nuse shelf\ninclude other\ninclude shelf.p\nexample e\n  set x = 0\n  expect pass\n"
    (folder / "m.method").write_text(text, "utf-8")
    assert main(["test", "--strict", "m"]) == 1
    output = capsys.readouterr().out
    assert "require shared: no example sees it fail" in output
    assert "theirs" not in output
