import json
import re

import pytest

from poverka.shipped import GRAMMAR
from poverka.syntax.grammar import lark_parser

FOLDER = GRAMMAR.parent
TEXTMATE = json.loads((FOLDER / "method.tmLanguage.json").read_text("utf-8"))
KEYWORDS = {
    t.pattern.value for t in lark_parser().terminals if t.pattern.type == "str" and t.pattern.value[0].isalpha()
}


def rules(part):
    if isinstance(part, dict):
        yield part
    for inner in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        yield from rules(inner)


def words_of(pattern):
    """Less those that it only looks out for, as in `(?!and|or)`."""
    return re.findall(r"yes/no|[A-Za-z]+", re.sub(r"\(\?<?[!=][^)]*\)|\\p\{\w\}|\\[A-Za-z]|\\", " ", pattern))


def test_the_textmate_grammar_has_every_keyword():
    patterns = [rule[key] for rule in rules(TEXTMATE) for key in ("match", "begin") if key in rule]
    assert {"require", "yes/no", "carlo"} <= KEYWORDS
    assert KEYWORDS - {word for pattern in patterns for word in words_of(pattern)} == set()


def test_the_vim_syntax_has_every_keyword():
    lines = re.findall(r"^syntax (?:keyword|match) \w+ (.*)", (FOLDER / "method.vim").read_text("utf-8"), re.M)
    assert (
        KEYWORDS - {word for line in lines for word in words_of(line.replace(r"\/", "/").replace(r"\ze", " "))} == set()
    )


def test_the_textmate_rules_are_all_defined_and_all_used():
    included = {rule["include"] for rule in rules(TEXTMATE) if isinstance(rule.get("include"), str)}
    assert included == {f"#{name}" for name in TEXTMATE["repository"]}


@pytest.mark.parametrize("part", ["main", "configuration", "path"])
def test_the_extension_packs_the_files_that_it_names(part):
    manifest = json.loads((FOLDER / "package.json").read_text("utf-8"))
    [language], [grammar] = manifest["contributes"]["languages"], manifest["contributes"]["grammars"]
    assert (grammar["language"], grammar["scopeName"]) == (language["id"], TEXTMATE["scopeName"])
    path = FOLDER / (manifest | language | grammar)[part]
    assert path.is_file()
    assert path.name in manifest["files"]
