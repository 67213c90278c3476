"""What the settings' types say about a place in the config: its valid keys, and whether it is a section."""

from collections.abc import Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from boiwind.config.root import Settings
from boiwind.config.station import Station
from boiwind.config.yaml_tree import Keyed


def valid_keys(model: type[BaseModel], keys: Sequence[str | int]) -> list[str]:
    """The keys of the mapping that `keys` leads to from `model`."""
    kinds: list[Any] = [model]
    for key in keys:
        if isinstance(key, str):
            kinds = [inner for kind in kinds for inner in _under(kind, key)]
            kinds += [item for kind in kinds for item in _items(kind)]
    names = [name for kind in kinds if _is_model(kind) for name in _fields(kind)]
    for kind in kinds:
        if get_origin(kind) is dict and get_origin(get_args(kind)[0]) is Literal:
            names += map(str, get_args(get_args(kind)[0]))
    return [*names, "defaults"] if model is Settings and not keys else names


def with_empty_sections(value: Any, kind: Any) -> Any:
    """`value`, with `{}` for each section that is named and left empty.

    Below a station's own sections, null keeps its meaning where the setting allows it.
    """
    if not isinstance(value, Keyed):
        return value
    filled = value.clone()
    for key, inner in value.items():
        kinds = _under(kind, key)
        section = next((one for one in kinds if _is_model(one) or get_origin(one) is dict), None)
        if section is not None and inner is not None:
            filled[key] = with_empty_sections(inner, section)
        elif section is not None and (NoneType not in kinds or kind in (Settings, Station)):
            filled[key] = Keyed()
    return filled


def _is_model(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


@cache
def _fields(model: type[BaseModel]) -> dict[str, list[Any]]:
    return {field.alias or name: _choices(field.annotation) for name, field in model.model_fields.items()}


def _choices(kind: Any) -> list[Any]:
    if get_origin(kind) is Annotated:
        return _choices(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return [one for arm in get_args(kind) for one in _choices(arm)]
    return [kind]


def _under(kind: Any, key: str) -> list[Any]:
    if _is_model(kind):
        return _fields(kind).get(key, [])
    return _choices(get_args(kind)[1]) if get_origin(kind) is dict else []


def _items(kind: Any) -> list[Any]:
    return [one for item in get_args(kind) for one in _choices(item)] if get_origin(kind) in (tuple, list) else []
