"""Rules that would run, and quietly do something else than was meant."""

import re
from pathlib import Path
from typing import get_args

import pytest

from spcli.config.catalog import Catalog
from spcli.config.index import EquityIndex
from spcli.config.rule import Rule
from spcli.errors import ConfigError

UPDATES = "share_updates: {months: 6, reference: first monday, effective: third friday}"
TIER = "{min_fmc: 1, min_value_traded: 1, min_days_traded: 1}"


@pytest.mark.parametrize(
    ("base", "patch", "cause"),
    [
        ("korea-low-vol", "screens: {liquidity: {min: 5}}", "'current_min' is above 'min'"),
        ("korea-low-vol", "screens: {days_traded: {months: 6}}", "give 'min', 'min_each_month'"),
        ("korea-low-vol", "select: {buffer: {enter: 80, stay: 120}}", "'enter' is a fraction"),
        ("korea-low-vol", "select: {highest: fmc}", "'lowest' or 'highest', not both"),
        ("korea-low-vol", "weight: {floor: 0.05}", "'floor' is above 'cap'"),
        ("korea-low-vol", "volatility: null", "need the key 'volatility'"),
        ("korea-low-vol", UPDATES, "weight.by: fmc"),
        ("vietnam-core", "select: {coverage: {target: 0.8}}", "between 'enter' and 'stay'"),
        ("kenya-bmi", f"select: {{tiers: {{levels: {TIER}}}}}", "'market_above' or 'market_from'"),
        ("sp500-low-value", "score: {winsorise: 0.5}", "less than 0.5"),
        ("sp500-low-value", "score: {ratios: []}", "at least 1 item"),
        ("sp500-low-momentum", "score: {momentum: {from_months: 7}}", "must descend"),
    ],
)
def test_a_contradiction_is_refused_with_its_file(tmp_path, base, patch, cause):
    (tmp_path / "mine.yaml").write_text(f"extends: {base}\n{patch}\n")
    with pytest.raises(ConfigError) as refusal:
        Catalog(tmp_path)["mine"]
    assert cause in str(refusal.value) and "mine.yaml, line" in str(refusal.value)


def keys_of(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Rule):
        for name, kind in annotation.keys.items():
            yield name
            yield from () if name == "derived" else keys_of(kind)
    for argument in get_args(annotation):
        yield from keys_of(argument)


def test_the_reference_names_every_key():
    page = (Path(__file__).parents[2] / "docs" / "configs.md").read_text(encoding="utf-8")
    named = set(re.findall(r"\w+", " ".join(re.findall(r"(?<!`)`([^`]+)`(?!`)", page))))
    assert set(keys_of(EquityIndex)) - named == set()
