"""Exchange rates and series: jumps, gaps, and currencies without rates."""

import polars as pl

from spcli.checks.coverage import LONGEST_HOLIDAY
from spcli.checks.findings import Findings
from spcli.checks.sound import SoundFolder
from spcli.checks.suspicious import JUMP
from spcli.market.fx import MINOR_UNITS, MOST_DAYS_CARRIED

RATE_JUMP = 1.25
FORWARD_GAP = 1.1
HIGHEST_INTEREST = 25  # percent; below it a series may be a rate, which can double in a day
# Currencies whose unit has always been worth far less than a dollar, and those worth more.
_SMALL_UNITS = "AED CLP CNY COP CZK DKK HKD HUF IDR INR JPY KRW MYR NOK PHP QAR SAR SEK THB TWD VND"
_LARGE_UNITS = "BHD GBP JOD KWD OMR"
_MAJOR = pl.col("currency").replace({minor: unit[0] for minor, unit in MINOR_UNITS.items()})


def fold(ratio: pl.Expr) -> pl.Expr:
    """Halving and doubling are both of size 2."""
    return pl.max_horizontal(ratio, 1 / ratio)


def check_rates(folder: SoundFolder, findings: Findings) -> None:
    rates = _with_previous(folder.rows("fx"), "per_usd", "currency", "fixing")
    jumps = rates.filter(pl.col("size") > RATE_JUMP)
    detail = "the rate goes from {before:.6g} to {per_usd:.6g}"
    findings.rows("rate_jump", "fx", jumps, detail, id="currency")
    far = rates.with_columns(size=fold(pl.col("forward_1m") / pl.col("per_usd")))
    detail = "the forward rate {forward_1m:.6g} is far from the spot rate {per_usd:.6g}"
    findings.rows(
        "rate_jump", "fx", far.filter(pl.col("size") > FORWARD_GAP), detail, id="currency"
    )
    london = rates.filter(fixing="london")
    gaps = london.filter(pl.col("days") > MOST_DAYS_CARRIED + 1).with_columns(size="days")
    findings.rows("missing_rates", "fx", gaps, "the first rate for {days} days", id="currency")
    _check_currencies(folder, london, findings)
    _check_amounts(folder, london, findings)
    usual, currency = pl.col("per_usd"), pl.col("currency")
    inverted = (
        rates.group_by(currency)
        .agg(usual.median())
        .filter(
            (currency.is_in(_SMALL_UNITS.split()) & (usual < 1))
            | (currency.is_in(_LARGE_UNITS.split()) & (usual > 1))
        )
    )
    detail = "is about {per_usd:.4g}, but per_usd is the units that one dollar buys"
    findings.rows("rate_inverted", "fx", inverted, detail, id="currency")


def check_series(folder: SoundFolder, findings: Findings) -> None:
    rows = _with_previous(folder.rows("series"), "value", "series_id")
    level = pl.max_horizontal("value", "before") > HIGHEST_INTEREST
    jumps = rows.filter(level & ((pl.col("size") > JUMP) | (pl.col("size") < 0)))
    detail = "the value goes from {before:.6g} to {value:.6g}"
    findings.rows("rate_jump", "series", jumps, detail, id="series_id")
    usual = pl.col("days").median().over("series_id")
    gaps = rows.filter(pl.col("days") > pl.max_horizontal(LONGEST_HOLIDAY, 2 * usual))
    detail = "the first value for {days} days"
    findings.rows("gap", "series", gaps.with_columns(size="days"), detail, id="series_id")
    currencies = pl.col("currency").drop_nulls().unique().sort()
    both = rows.group_by("series_id").agg(
        count=currencies.len(), names=currencies.str.join(" and ")
    )
    mixed = both.filter(pl.col("count") > 1)
    findings.rows("conflict", "series", mixed, "is given in {names}", id="series_id")


def _with_previous(rows: pl.DataFrame, value: str, *key: str) -> pl.DataFrame:
    rows = rows.drop_nulls(value).sort(*key, "date")
    before, days = pl.col(value).shift().over(key), pl.col("date").diff().over(key)
    size = fold(pl.col(value) / before).fill_nan(None)
    return rows.with_columns(before=before, days=days.dt.total_days(), size=size)


def _check_currencies(folder: SoundFolder, rates: pl.DataFrame, findings: Findings) -> None:
    ends = {"first": pl.col("date").min(), "last": pl.col("date").max()}
    priced = folder.rows("prices").lazy().group_by("security_id").agg(**ends).collect()
    listings = folder.rows("securities").sort("security_id", "valid_from")
    until = pl.col("valid_from").shift(-1).over("security_id")
    needed = (
        listings.with_columns(until=until)
        .join(priced, on="security_id")
        .group_by(_MAJOR)
        .agg(
            pl.max_horizontal("first", "valid_from").min(),
            pl.min_horizontal("last", "until").max(),
            example=pl.col("security_id").min(),
        )
    )
    if len(needed) < 2 and not folder.has("fx"):  # an index in that currency needs no rates
        return
    known = rates.group_by("currency").agg(since=ends["first"], through=ends["last"])
    rows = needed.filter(pl.col("currency") != "USD").join(known, on="currency", how="left")
    since, through = pl.col("since"), pl.col("through")
    for faulty, detail in (
        (since.is_null(), "has no rates, and {example} is quoted in it"),
        (
            (since - pl.col("first")).dt.total_days() > MOST_DAYS_CARRIED,
            "the rates start on {since}, but closes on {first}",
        ),
        (
            (pl.col("last") - through).dt.total_days() > MOST_DAYS_CARRIED,
            "the rates end on {through}, but closes on {last}",
        ),
    ):
        findings.rows("missing_rates", "fx", rows.filter(faulty), detail, id="currency")


def _check_amounts(folder: SoundFolder, rates: pl.DataFrame, findings: Findings) -> None:
    """Dividends and accounts may be in another currency than the quotes."""
    quoted = folder.rows("securities").select("security_id", _MAJOR)
    for table in ("actions", "fundamentals"):
        rows = folder.rows(table).select("security_id", _MAJOR).filter(pl.col("currency") != "USD")
        rows = rows.join(quoted, on=quoted.columns, how="anti").join(rates, "currency", "anti")
        lacking = rows.group_by("currency").agg(example=pl.col("security_id").min())
        detail = f"has no rates, and the {table} of {{example}} are in it"
        findings.rows("missing_rates", "fx", lacking, detail, id="currency")
