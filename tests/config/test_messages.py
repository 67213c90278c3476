"""Each config key that a message names exists."""

import ast
import re
from pathlib import Path

import pytest

import boiwind
from boiwind.config.base import Section
from boiwind.config.root import Settings

KEY = r"(?<![\w{}.%/\\'\"|?(<-])([a-z][a-z0-9_]+(?:\.[a-z_]+)*):"
# A colon after a word may also just end a clause. These are the ways in which messages write a key.
AS_KEY = [
    rf"{KEY}(?=[.,;)](?: |$)| [\[{{](?!\}})| (?:or|and|to|is|applies|needs|names|true|false)\b)",
    rf"(?i:\b(?:give|set|with|remove|add|as|as in|try|under|leave out|use|needs|write|a key|or give)) {KEY}"
    r"(?! (?:the|it|a|an|they|this|these|there) )",
    r"(?<![\w{}.%/\\-])([a-z0-9]+(?:_[a-z0-9]+)+):(?= |$)",
    r"(?<=: \{)([a-z_]+):",
]
# English that happens to look like one of those.
PLAIN_WORDS = {"warnings", "key"}


def keys_of(section):
    own = {field.alias or name for name, field in section.model_fields.items()}
    return own.union(*map(keys_of, section.__subclasses__()))


def named_keys(source):
    """The keys in the texts of a module, other than docstrings and regular expressions."""
    tree = ast.parse(source)
    skipped = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            skipped |= set(map(id, node.values))
            text = "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in skipped:
            text = node.value
        else:
            continue
        for pattern in AS_KEY if " " in text and "(?" not in text else ():
            yield from (key for found in re.findall(pattern, text) for key in found.split("."))


@pytest.mark.parametrize(
    "message", ["Pick one with select:.", "Give height: or select: to pick", "give select: 3", "columns: {select: 1}"]
)
def test_the_scan_finds_a_key(message):
    assert "select" in set(named_keys(f"raise DataError({message!r})"))


def test_every_key_in_a_message_exists():
    from boiwind.config.source import SourceName

    known = keys_of(Section) | keys_of(Settings) | {"defaults", *SourceName.__args__}
    package = Path(boiwind.__file__).parent
    named = {(path.name, key) for path in package.rglob("*.py") for key in named_keys(path.read_text("utf-8"))}
    assert len({key for _, key in named} & known) > 25
    assert sorted((file, key) for file, key in named if key not in known | PLAIN_WORDS) == []
