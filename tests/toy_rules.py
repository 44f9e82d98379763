"""Indices of one or two rules, for the toy market."""

import pytest
import yaml

# The one rebalance that the default toy market holds.
REFERENCE, PRICE, EFFECTIVE = "2024-03-29", "2024-04-10", "2024-04-19"
SCHEDULE = {
    "months": 4,
    "reference": "last business day of previous month",
    "price": "wednesday before second friday",
    "effective": "third friday",
}
LOW_VOLATILITY = {
    "volatility": {"months": 2},
    "select": {"lowest": "volatility"},
    "weight": {"by": "inverse_volatility"},
}


def define(toy, index="toy-index", **rules):
    """Unless told otherwise, the whole universe is ranked and weighted by FMC."""
    config = {"name": "Toy", "universe": "toy", "schedule": SCHEDULE} | rules
    select = config.get("select", {})
    config["select"] = select if "lowest" in select else {"highest": "fmc"} | select
    config["weight"] = {"by": "fmc"} | config.get("weight", {})
    toy.config(yaml.safe_dump(config), index)


def run(toy, command, *arguments, current=None, **rules):
    define(toy, **rules)
    return toy.run(command, *arguments, *constituents(toy, current))


def constituents(toy, names):
    if names is None:
        return []
    path = toy.folder / "current.csv"
    path.write_text("\n".join(["security_id", *names, ""]))
    return ["--current", path]


def sized(toy, sizes, **more):
    """A stock at a price of 1 for each FMC."""
    for name, size in sizes.items():
        toy.stock(name, 1.0, shares=float(size), **more)


def ladder(toy, names, **columns):
    """Stocks of falling size, with one value of each column for each."""
    for i, name in enumerate(names):
        sized(toy, {name: 100 - i}, **{column: values[i] for column, values in columns.items()})


def at_home(toy, country):
    """The columns of a stock that lists on a toy exchange of its own country."""
    if not any(row["exchange"] == f"TO{country}" for row in toy.rows["exchanges"]):
        toy.add("exchanges", exchange=f"TO{country}", country=country)
    return {"country": country, "exchange": f"TO{country}"}


def abroad(toy, country, listed_in):
    return at_home(toy, listed_in) | {"country": country}


def near(expected):
    return pytest.approx(expected, abs=1e-8)


def held(toy, on, index="toy-index"):
    """Index shares at a close of the stored history."""
    return toy.run("holdings", "--date", on, index=index, write=False).column("index_shares")


def reviewed(toy, effective, column="weight", index="toy-index"):
    """A column of a stored pro-forma."""
    return dict(toy.stored(f"proforma/{effective}", index).select("security_id", column).rows())
