"""The runner for each kind of index, imported only when an index of that kind runs."""

from importlib import import_module
from typing import Any

from spcli.config.definition import Definition
from spcli.engine.runner import Runner, Workspace

_RUNNERS = {
    "equity": ("stocks.equity", "EquityRunner"),
    "composite": ("stocks.composite", "CompositeRunner"),
    "managed_risk": ("series.managed_risk", "ManagedRiskRunner"),
    "derived": ("derived_index", "DerivedRunner"),
}


def make_runner(definition: Definition[Any], workspace: Workspace) -> Runner[Any]:
    module, name = _RUNNERS[definition.rules.kind]
    return getattr(import_module(f"spcli.engine.{module}"), name)(definition, workspace)
