"""The lines of a config that `boiwind init --from` left for its user."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from boiwind.config.yaml_text import read_text
from boiwind.config.yaml_tree import Keyed, read_yaml

MARK = "FILL_IN"  # in place of a key or a value, with the question as the line's comment


def open_marks(path: Path) -> list[str]:
    """A message for each mark that is still there."""
    text = read_text(path)
    if MARK not in text:
        return []
    lines = text.split("\n")
    return [
        f"{path}, line {line}: {place}: replace {MARK}. {lines[line - 1].partition(' # ')[2]}".rstrip()
        for line, place in sorted(dict(_marked(read_yaml(path), ())).items())
    ]


def _marked(tree: Any, keys: tuple[str, ...]) -> Iterator[tuple[int, str]]:
    for key, value in tree.items() if isinstance(tree, Keyed) else ():
        inner = keys if key == MARK or (key == "stations" and not keys) else (*keys, key)
        if MARK in (key, value):
            yield tree.lines[key], ".".join(inner)
        yield from _marked(value, inner)
