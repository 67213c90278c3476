"""YAML as mappings and lists that know their lines.

The tree is built from the parser's events, so the limits hold before anything is nested or repeated. YAML's own
guesses at types are left out (they make 0330 the number 216, and `no` false): a value stays the text that was
written unless a number says exactly the same, and the type of its setting decides the rest.
"""

import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from boiwind.config.yaml_text import UNDECODED, error_at, read_text, syntax_error
from boiwind.errors import ConfigError

MAX_DEPTH = 32
MAX_REPEATED = 2_000_000  # characters that aliases may stand for, in all

_Parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_NUMBER = re.compile(r"-?[0-9]{1,18}(\.[0-9]{1,18})?")
_PLAIN_TAGS = (None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq")))


class Keyed(dict[str, Any]):
    """A mapping, with the line of each key."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[str, int] = {}

    def put(self, key: str, value: Any, line: int) -> None:
        self[key], self.lines[key] = value, line

    def clone(self) -> "Keyed":
        """A shallow copy. Aliases share their mapping, so one is never changed in place."""
        other = Keyed()
        other.update(self)
        other.lines.update(self.lines)
        return other


class Listed(list[Any]):
    """A list, with the line of each item."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[int] = []


class _Anchor(NamedTuple):
    value: Any
    size: int
    height: int


def read_yaml(path: Path) -> Any:
    """The one document of the file; None if it is empty."""
    text = read_text(path)
    try:
        return _Builder(path, text).document()
    except yaml.MarkedYAMLError as error:
        raise syntax_error(path, text, error) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:  # the last two: an escape that is no character
        raise ConfigError(f"{path}: not valid YAML: {error}") from None


def _scalar(event: yaml.ScalarEvent) -> Any:
    text = event.value
    if event.style or event.tag is not None:
        return text
    if text in _NULLS:
        return None
    if match := _NUMBER.fullmatch(text):
        number = float(text) if match[1] else int(text)
        if str(number) == text:
            return number
    return text


class _Builder:
    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.events = yaml.parse(text, _Parser)
        self.anchors: dict[str, _Anchor] = {}
        self.size = 0  # characters so far, with the aliases written out
        self.repeated = 0
        self.deepest = 0  # within the node being built

    def document(self) -> Any:
        found = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (value := self.node(event, 0)) is not None:
                if found is not None:
                    raise self.error(event, "a second YAML document starts here. Remove the line --- above it.")
                found = value
        return found

    def error(self, event: yaml.Event, cause: str) -> ConfigError:
        return error_at(self.path, _line(event), cause)

    def node(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event, depth)
        if event.tag not in _PLAIN_TAGS:
            raise self.error(event, f"the tag {event.tag} has no meaning here. Put text that starts with ! in quotes.")
        start, outer, self.deepest = self.size, self.deepest, 0
        self.grow(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            if UNDECODED in event.value:
                raise self.error(event, f"{event.value[:60]!r} is in a legacy code page. Save the file as UTF-8.")
            self.size += len(event.value)
            value = _scalar(event)
        else:
            value = self.mapping(depth + 1) if isinstance(event, yaml.MappingStartEvent) else self.sequence(depth + 1)
        if event.anchor is not None:
            self.anchors[event.anchor] = _Anchor(value, self.size - start, self.deepest - depth)
        self.deepest = max(outer, self.deepest)
        return value

    def grow(self, event: yaml.Event, size: int, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self.error(event, f"nested more than {MAX_DEPTH} levels deep.")
        self.size += size
        self.deepest = max(self.deepest, depth)

    def alias(self, event: yaml.AliasEvent, depth: int) -> Any:
        anchor = self.anchors.get(str(event.anchor))
        if anchor is None:
            cause = f"no complete &{event.anchor} comes before this alias. Put a pattern that starts with * in quotes."
            raise self.error(event, cause)
        self.repeated += anchor.size
        if self.repeated > MAX_REPEATED:
            raise self.error(event, f"aliases repeat more than {MAX_REPEATED:,} characters in all.")
        self.grow(event, anchor.size, depth + anchor.height)
        return anchor.value

    def sequence(self, depth: int) -> Listed:
        items = Listed()
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.node(event, depth))
            items.lines.append(_line(event))
        return items

    def mapping(self, depth: int) -> Keyed:
        keyed = Keyed()
        merged: list[Keyed] = []
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            written = self.node(event, depth)
            if isinstance(written, Keyed | Listed):
                raise self.error(event, "a key must be a single word or number, not a list or mapping.")
            key = event.value if isinstance(event, yaml.ScalarEvent) else str(written)
            value = self.node(next(self.events), depth)
            if key == "<<":
                others = value if isinstance(value, Listed) else [value]
                if not all(isinstance(other, Keyed) for other in others):
                    raise self.error(event, "<< merges a mapping or a list of mappings, as in <<: *name.")
                merged += others
            elif key in keyed:
                raise self.error(event, f"duplicate key {key!r}: it is also on line {keyed.lines[key]}. Keep one.")
            else:
                keyed.put(key, value, _line(event))
        for other in merged:
            for key in other:
                if key not in keyed:
                    keyed.put(key, other[key], other.lines[key])
        return keyed


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1
