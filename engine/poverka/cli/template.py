"""`poverka template METHOD -o FILE [--from DATA]`"""

import argparse
import os
import re
import sys
from pathlib import Path

from poverka.cli.arguments import add_method
from poverka.console.charset import tell
from poverka.data.answers import Answers
from poverka.data.files import read_data
from poverka.data.form import Form, form_of
from poverka.data.tree_loader import load_tree
from poverka.errors import PoverkaError
from poverka.forms import WRITERS
from poverka.method import load
from poverka.record.outline import Outline
from poverka.support.files import write_whole
from poverka.text import Language, Text


def add_arguments(parser: argparse.ArgumentParser, language: Language) -> None:
    add_method(parser, language)
    output = Text(
        "the form for data: .toml, .json, .csv or .xlsx; or .docx, a Word template of the protocol to start from",
        "бланк для данных: .toml, .json, .csv или .xlsx; либо .docx — заготовка шаблона протокола в Word",
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help=output(language))
    source = Text("fill it from this data file", "заполнить его из этого файла данных")
    parser.add_argument("--from", dest="source", metavar="DATA", type=Path, help=source(language))
    rows = Text("make room for N rows or items, as in weights=12", "оставить место для N строк, например weights=12")
    parser.add_argument("--rows", metavar="NAME=N", action="append", default=[], help=rows(language))
    lab = Text("offer this lab's standards and verifiers", "предложить эталоны и поверителей этой лаборатории")
    parser.add_argument("--lab", metavar="FILE", type=Path, help=lab(language))


def main(arguments: argparse.Namespace, language: Language) -> int:
    method, output, doubts = load(arguments.method), arguments.output, list[Text]()
    format = output.suffix.lower()[1:]
    if format == "docx":
        return _write_starter(method.outline, arguments, language)
    if format not in WRITERS:
        cause = Text("the name of a form ends in one of: .", "имя бланка должно оканчиваться на одно из: .")
        raise PoverkaError(f"{output}: " + cause + " .".join([*WRITERS, "docx"]))
    rows = dict(map(_rows, arguments.rows))
    content = method.form(format, language, data=arguments.source, rows=rows, lab=arguments.lab, warn=doubts.append)
    _require_nothing_lost(output, arguments.source, form_of(method.outline))
    write_whole(output, content)
    for doubt in doubts:
        tell(doubt(language), sys.stderr)
    tell(Text(f"written: {output}", f"записано: {output}")(language), sys.stderr)
    return 0


def _write_starter(outline: Outline, arguments: argparse.Namespace, language: Language) -> int:
    from poverka.reports.template.starter import starter_form

    output = arguments.output
    if arguments.source or arguments.rows:
        cause = Text(
            "--from and --rows are for forms of data; a Word template is filled by `poverka report --template`",
            "--from и --rows относятся к бланкам данных; шаблон Word заполняет `poverka report --template`",
        )
        raise PoverkaError(cause)
    if os.path.isfile(output) and output.stat().st_size:  # noqa: PTH113 (it never raises)
        cause = Text(
            "the file exists, and may be the lab's own template; choose another name, or delete it first",
            "файл уже есть, и это может быть шаблон лаборатории; выберите другое имя или сначала удалите файл",
        )
        raise PoverkaError(f"{output}: " + cause)
    write_whole(output, starter_form(outline, language))
    words = Text(
        "written: {file}; edit it in Word, then: poverka report RECORD --template {file} -o FILE.docx",
        "записано: {file}; измените его в Word, затем: poverka report ЗАПИСЬ --template {file} -o ФАЙЛ.docx",
    )
    tell(words.format(file=output)(language), sys.stderr)
    return 0


def _rows(written: str) -> tuple[str, int]:
    match = re.fullmatch(r"\s*([^=\s]+)\s*=\s*([0-9]{1,9})\s*", written)
    if match is None:
        cause = Text("write NAME=N, as in weights=12", "пишите ИМЯ=N, например weights=12")
        raise PoverkaError(f"--rows {written}: " + cause)
    return match[1], int(match[2])


def _require_nothing_lost(output: Path, source: Path | None, form: Form) -> None:
    """A form replaces a file only if all that file's answers are in it. The file may be a day's readings."""
    if not os.path.isfile(output) or not output.stat().st_size:  # noqa: PTH113 (it never raises)
        return
    old, answers = Answers(form), Answers(form)
    if source:
        load_tree(answers, read_data(source, form), "data")
    try:
        load_tree(old, read_data(output, old.form), "data")
    except PoverkaError:
        kept = False
    else:
        kept = old.values.items() <= answers.values.items() and old.standards.keys() <= answers.standards.keys()
    if not kept:
        cause = Text(
            "the file holds data that the form would replace; choose another name, or delete it first",
            "в файле есть данные, которые бланк заменил бы; выберите другое имя или сначала удалите файл",
        )
        raise PoverkaError(f"{output}: " + cause)
