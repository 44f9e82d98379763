"""A JSON Schema of a config file, for editors.

It is looser than the rules: a file may leave any key to the one that it extends, or drop it.
"""

from datetime import date
from inspect import cleandoc
from typing import Any, Literal, get_args, get_origin

from spcli.config.index import KINDS
from spcli.config.rule import Many, Rule
from spcli.config.validation import Schema, is_rule, unwrapped

_TEXT: Schema = {"type": "string"}
_GROUPED_DIGITS = _TEXT | {"pattern": "^[0-9][0-9_]*$"}  # as in 3_000_000
_SCALARS: dict[Any, Schema] = {
    int: {"type": "integer"},
    float: {"type": "number"},
    bool: {"type": "boolean"},
    date: _TEXT | {"format": "date"},
}
_BOUNDS = {
    "gt": "exclusiveMinimum",
    "ge": "minimum",
    "lt": "exclusiveMaximum",
    "le": "maximum",
    "pattern": "pattern",
}


def config_schema() -> Schema:
    keys = {key: value for kind in KINDS.values() for key, value in _keys(kind).items()}
    keys["kind"] = {"enum": list(KINDS)}
    shared = {key: {"$ref": f"#/properties/{key}"} for key in keys}
    change = _mapping(shared | {"until": _SCALARS[date], "note": _TEXT}) | {"required": ["until"]}
    keys |= {"extends": _key(Many[str]), "history": {"type": ["array", "null"], "items": change}}
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "spidx index"}
    return head | _mapping(keys)


def _mapping(keys: Schema) -> Schema:
    return {"type": "object", "properties": keys, "additionalProperties": False}


def _keys(rule: type[Rule]) -> Schema:
    return {key: _key(kind, getattr(rule, key, None)) for key, kind in rule.keys.items()}


def _key(annotation: Any, default: Any = None) -> Schema:
    shown = {"default": default} if isinstance(default, str | int | float) else {}
    return {"anyOf": [*_forms(annotation), {"type": "null"}], **shown}


def _forms(annotation: Any) -> list[Schema]:
    """The ways in which a value may be written."""
    kind, marks = unwrapped(annotation)
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Literal:
        return [{"enum": list(arguments)}]
    if origin is dict:
        names = {"propertyNames": _forms(arguments[0])[0]}
        return [{"type": "object", "additionalProperties": _key(arguments[1]), **names}]
    if origin is tuple:
        one = _forms(arguments[0])
        return [{"type": "array", "items": {"anyOf": one}}, *(one if ... in arguments else [])]
    if is_rule(kind):
        described = {"description": cleandoc(kind.__doc__)} if kind.__doc__ else {}
        return [_mapping(_keys(kind)) | described, *([_TEXT] if kind.named_by else [])]
    bounds = {_BOUNDS[name]: value for name, value in marks.items() if name in _BOUNDS}
    return [
        _SCALARS.get(kind, _TEXT) | bounds,
        *([_GROUPED_DIGITS] if kind in (int, float) else []),
    ]
