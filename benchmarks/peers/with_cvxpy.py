"""The Ossiam rebalance of September 2024 in pandas and cvxpy. Prints the weights."""

import sys
from functools import reduce
from pathlib import Path

import cvxpy as cp
import exchange_calendars
import numpy as np
import pandas as pd
import pyarrow.parquet

OBSERVED = "2024-09-09"
EXCHANGES = ("XBOM", "XHKG", "XTAI", "XSHG", "XKRX", "BVMF")


def read(name: str) -> pd.DataFrame:
    table = pyarrow.parquet.read_table(Path(sys.argv[1], f"{name}.parquet"))
    return table.to_pandas(date_as_object=False)


def on_business_days(name: str, label: str, value: str) -> pd.DataFrame:
    return read(name).pivot(index="date", columns=label, values=value).ffill().reindex(days).ffill()


def solve(covariance: pd.DataFrame, floor: float) -> pd.Series:
    about, matrix = stocks.loc[covariance.index], covariance.to_numpy() * 1e4
    # On the sphere a multiple of the identity changes nothing, and it makes the problem convex.
    matrix += max(1e-8 - np.linalg.eigvalsh(matrix)[0], 0) * np.eye(len(matrix))
    w = cp.Variable(len(matrix))
    limits = [cp.sum(w) == 1, w >= floor, w <= 0.035, cp.sum_squares(w) <= 1 / 80]
    for column in ("sector", "country"):
        groups = pd.get_dummies(about[column], dtype=float)
        limits.append(groups.to_numpy().T @ w <= np.where(groups.columns == "IN", 0.15, 0.20))
    cp.Problem(cp.Minimize(cp.quad_form(w, cp.psd_wrap(matrix))), limits).solve(cp.CLARABEL)
    return pd.Series(w.value, covariance.index)


calendars = (exchange_calendars.get_calendar(name, "2021-06-01", OBSERVED) for name in EXCHANGES)
days = reduce(pd.Index.intersection, (calendar.sessions for calendar in calendars))[-501:]
members = read("membership").query("added <= @OBSERVED and not removed <= @OBSERVED")
stocks = read("securities").set_index("security_id").loc[members["security_id"]]

rows = read("prices").query("date <= @OBSERVED")
rows.loc[rows["date"].dt.dayofweek == 6, "date"] -= pd.Timedelta(days=2)  # Sunday counts as Friday
panel = rows.drop_duplicates(["date", "security_id"]).pivot(index="date", columns="security_id")
closes, volumes = (panel[name].reindex(columns=stocks.index) for name in ("close", "volume"))
per_usd = on_business_days("fx", "currency", "per_usd").assign(USD=1.0)[stocks["currency"]]
per_usd.columns = stocks.index
traded = closes.where(volumes > 0).reindex(days)

shares = read("shares").query("date <= @OBSERVED").sort_values("date").groupby("security_id").last()
size = closes.ffill().iloc[-1] / per_usd.iloc[-1] * shares["shares"] * shares["iwf"]
size = size.dropna().sort_values(ascending=False)
large = size.index[size.cumsum() - size < 0.85 * size.sum()]
turnover = (traded * volumes.reindex(days) / per_usd)[large].tail(125)
liquid = turnover.mean()[turnover.isna().mean() <= 0.20].nlargest(400).index
local = traded[liquid].ffill().bfill()
sound = (traded[liquid].isna().mean() <= 0.10) & ((local.diff() == 0).mean() <= 0.40)
chosen = liquid[sound]

returns = (local[chosen] / per_usd[chosen]).pct_change().iloc[1:]
home = "ifci-" + stocks.loc[chosen, "country"]
countries = on_business_days("series", "series_id", "value")[home].pct_change().to_numpy()[1:]
lead_lag = np.cov(countries[1:], countries[:-1], rowvar=False)[: len(home), len(home) :]
scale = returns.std().to_numpy() / countries.std(axis=0, ddof=1)
covariance = returns.cov() + 2 / 3 * np.outer(scale, scale) * (lead_lag + lead_lag.T)

first = solve(covariance, 0.0)
held = first.index[first >= 0.001]
print(solve(covariance.loc[held, held], 0.001).rename("weight").rename_axis("security_id").to_csv())
