"""Reading configs: keys, `extends`, dated changes, and what YAML tends to misread."""

from datetime import date

import pytest

from spcli.config.catalog import Catalog
from spcli.errors import ConfigError

BASE = """\
name: Base
universe: toy
schedule:
  months: [3, 9]
  reference: first friday
  effective: third friday
select: {highest: fmc, count: 50}
weight:
  by: fmc
  cap: 0.05
"""


@pytest.fixture
def load(tmp_path):
    def load(text, **others):
        for name, content in {"base": BASE, "mine": text, **others}.items():
            content = content if isinstance(content, bytes) else content.encode()
            (tmp_path / f"{name}.yaml").write_bytes(content)
        return Catalog(tmp_path)["mine"]

    return load


@pytest.fixture
def refusal(load, tmp_path):
    def refusal(text, **others):
        with pytest.raises(ConfigError) as caught:
            load(text, **others)
        return str(caught.value).replace(f"{tmp_path}/", "")

    return refusal


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("  flor: 0.01", "line 11: unknown key 'weight.flor'. Did you mean 'floor'?"),
        ("curencies: EUR", "line 11: unknown key 'curencies'. Did you mean 'currencies'?"),
        ("extend: base", "line 11: unknown key 'extend'. Did you mean 'extends'?"),
        ("base: {xyz: 1}", "line 11: unknown key 'base.xyz'. Valid here: value, date, first_date."),
        ("  cap: 0.06", "line 11: 'cap' is repeated from line 10"),
        ("name: Again", "line 11: 'name' is repeated from line 1"),
        ("kind: equty", "line 11: unknown kind 'equty'. Did you mean 'equity'?"),
        ("  floor: 5%", "line 11: weight.floor: '5%' should be a valid number"),
        ("  floor: 5", "line 11: weight.floor: '5' should be less than or equal to 1"),
        ("  floor: .nan", "line 11: weight.floor: '.nan' should be"),
        ("  floor: 0.06", "line 8: weight: 'floor' is above 'cap'"),
        ("\tfloor: 0.01", "Indent with spaces, not tabs"),
        ("base: {date: 2024-02-30}", "line 11: base.date: '2024-02-30' should be a valid date"),
        ("history: [{weight: {cap: 0.1}}]", "line 11: a history entry needs 'until: YYYY-MM-DD'"),
        ("history: [{until: 2020-01-01, currencies: EUR}]", "'currencies' cannot change by date"),
        (
            "history:\n- until: 2020-01-01\n  weight: {capp: 1}",
            "line 13: unknown key 'weight.capp'",
        ),
        ("extends: bsae", "line 11: no config 'bsae'. Did you mean 'base'?"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(refusal, more, message):
    text = refusal(BASE + more)
    assert text.startswith("mine.yaml, line ")
    assert message in text


def test_all_faults_are_reported_each_in_the_file_that_has_it(refusal):
    lines = refusal("extends: base\nselect: {cuont: 5}", base=BASE + "  flor: 0").splitlines()
    assert sorted(line.split(":")[0] for line in lines) == [
        "base.yaml, line 11",
        "mine.yaml, line 2",
    ]


@pytest.mark.parametrize("text", ["", "- a list", "just text"])
def test_a_file_without_keys(refusal, text):
    assert refusal(text).startswith("mine.yaml must hold keys and values")


def test_a_missing_key_is_named(refusal):
    assert "the key 'universe' is missing" in refusal("extends: base\nuniverse: null")


def test_mappings_merge_lists_are_replaced_and_null_drops_a_key(load):
    text = "extends: [base, small]\nschedule: {months: 6}\nweight: {cap: null, floor: 0.001}"
    rules = load(text, small="select: {count: 10}").rules
    assert (rules.schedule.months, rules.schedule.effective.text) == ((6,), "third friday")
    assert (rules.weight.cap, rules.weight.floor, rules.select.count) == (None, 0.001, 10)


def test_a_circle_of_extends(refusal):
    message = refusal("extends: other", other="extends: mine")
    assert message.endswith("'extends' runs in a circle: mine -> other -> mine")


def test_dated_changes_add_up_backwards_and_through_extends(load):
    own = "extends: base\nhistory: [{until: 2010-01-01, select: {count: 20}}]"
    index = load(own, base=BASE + "history: [{until: 2020-04-29, weight: {cap: 0.1}}]")
    days = [date(2009, 12, 31), date(2010, 1, 1), date(2020, 4, 28), date(2020, 4, 29)]
    in_force = [(index.on(day).select.count, index.on(day).weight.cap) for day in days]
    assert in_force == [(20, 0.1), (50, 0.1), (50, 0.1), (50, 0.05)]


def test_what_yaml_would_misread_stays_as_typed(load):
    text = """
extends: base
name: 000660
universe: {of: ON, countries: [NO, NA]}
weight: {floor: 1e-4, country_caps: {NO: .5}}
select: {count: 010}
base: {value: 1_000, date: 1990-11-16}
"""
    rules = load(text).rules
    assert (rules.name, rules.universe[0].of) == ("000660", "ON")
    assert (rules.universe[0].countries, rules.weight.country_caps) == (("NO", "NA"), {"NO": 0.5})
    assert (rules.weight.floor, rules.select.count, rules.base.value) == (1e-4, 10, 1000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_saved_on_windows(load, encoding):
    assert load("extends: base\r\nname: Société\r\n".encode(encoding)).rules.name == "Société"


def test_the_fingerprint_follows_the_rules_and_not_their_layout(load):
    texts = (BASE, "# The same.\nextends: base", "extends: base\nweight: {cap: 0.06}")
    plain, extended, changed = (load(text).fingerprint for text in texts)
    assert plain == extended != changed
