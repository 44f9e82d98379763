import json

import jsonschema
import pytest
import yaml

from spcli.config.shipped import shipped_folder
from tests.toy import spidx


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(spidx("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


class AsEditorsRead(yaml.SafeLoader):
    """YAML 1.2, in which dates, NO and 1_000 are text."""

    def resolve(self, kind, value, implicit):
        tag = super().resolve(kind, value, implicit)
        old = tag.endswith("bool") and value not in ("true", "false")
        is_text = old or tag.endswith("timestamp") or (tag.endswith("int") and "_" in value)
        return "tag:yaml.org,2002:str" if is_text else tag


def faults(validator, text):
    return [error.json_path for error in validator.iter_errors(yaml.load(text, AsEditorsRead))]


def test_every_shipped_file_fits(validator):
    found = {p.name: faults(validator, p.read_text()) for p in shipped_folder().rglob("*.yaml")}
    assert len(found) > 150
    assert {name: paths for name, paths in found.items() if paths} == {}


@pytest.mark.parametrize(
    "text",
    [
        "wieght: {by: equal}",
        "weight: {by: equal, cap: 5}",
        "weight: {by: equals}",
        "screens: {liquidity: {min: lots}}",
        "history: [{weight: {cap: 0.1}}]",
        "derived: {double: {leverge: 2}}",
    ],
)
def test_a_mistake_is_marked(validator, text):
    assert faults(validator, text)
