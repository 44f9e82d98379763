"""A JSON Schema of a config file, for editors.

It is looser than the rules: a file may leave any key to the one that it extends, or drop it.
"""

from typing import Any

from pydantic.json_schema import models_json_schema

from spcli.config.index import KINDS

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
_GROUPED_DIGITS = {"type": "string", "pattern": "^[0-9][0-9_]*$"}  # as in 3_000_000
_BY_NAME_ALONE = ("Source", "Leg", "Interest", "Hedge")


def config_schema() -> Schema:
    models = models_json_schema([(model, "validation") for model in KINDS.values()])[1]["$defs"]
    kinds = [models.pop(model.__name__)["properties"] for model in KINDS.values()]
    keys = {key: _loosened(value) for kind in reversed(kinds) for key, value in kind.items()}
    keys["kind"] = {"enum": list(KINDS)}
    until = {"type": "string", "format": "date", "description": "The first day of the next rules."}
    change = _mapping(keys | {"until": until, "note": _TEXT}) | {"required": ["until"]}
    own = {"extends": _loosened({"type": "array", "items": _TEXT})}
    own["history"] = {"type": ["array", "null"], "items": change}
    definitions = {}
    for name, model in models.items():
        mapping = _mapping({key: _loosened(value) for key, value in model["properties"].items()})
        definitions[name] = {"anyOf": [_TEXT, mapping]} if name in _BY_NAME_ALONE else mapping
        if "description" in model:
            definitions[name]["description"] = model["description"]
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "spidx index"}
    return head | _mapping(own | keys) | {"$defs": definitions}


def _mapping(keys: Schema) -> Schema:
    return {"type": "object", "properties": keys, "additionalProperties": False}


def _loosened(schema: Schema) -> Schema:
    forms = [form for option in schema.get("anyOf", [schema]) for form in _forms(option)]
    default = {"default": schema["default"]} if schema.get("default") is not None else {}
    return {"anyOf": [*forms, {"type": "null"}], **default}


def _forms(schema: Schema) -> list[Schema]:
    """The ways in which a value may be written."""
    schema = {key: value for key, value in schema.items() if key not in ("title", "default")}
    kind = schema.get("type")
    if kind == "array" and "items" in schema:
        return [schema, schema["items"]]
    if isinstance(schema.get("additionalProperties"), dict):
        return [schema | {"additionalProperties": _loosened(schema["additionalProperties"])}]
    if kind in ("number", "integer"):
        return [schema, _GROUPED_DIGITS]
    return [] if kind == "null" else [schema]
