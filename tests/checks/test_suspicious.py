from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

from spcli.checks import suspicions
from spcli.market.folder import DataFolder
from spcli.market.market import Market

START = date(2024, 1, 1)


def day(number):
    return START + timedelta(number)


def market_of(folder, closes, actions=(), since=0):
    """A's closes on consecutive days, and its actions as (day, type, amount, ratio)."""
    folder.mkdir(exist_ok=True)
    (folder / "securities.csv").write_text(
        "security_id,country,exchange,currency\nA,US,XNYS,USD\nB,US,XNYS,USD\n"
    )
    days = [day(since + n) for n in range(len(closes))]
    prices = pl.DataFrame({"date": days, "close": pl.Series(closes, dtype=pl.Float64)})
    prices.with_columns(security_id=pl.lit("A")).write_parquet(folder / "prices.parquet")
    rows = [f"{day(n)},A,{kind},{amount},{ratio}\n" for n, kind, amount, ratio in actions]
    (folder / "actions.csv").write_text("ex_date,security_id,type,amount,ratio\n" + "".join(rows))
    return Market(DataFolder(folder))


def found(market, after=-1, through=999, code=0):
    rows = suspicions(market, np.array([code]), day(after), day(through))
    return [((row[0] - START).days, row[2]) for row in rows.iter_rows()]


@pytest.mark.parametrize(
    ("closes", "actions", "expected"),
    [
        ([610, 6.1, 612], [], [(1, "jump"), (2, "jump")]),
        ([100, 51, 52], [], [(1, "jump")]),
        ([100, 70, 100], [], []),
        ([100, 51, 52], [(1, "split", "", 2)], []),
        ([100, None, None, 51], [(1, "split", "", 2)], []),
        ([100, 41], [(1, "special_dividend", 60, "")], []),
        ([100, 41], [(1, "dividend", 60, "")], []),
        ([50, 50, 50], [(1, "split", "", 2)], [(1, "split_not_shown")]),
        ([50, None, 50], [(1, "split", "", 2)], [(2, "split_not_shown")]),
        ([100, 50, 50], [(1, "split", "", 0.5)], [(1, "split_inverted")]),
        ([100, 10], [(1, "split", "", 2)], [(1, "jump")]),
        ([100, 100], [(1, "split", "", 1.05)], []),
        ([100, 99], [(1, "special_dividend", 30, "")], [(1, "action_not_shown")]),
        (
            [50, 51],
            [(1, "dividend", 0.092, ""), (1, "dividend", 0.0916667, "")],
            [(1, "duplicate_dividend")],
        ),
        ([50, 51], [(1, "dividend", 0.5, ""), (1, "dividend", 0.1, "")], []),
        ([49] + [50] * 10 + [51], [], []),
        ([49] + [50] * 40, [], [(11, "unchanged_close"), (31, "unchanged_close")]),
        ([50] + [None] * 20 + [50], [], []),
        ([100] + [None] * 30 + [10], [], []),
    ],
)
def test_what_is_suspicious(tmp_path, closes, actions, expected):
    assert found(market_of(tmp_path, closes, actions)) == expected


def test_only_the_stocks_and_days_asked_for(tmp_path):
    market = market_of(tmp_path, [610, 6.1, 612, 611])
    assert found(market, after=1) == [(2, "jump")]
    assert found(market, through=1) == [(1, "jump")]
    assert found(market, code=1) == []


def test_a_night_with_thirty_days_of_data_agrees_with_the_backtest(tmp_path):
    random = np.random.default_rng(1)
    steps = random.choice([1, 1.01, 3, 1 / 3], 300, p=[0.9, 0.04, 0.03, 0.03])
    closes = [c if random.random() < 0.75 else None for c in 100 * steps.cumprod()]
    actions = [(n, "split", "", 2) for n in (60, 126, 254, 255)]
    actions += [(n, "dividend", 1e-4, "") for n in (253, 256)]
    whole = found(market_of(tmp_path / "all", closes, actions))
    assert len({kind for _, kind in whole}) >= 4
    for n in sorted({n for n, _ in whole if n >= 30} | set(range(252, 260))):
        known = [action for action in actions if action[0] <= n]
        night = market_of(tmp_path / str(n), closes[n - 30 : n + 1], known, since=n - 30)
        assert found(night, n - 1, n) == [row for row in whole if row[0] == n]
