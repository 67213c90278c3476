"""From pydantic's list of errors to one plain sentence about one place in the file."""

import difflib
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from boiwind.config.schema import valid_keys
from boiwind.config.yaml_tree import Keyed, Listed

Keys = tuple[str | int, ...]

_KINDS = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "tuple": "a list",
    "list": "a list",
    "dict": "keys with values, or {}",
    "model": "keys with values, or {}",
    "date": "a date such as 2020-01-31",
    "datetime": "a time such as 2020-01-31 12:00",
}
_BOUNDS = {"gt": "above", "ge": "of at least", "lt": "below", "le": "of at most"}


class Problem(NamedTuple):
    keys: Keys
    cause: str


def explain(errors: Sequence[ErrorDetails], model: type[BaseModel], data: Any) -> Problem:
    """The error to mend first. An unknown key goes before all else, since a misspelt key is also a missing one."""
    placed = [(_follow(data, error["loc"])[0], error) for error in errors[:200]]
    for keys, error in placed:
        if error["type"] == "extra_forbidden" or (error["type"] == "literal_error" and error["loc"][-1] == "[key]"):
            return Problem(keys, unknown_key(str(keys[-1]), valid_keys(model, keys[:-1])))
    # Each arm of a union reports; the one that got furthest is the one that the user meant.
    first = placed[0][0]
    keys = max((keys for keys, _ in placed if keys[: len(first)] == first), key=len)
    here = [error for place, error in placed if place == keys]
    for error in here:
        if error["type"] in ("value_error", "assertion_error"):
            return Problem(keys, error["msg"].partition(", ")[2].rstrip(".") + ".")
        if error["type"] == "missing" and isinstance(error["input"], dict):
            return Problem(keys, f"the key {error['loc'][-1]} is missing.")
    found = here[0]["input"]
    cause = f"expected {' or '.join(dict.fromkeys(map(_expected, here)))}; found {shown(found)}."
    if isinstance(found, str) and re.fullmatch(r"-?[\d.]+,\d+", found):
        cause += " Write numbers with a decimal point and no thousands separator."
    return Problem(keys, cause)


def unknown_key(key: str, valid: Sequence[str]) -> str:
    cause = f"unknown key {shown(key)}."
    if key.isdigit():
        return f"{cause} Inside {{ }} a comma ends a value: write numbers with a decimal point."
    if "\xa0" in key:
        return f"{cause} It holds a non-breaking space: replace that by a plain one."
    if ":" in key:
        return f"{cause} Put a space after the colon."
    if not valid:
        return f"{cause} This section has no settings."
    if close := nearest(key, valid, cutoff=0.6):
        return f"{cause} Did you mean {close!r}?"
    return (
        f"{cause} The nearest valid key is {nearest(key, valid)!r}, of {', '.join(valid)}. Check the indentation too."
    )


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.0) -> str | None:
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word[:100].casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def shown(value: Any) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, dict):
        return "keys with values"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    return repr(value if not isinstance(value, str) or len(value) <= 60 else value[:57] + "...")


def line_of(data: Any, keys: Keys) -> int:
    """The line of the last of `keys` that the file has."""
    return _follow(data, keys)[1]


def _follow(data: Any, location: Keys) -> tuple[Keys, int]:
    """`location` without the labels that pydantic adds for unions, and its line."""
    keys: list[str | int] = []
    line = 1
    for key in location:
        if key in (data if isinstance(data, Keyed) else range(len(data)) if isinstance(data, Listed) else ()):
            data, line = data[key], data.lines[key]
            keys.append(key)
    return tuple(keys), line


def _expected(error: ErrorDetails) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "literal_error":
        return str(context["expected"])
    for bound, words in _BOUNDS.items():
        if bound in context:
            limit = context[bound]
            return f"a number {words} {limit:g}" if isinstance(limit, int | float) else f"a value {words} {limit}"
    if kind in ("too_short", "too_long"):
        side, length = ("least", context["min_length"]) if kind == "too_short" else ("most", context["max_length"])
        return f"a list of at {side} {length}"
    if kind == "missing":
        return f"a list of at least {int(error['loc'][-1]) + 1}"
    if kind.endswith(("_type", "_parsing", "_float", "_number")) and (name := kind.partition("_")[0]) in _KINDS:
        return _KINDS[name]
    return re.sub(r"^\w+ should (be |have )?", "", error["msg"])
