"""The runner for each kind of index."""

from typing import Any

from spcli.config.definition import Definition
from spcli.engine.composite import CompositeRunner
from spcli.engine.equity import EquityRunner
from spcli.engine.runner import Runner, Workspace

_RUNNERS: dict[str, type[Runner[Any]]] = {"equity": EquityRunner, "composite": CompositeRunner}


def make_runner(definition: Definition[Any], workspace: Workspace) -> Runner[Any]:
    return _RUNNERS[definition.rules.kind](definition, workspace)
