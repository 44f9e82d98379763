"""A toy market with a parent, two children and two indices that stand alone."""

import numpy as np

from tests.toy import Toy, files_of, spidx

RULES = """
name: Toy
universe: {universe}
schedule:
  months: [2, 3, 4]
  reference: last business day of previous month
  price: second friday
  effective: third friday
select: {{highest: fmc, count: {count}}}
weight: {{by: fmc}}
base: {{value: 1000}}
"""
# It starts a month after its parent, whose constituents it needs on its reference date.
CHILD = RULES.replace("{universe}", "t-parent").replace("[2, 3, 4]", "[3, 4]")
# Sorted, so that the children come before their parent.
IDS = ["t-alone", "t-child", "t-composite", "t-other", "t-parent"]


def family(folder):
    toy, random = Toy(folder), np.random.default_rng(7)
    for number in range(8):
        closes = 100 * np.exp(random.normal(0, 0.03, len(toy.days)).cumsum())
        toy.stock(f"S{number}", closes, country="CA" if number % 2 else "US")
    toy.action("2024-03-05", "S1", "dividend", amount=1.0)
    for name, universe, count in [
        ("t-alone", "toy", 2),
        ("t-other", "toy", 4),
        ("t-parent", "toy", 6),
    ]:
        toy.config(RULES.format(universe=universe, count=count), name)
    toy.config(CHILD.format(count=3), "t-child")
    toy.config(
        "name: Part\nkind: composite\nuniverse: {of: t-parent, countries: CA}", "t-composite"
    )
    toy.write()
    return toy


def arguments(toy, command, *more, index="t-*", data=None):
    places = ["--data", data or toy.data, "--configs", toy.configs, "--out", toy.out]
    return [str(word) for word in (command, "--index", index, *places, *more)]


def trace(toy, *commands, more=(), **where):
    """All that some commands print and store, from an empty output folder, which is moved away."""
    ran = [spidx(*arguments(toy, *command, *more, **where)) for command in commands]
    files = files_of(toy.out)
    if toy.out.exists():
        toy.out.rename(toy.folder / f"out-{len(list(toy.folder.iterdir()))}")
    return ran, files
