"""What a backtesting library has to be given: total return prices and target weights."""

from pathlib import Path

import pandas as pd
import pyarrow.parquet

START = "2015-02-01"


def prices_and_targets(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows = _read(folder / "prices.parquet", "date", columns=["date", "security_id", "close"])
    closes = rows.pivot(index="date", columns="security_id", values="close")
    actions = _read(folder / "actions.parquet", "ex_date")
    members = _read(folder / "membership.parquet", "added", "removed").query("universe == 'sp500'")

    def spread(kind: str, column: str, none: float) -> pd.DataFrame:
        table = actions[actions["type"] == kind].groupby(["ex_date", "security_id"])[column].sum()
        return table.unstack().reindex_like(closes).fillna(none)

    before = closes.ffill().shift() / spread("split", "ratio", 1)
    before -= spread("special_dividend", "amount", 0)
    returns = closes / before - 1
    total = (1 + (returns + spread("dividend", "amount", 0) / before).fillna(0)).cumprod() * 100

    targets, listed = {}, closes.notna().idxmax()
    for friday in pd.date_range(START, closes.index[-1], freq="WOM-3FRI"):
        if friday.month in (2, 5, 8, 11):
            window = returns.loc[: friday.replace(day=1) - pd.Timedelta(days=1)].tail(252)
            day = window.index[-1]
            inside = members[(members["added"] <= day) & ~(members["removed"] <= day)]
            eligible = closes.columns.isin(inside["security_id"]) & (listed < window.index[0])
            volatility = window.loc[:, eligible & closes.loc[day].notna()].std()
            inverse = 1 / volatility[volatility > 0].nsmallest(100)
            targets[closes.index.asof(friday)] = inverse / inverse.sum()
    weights = pd.DataFrame(targets).T
    return total.loc[weights.index[0] :, weights.columns], weights


def _read(path: Path, *dates: str, **more) -> pd.DataFrame:
    table = pyarrow.parquet.read_table(path, **more).to_pandas(date_as_object=False)
    return table.astype(dict.fromkeys(dates, "datetime64[ns]"))
