"""Rows that are each possible, but that disagree with other rows."""

import numpy as np
import polars as pl

from spcli.checks.coverage import LONGEST_HOLIDAY
from spcli.checks.findings import Findings
from spcli.checks.quotes import fold
from spcli.checks.sound import SoundFolder
from spcli.checks.suspicious import JUMP, VISIBLE
from spcli.errors import did_you_mean
from spcli.market.dated import DAWN, DUSK
from spcli.market.geography import shipped
from spcli.market.market import Market
from spcli.market.schema import SECTORS

TURNOVER_GAP = 10
_SIZE = pl.col("size")


def check_tables(folder: SoundFolder, findings: Findings) -> None:
    """What can be checked without a market."""
    for check in (_names, _dates, _endings, _twins, _shares, _turnover, _completeness):
        check(folder, findings)


def check_payouts(folder: SoundFolder, market: Market, findings: Findings) -> None:
    prices, actions = market.prices, folder.rows("actions")
    paid = actions.filter(pl.col("type").is_in(["dividend", "special_dividend"]))
    twice = paid.filter(pl.col("type").n_unique().over("security_id", "ex_date", "amount") > 1)
    detail = "{amount:.6g} is paid as both a regular and a special dividend"
    findings.rows("duplicate_dividend", "actions", twice, detail, day="ex_date")
    paid = paid.filter(pl.col("ex_date").is_between(prices.first, prices.last, closed="right"))
    codes, rows = (
        market.securities.codes(paid["security_id"]),
        prices.rows(paid["ex_date"].to_numpy()),
    )
    before, after = prices.closes[rows - 1, codes], prices.closes[rows, codes]
    paid = paid.with_columns(before=before, after=after).fill_nan(None)
    amount, fall = pl.col("amount"), pl.col("before") - pl.col("after")
    unseen = (amount > pl.col("before") * (1 - 1 / VISIBLE)) & (fall < amount / 2)
    plain = (pl.col("type") == "dividend") & pl.col("currency").is_null()
    detail = "the close goes from {before:.6g} to {after:.6g}, despite a dividend of {amount:.6g}"
    faulty = paid.filter(plain, unseen, pl.Series(prices.priced[rows, codes]))
    findings.rows("action_not_shown", "actions", faulty, detail, day="ex_date")
    if (total := prices.total_return) is not None:
        held = (total[rows, codes] == after) & (before != after)
        previous = np.maximum(rows[:, None] - np.arange(1, LONGEST_HOLIDAY), 0)
        held &= (total[previous, codes[:, None]] == before[:, None]).any(axis=1)
        detail = "the closes equal the total return prices, so they already hold this dividend"
        findings.rows("duplicate_dividend", "actions", paid.filter(held), detail, day="ex_date")
        _total_returns(folder, findings)


def _total_returns(folder: SoundFolder, findings: Findings) -> None:
    """Without an action a total return price moves as the close does."""
    rows = folder.rows("prices").drop_nulls(["close", "total_return"]).sort("security_id", "date")
    factor = pl.col("total_return") / pl.col("close")
    same = pl.col("security_id") == pl.col("security_id").shift()
    rows = rows.with_columns(
        step=factor / factor.shift(),
        since=pl.col("date").shift(),
        before=pl.col("total_return").shift(),
    ).with_columns(size=fold(pl.col("step")))
    # A payout raises the factor a little. Only a reverse split lowers it.
    rows = rows.filter(same & ((_SIZE > VISIBLE) | (pl.col("step") < 0.98)))
    actions = folder.rows("actions").select("security_id", "ex_date")
    explained = rows.join(actions, on="security_id").filter(
        pl.col("ex_date").is_between("since", "date", closed="right")
    )
    rows = rows.join(explained, on=["security_id", "date"], how="anti")
    detail = "total_return goes from {before:.6g} to {total_return:.6g}, unlike the close"
    findings.rows("total_return_jump", "prices", rows, detail)


def _names(folder: SoundFolder, findings: Findings) -> None:
    known = {"sector": set(SECTORS)}
    for column, table in (("country", "countries"), ("exchange", "exchanges")):
        known[column] = {row[column] for row in shipped(table)} | set(folder.rows(table)[column])
    securities = folder.rows("securities")
    for column, names in known.items():
        rows = securities.filter(~pl.col(column).is_in(sorted(names)))
        groups = rows.group_by(column).agg(pl.col("security_id").min(), pl.len())
        for name, example, count in groups.iter_rows():
            hint = did_you_mean(name, names) if column == "sector" else ""
            detail = f"the {column} '{name}' is not known ({count:,} rows).{hint}"
            findings.add("unknown_name", "securities", [(example, None, detail, count)])
    for table, column in (("holidays", "exchange"), ("withholding", "country")):
        strangers = set(folder.rows(table)[column]) - known[column] - set(securities[column])
        detail = f"is no known {column}, so its rows of {table} do nothing"
        findings.add("unknown_name", table, [(name, None, detail, 0) for name in strangers])


def _twins(folder: SoundFolder, findings: Findings) -> None:
    """Rows that differ, and so both count, where one a day is all that is likely."""
    what = pl.col("type").replace({"merger": "ending", "delisting": "ending"})
    rows = folder.rows("actions").filter(what.is_in(["split", "rights", "ending"]))
    groups = rows.group_by("security_id", "ex_date", what=what).agg(
        size=pl.len(), types=pl.col("type").sort().str.join(" and a ")
    )
    twice = groups.filter(_SIZE > 1)
    findings.rows("duplicate_action", "actions", twice, "has a {types}", day="ex_date")
    rulings = folder.rows("overrides").filter(pl.col("decision").is_in(["include", "exclude"]))
    both = rulings.filter(pl.len().over("index", "date", "security_id") > 1)
    findings.rows("conflict", "overrides", both, "is both included in and excluded from {index}")


def _dates(folder: SoundFolder, findings: Findings) -> None:
    early = folder.rows("fundamentals").filter(pl.col("date") < pl.col("period_end"))
    detail = "a report is known before its period ends, on {period_end}"
    findings.rows("dates_out_of_order", "fundamentals", early, detail)
    late = folder.rows("actions").filter(pl.col("announced") > pl.col("ex_date"))
    detail = "the {type} is announced later, on {announced}"
    findings.rows("dates_out_of_order", "actions", late, detail, day="ex_date")
    spells = folder.rows("membership").sort("added")
    until = pl.col("removed").fill_null(DUSK).cum_max().shift().over("universe", "security_id")
    overlaps = spells.filter(pl.col("added") < until)
    findings.rows("overlap", "membership", overlaps, "joins {universe} while in it", day="added")


def _endings(folder: SoundFolder, findings: Findings) -> None:
    actions = folder.rows("actions")
    endings = actions.filter(pl.col("type").is_in(["delisting", "merger"]))
    ends = endings.group_by("security_id").agg(end=pl.col("ex_date").max())
    for table, day, what in (
        ("prices", "date", "closes"),
        ("actions", "ex_date", "actions"),
        ("membership", "added", "additions to a universe"),
    ):
        rows = folder.rows(table).lazy().join(ends.lazy(), on="security_id")
        rows = rows.drop_nulls("close") if table == "prices" else rows
        later = rows.filter(pl.col(day) > pl.col("end")).group_by("security_id", "end")
        counts = later.agg(size=pl.len(), last=pl.col(day).max()).collect()
        detail = f"it ends, but has {what} up to {{last}} ({{size:,}} rows)"
        findings.rows("after_ending", table, counts, detail, day="end")


def _shares(folder: SoundFolder, findings: Findings) -> None:
    splits = folder.rows("actions").filter(type="split").sort("ex_date", "ratio")
    factors = splits.select(
        "security_id", date="ex_date", factor=pl.col("ratio").cum_prod().over("security_id")
    )
    rows = folder.rows("shares").filter(pl.col("shares") > 0).sort("date")
    rows = rows.join_asof(factors, on="date", by="security_id", check_sortedness=False)
    factor = pl.col("factor").fill_null(1)
    expected = (pl.col("shares") / factor).shift().over("security_id") * factor
    rows = rows.with_columns(expected=expected).with_columns(
        size=fold(pl.col("shares") / pl.col("expected"))
    )
    detail = "{shares:,.0f} shares, where the row before and the splits since give {expected:,.0f}"
    findings.rows("share_jump", "shares", rows.filter(_SIZE > JUMP), detail)


def _turnover(folder: SoundFolder, findings: Findings) -> None:
    size = fold(pl.col("value_traded") / (pl.col("close") * pl.col("volume")))
    rows = folder.rows("prices").lazy().filter(pl.col("value_traded") > 0, pl.col("volume") > 0)
    odd = rows.filter(size > TURNOVER_GAP).group_by("security_id")
    counts = odd.agg(pl.col("date").min(), size=pl.len(), fold=size.median()).collect()
    detail = "value_traded is {fold:,.0f}-fold off close times volume, on {size:,} days"
    findings.rows("turnover", "prices", counts, detail)


def _completeness(folder: SoundFolder, findings: Findings) -> None:
    securities = folder.rows("securities")
    members = securities.join(folder.rows("membership"), on="security_id", how="semi")
    latest = members.sort(pl.col("valid_from").fill_null(DAWN)).unique("security_id", keep="last")
    findings.rows(
        "incomplete", "securities", latest.filter(pl.col("sector").is_null()), "has no sector"
    )
    if folder.has("shares"):
        counted = folder.rows("shares").drop_nulls("shares")
        lacking = latest.join(counted, on="security_id", how="anti")
        findings.rows("incomplete", "shares", lacking, "has no share count")
