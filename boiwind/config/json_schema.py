"""The JSON Schema of a config as it is written, shorthands included. Rules that tie keys are left to the loader."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from boiwind.config.base import OneOrMore
from boiwind.config.descriptions import description
from boiwind.config.periods import one_or_more_periods
from boiwind.config.root import Defaults, Settings
from boiwind.config.tr406 import FrequencyGrid
from boiwind.config.waves import ByQuantity

_OF_A_LIST = {"minLength": "minItems", "maxLength": "maxItems"}


class Document(Settings):
    """A config file, before its defaults are merged."""

    defaults: Defaults = Defaults()
    """Merged under each station's sections."""


def json_schema() -> dict[str, Any]:
    schema = Document.model_json_schema(schema_generator=_AsWritten)
    return {"$schema": _AsWritten.schema_dialect, "title": "boiwind config", **schema}


class _AsWritten(GenerateJsonSchema):
    schema_dialect = "http://json-schema.org/draft-07/schema#"  # the one that all editors know

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        """Pydantic states the length of a list with a shorthand as that of a string."""
        written = super().generate_inner(schema)
        return written if schema["type"] == "str" else {_OF_A_LIST.get(key, key): written[key] for key in written}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        model, written = schema["cls"], super().model_schema(schema)
        for key, rules in written["properties"].items():
            rules["description"] = description(model, key)
            if "$ref" in rules:
                rules["allOf"] = [{"$ref": rules.pop("$ref")}]  # draft 7 ignores whatever stands beside a $ref
        for for_developers in ("title", "description"):
            written.pop(for_developers, None)
        if model is FrequencyGrid:
            del written["required"]  # `defaults` or the edition may supply it
        return written if "required" in written else _or_empty(written)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        return _or_empty(super().dict_schema(schema))

    def tuple_schema(self, schema: core_schema.TupleSchema) -> JsonSchemaValue:
        return {"items" if key == "prefixItems" else key: rule for key, rule in super().tuple_schema(schema).items()}

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def bool_schema(self, schema: core_schema.BoolSchema) -> JsonSchemaValue:
        return {"enum": [True, False, "yes", "no", "on", "off"]}

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        whole, function = super().function_before_schema(schema), schema["function"]["function"]
        if function in (OneOrMore.func, one_or_more_periods):
            return {"anyOf": [whole["items"], whole]}
        if function is ByQuantity.func:
            return {"anyOf": [whole["additionalProperties"], whole]}
        return whole


def _or_empty(section: JsonSchemaValue) -> JsonSchemaValue:
    """A section may be named and left empty."""
    return section | {"type": ["object", "null"]}
