"""Rules from plain values, by pydantic's core, which imports far faster than its models do."""

from datetime import date
from functools import cache, partial, reduce
from operator import or_
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, cast, get_args, get_origin

from pydantic_core import SchemaValidator

from spcli.config.rule import Rule

Schema = dict[str, Any]
_R = TypeVar("_R", bound=Rule)

_SCALARS: dict[Any, Schema] = {
    str: {"type": "str"},
    int: {"type": "int"},
    float: {"type": "float", "allow_inf_nan": False},
    bool: {"type": "bool"},
    date: {"type": "date"},
}


def validated(rule: type[_R], values: Any) -> _R:
    """Raises pydantic's ValidationError, with every fault."""
    return _validator(cast(Any, rule)).validate_python(values)


def unwrapped(kind: Any) -> tuple[Any, Schema]:
    """A type without its `| None`, and its bounds or its parser."""
    if type(None) in get_args(kind):
        return unwrapped(reduce(or_, (k for k in get_args(kind) if k is not type(None))))
    if get_origin(kind) is not Annotated:
        return kind, {}
    marks = (pair for mark in kind.__metadata__ for pair in mark._asdict().items())
    return get_args(kind)[0], {name: value for name, value in marks if value is not None}


def is_rule(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Rule)


@cache
def _validator(rule: Any) -> SchemaValidator:
    return SchemaValidator(_of_rule(rule))


@cache
def _of_rule(rule: type[Rule]) -> Schema:
    fields = {
        key: {"type": "typed-dict-field", "schema": _of(kind), "required": not hasattr(rule, key)}
        for key, kind in rule.keys.items()
    }
    schema = {"type": "typed-dict", "fields": fields, "extra_behavior": "forbid"}
    if key := rule.named_by:
        schema = _calling("before", lambda v: {key: v} if isinstance(v, str) else v, schema)
    return _calling("after", partial(_built, rule), schema)


def _of(annotation: Any) -> Schema:
    kind, marks = unwrapped(annotation)
    origin, arguments = get_origin(kind), get_args(kind)
    if parse := marks.get("by"):
        return _calling("after", parse, {"type": "any"})
    if origin is UnionType:
        return {"type": "union", "choices": [_of(choice) for choice in arguments]}
    if origin is Literal:
        return {"type": "literal", "expected": list(arguments)}
    if origin is dict:
        return {
            "type": "dict",
            "keys_schema": _of(arguments[0]),
            "values_schema": _of(arguments[1]),
        }
    if origin is tuple and arguments[-1] is Ellipsis:
        many = {"type": "tuple", "items_schema": [_of(arguments[0])], "variadic_item_index": 0}
        return _calling("before", lambda v: v if isinstance(v, list | tuple) else [v], many | marks)
    if origin is tuple:
        return {"type": "tuple", "items_schema": [_of(item) for item in arguments]}
    return _of_rule(kind) if is_rule(kind) else _SCALARS[kind] | marks


def _calling(when: str, function: Any, schema: Schema) -> Schema:
    call = {"type": "no-info", "function": function}
    return {"type": f"function-{when}", "function": call, "schema": schema}


def _built(rule: type[Rule], values: dict[str, Any]) -> Rule:
    built = rule(**values)
    for base in reversed(rule.__mro__):
        if "check" in vars(base):
            vars(base)["check"](built)
    return built
