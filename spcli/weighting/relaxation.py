"""Making limits feasible, by as little as the methodology's order allows."""

from collections.abc import Callable, Sequence

from spcli.errors import InfeasibleError
from spcli.numbers import percent
from spcli.weighting.limits import LIFTED, Limits

Feasible = Callable[[Limits], bool]

_MOST_STEPS = 2**24


def relaxed(limits: Limits, feasible: Feasible, goal: str = "") -> Limits:
    """A limit moves only if lifting all those before it would not be enough."""
    if feasible(limits):
        return limits
    rule = limits.rule.relax
    order = [name for name in (rule.order or rule.together if rule else ()) if name in limits.names]
    if not order or not feasible(_lifted(limits, order)):
        raise InfeasibleError(_conflict(_lifted(limits, order), feasible, goal))
    if rule and rule.together:
        steps = _fewest_steps(limits, order, feasible, goal)
        return _stepped(limits, order, steps)
    for position in reversed(range(len(order))):
        moving = order[position : position + 1]
        steps = _fewest_steps(_lifted(limits, order[:position]), moving, feasible, goal)
        limits = _stepped(limits, moving, steps)
    return limits


def relaxations(original: Limits, final: Limits) -> list[dict[str, object]]:
    return [
        {
            "limit": name,
            "from": original.level(name),
            "to": final.level(name),
            "text": f"{original.describe(name)} is relaxed to {final.describe(name)}",
        }
        for name in final.names
        if final.steps.get(name)
    ]


def gives_up(original: Limits, final: Limits, name: str) -> bool:
    """Whether a cap on weight has been doubled or lifted: the index is then not itself."""
    is_weight = name == "cap" or name in final.rule.groups
    return is_weight and final.level(name) >= min(2 * original.level(name), 1)


def _lifted(limits: Limits, names: Sequence[str]) -> Limits:
    return limits.relaxed(dict.fromkeys(names, LIFTED))


def _stepped(limits: Limits, names: Sequence[str], steps: int) -> Limits:
    return limits.relaxed({name: limits.steps.get(name, 0) + steps for name in names})


def _fewest_steps(limits: Limits, names: Sequence[str], feasible: Feasible, goal: str) -> int:
    too_few, enough = -1, 0
    while not feasible(_stepped(limits, names, enough)):
        too_few, enough = enough, 2 * enough + 1
        if enough > _MOST_STEPS:  # a multiple of zero stays zero
            raise InfeasibleError(_conflict(limits, feasible, goal))
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if feasible(_stepped(limits, names, middle)):
            enough = middle
        else:
            too_few = middle
    return enough


def _conflict(limits: Limits, feasible: Feasible, goal: str) -> str:
    """Names a set of limits that conflict, from which none can be left out."""
    for name in limits.names:
        if not feasible(without := _lifted(limits, [name])):
            limits = without
    parts = [limits.describe(name) for name in limits.names if limits.steps.get(name) != LIFTED]
    caps = [f"{'caps' if len(parts) > 1 else 'cap'} of {' and '.join(parts)}"] if parts else []
    floor = [f"floor of {percent(limits.rule.floor)}"] if limits.rule.floor else []
    named = " with the ".join([*caps, *floor, *([goal] if goal else [])])
    return f"The {limits.size} selected stocks cannot meet the {named}. Loosen one, or select more."
