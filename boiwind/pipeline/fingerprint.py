"""What a task's result depends on, and how that differs from last time."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from pydantic_core import to_jsonable_python

from boiwind.pipeline.hashes import code_version
from boiwind.pipeline.task import AnyTask


class Fingerprint(NamedTuple):
    code: str
    settings: dict[str, Any]  # by dotted key
    files: dict[str, str]  # content hash by name
    upstream: dict[str, str]  # hash of the result by role and task


def fingerprint(task: AnyTask, files: dict[str, str], upstream: dict[str, str]) -> Fingerprint:
    return Fingerprint(code_version(), flatten(to_jsonable_python(task.settings) or {}), files, upstream)


def flatten(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, dict) and value else {f"{prefix}{key}": value}
    return flat


def setting_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [
        f"setting {key}: {json.dumps(old.get(key))} -> {json.dumps(new.get(key))}"
        for key in sorted(old.keys() | new.keys())
        if old.get(key) != new.get(key)
    ]


def content_changes(kind: str, old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    if old == new:
        return []
    return [
        f"{kind} {name} " + ("is new" if name not in old else "is gone" if name not in new else "changed")
        for name in sorted(old.keys() | new.keys())
        if old.get(name) != new.get(name)
    ]


def reasons(old: Fingerprint, new: Fingerprint) -> list[str]:
    """Why a task has to run again; empty if it does not."""
    found = setting_changes(old.settings, new.settings) + content_changes("input", old.files, new.files)
    if old.files == new.files and list(old.files) != list(new.files):
        found.append("the order of the inputs changed")
    found += content_changes("the result of", old.upstream, new.upstream)
    before, after = old.code.split(", "), new.code.split(", ")
    changed = (", ".join(part for part in own if (part in before) != (part in after)) for own in (before, after))
    return found + ([f"the code changed: {' -> '.join(changed)}"] if old.code != new.code else [])
