"""Makes keys.md from the settings classes: `python -m docs.keys`."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from boiwind.config.analysis import LevelSettings, WindSettings
from boiwind.config.classical import AnnualMaximaSettings, PotSettings
from boiwind.config.coast import CoastSettings
from boiwind.config.descriptions import declared_in
from boiwind.config.diagnose import DiagnoseSettings
from boiwind.config.export import ExportSettings
from boiwind.config.grid import GridSettings
from boiwind.config.json_schema import Document, json_schema
from boiwind.config.scenario import Scenario
from boiwind.config.simulate import SimulateSettings
from boiwind.config.source import Source
from boiwind.config.station import Station
from boiwind.config.tables import TableSettings
from boiwind.config.tr406 import GwSettings
from boiwind.config.waves import RegionalSettings, WaveSite

PATH = Path(__file__).with_suffix(".md")
HEAD = """\
# Config keys

Made from the settings classes by `python -m docs.keys`. A line has `key=default`, the values allowed (in a list, for
each item), and the meaning. "Else" says what leaving a key out does, and * marks a required key.
"""

Model = type[BaseModel]
_LOWER = {"minimum": "≤", "exclusiveMinimum": "<"}
_UPPER = {"maximum": "≤", "exclusiveMaximum": "<"}
_CLASSICAL = [
    key for key in PotSettings.model_fields | AnnualMaximaSettings.model_fields if key not in GwSettings.model_fields
]
_SHARED = [
    key
    for key in ("method", "period", "months", *GwSettings.model_fields, *WindSettings.model_fields)
    if key in LevelSettings.model_fields
    and key not in _CLASSICAL
    and declared_in(WindSettings, key) is declared_in(LevelSettings, key)
]


def _method_first(model: Model) -> list[str]:
    return sorted(model.model_fields, key=lambda key: model.__mro__.index(declared_in(model, key)))


# The title, the pages that explain it, the class, and its keys if not all. A listed key is not repeated.
SECTIONS: list[tuple[str, str, Model, list[str] | None]] = [
    ("Top level", "config", Document, None),
    ("`stations.ID`", "report hydra-nl", Station, None),
    ("`sources.NAME`", "inputs netcdf", Source, None),
    ("`wind` and `level`", "method sectors tails", WindSettings, _SHARED),
    ("`pot` and `annual_maxima`, in either", "classical", WindSettings, _CLASSICAL),
    ("`wind` only", "method revision-2026", WindSettings, _method_first(WindSettings)),
    ("`level` only", "method revision-2026", LevelSettings, _method_first(LevelSettings)),
    ("`waves`", "regional", WaveSite, None),
    ("`regional`", "regional", RegionalSettings, None),
    ("`tables`", "outputs revision-2026", TableSettings, None),
    ("`export`", "hydra-nl", ExportSettings, None),
    ("`coast`", "coast", CoastSettings, None),
    ("`scenarios.NAME`", "coast", Scenario, None),
    ("`diagnose`", "diagnose", DiagnoseSettings, None),
    ("`grid`", "grid", GridSettings, None),
    ("`simulate`", "simulate", SimulateSettings, None),
]


def page() -> str:
    schema, lines = json_schema(), [HEAD]
    listing = _Listing(schema["$defs"] | {Document.__name__: schema})
    for title, pages, model, keys in SECTIONS:
        links = ", ".join(f"[{name}]({name}.md)" for name in pages.split())
        lines += [f"## {title}\n\nSee {links}.\n", *listing.lines(model, keys or model.model_fields), ""]
    return "\n".join(lines)


class _Listing:
    """Lists each key once, however many classes inherit it."""

    def __init__(self, definitions: dict[str, Any]) -> None:
        self.definitions = definitions
        self.listed: set[tuple[type, str]] = set()

    def is_listed(self, model: Model, key: str) -> bool:
        return (declared_in(model, key), key) in self.listed

    def lines(self, model: Model, keys: Iterable[str], indent: str = "") -> Iterator[str]:
        keys = [key for key in dict.fromkeys(keys) if not self.is_listed(model, key)]
        self.listed |= {(declared_in(model, key), key) for key in keys}
        for key in sorted(keys, key=lambda key: not model.model_fields[key].is_required()):
            field, rules = model.model_fields[key], self.definitions[model.__name__]["properties"][key]
            inner = _section_in(field.annotation)
            default = "" if inner or rules.get("default") in (None, [], {}, "") else f"={_text(rules['default'])}"
            allowed = "|".join(dict.fromkeys(_allowed(rules)))
            line = f"{indent}- `{key}{default}`{'*' * field.is_required()}{f' {allowed}' * bool(allowed)}"
            line += f": {rules['description']}"
            if inner is None or any(inner is section[2] for section in SECTIONS):
                yield line
                continue
            known = ", ".join(f"`{name}`" for name in inner.model_fields if self.is_listed(inner, name))
            yield line + f" Takes {known} too." * bool(known)
            yield from self.lines(inner, inner.model_fields, indent + "  ")


def _section_in(kind: Any) -> Model | None:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return kind
    return next(filter(None, map(_section_in, get_args(kind))), None)


def _allowed(rules: dict[str, Any]) -> Iterator[str]:
    """The choices and ranges of a value, of the items of a list, or of the keys of a mapping."""
    items = rules.get("items", [])
    for inner in (*rules.get("anyOf", ()), *(items if isinstance(items, list) else [items])):
        yield from _allowed(inner)
    choices = rules.get("propertyNames", rules).get("enum", [rules["const"]] if "const" in rules else [])
    yield from map(_text, [] if True in choices else choices)
    low = "".join(f"{rules[bound]:g}{sign}" for bound, sign in _LOWER.items() if bound in rules)
    high = "".join(f"{sign}{rules[bound]:g}" for bound, sign in _UPPER.items() if bound in rules)
    if low or high:
        yield f"{low}x{high}"


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_text, value))}]"
    return value if isinstance(value, str) else f"{value:g}" if isinstance(value, float) else json.dumps(value)


if __name__ == "__main__":
    PATH.write_text(page(), encoding="utf-8")
