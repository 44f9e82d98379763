"""Closes that a vendor has adjusted, and the splits and dividends that would then count twice."""

import polars as pl

from spcli.checks.suspicious import VISIBLE
from spcli.importing.download import Download
from spcli.notices import some_of

_MOST_DAYS_APART = "30d"
_LEAST_PAYOUT = 1e-3


def allow_for_adjustment(
    file: Download, prices: pl.DataFrame, actions: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Adjusted closes are stored as total return prices too, which marks them for later imports."""
    ids, why = _adjusted(file, prices)
    adjusted = pl.col("security_id").is_in(ids)
    counted = adjusted | ((pl.col("type") == "split") & (file.request.closes == "split-adjusted"))
    if left_out := len(actions.filter(counted)):
        file.say(f"{left_out:,} splits and dividends are already in the closes, and are left out")
    if ids:
        prices = prices.with_columns(total_return=pl.when(adjusted).then("close"))
        file.warn(
            f"the closes of {some_of(ids, 3)} are adjusted for splits and dividends{why}. "
            "Price return levels will include the dividends."
        )
    elif "total_return" in prices and "dividend" not in file.columns:
        factor = (pl.col("total_return") / pl.col("close")).log().diff().over("security_id")
        if steps := len(prices.filter(factor.abs() > _LEAST_PAYOUT)):
            file.warn(
                f"the adjusted closes imply {steps:,} dividends or splits that the file does not "
                "list. Levels need them: import them too."
            )
    return prices, actions.filter(~counted)


def already_counted(actions: pl.DataFrame, prices: pl.DataFrame) -> pl.Series:
    """For each action, whether the closes on either side of it show it to be adjusted away."""
    closes = prices.select("security_id", "date", "close", "total_return").drop_nulls("close")
    closes = closes.filter(pl.col("security_id").is_in(actions["security_id"].implode()))
    closes = closes.sort("date")
    rows = (
        actions.select("security_id", "ex_date", "type", "ratio").with_row_index().sort("ex_date")
    )
    for strategy in ("backward", "forward"):
        rows = rows.join_asof(
            closes,
            left_on="ex_date",
            right_on="date",
            by="security_id",
            strategy=strategy,
            allow_exact_matches=strategy == "forward",
            tolerance=_MOST_DAYS_APART,
            suffix="_after",
            check_sortedness=False,
        )
    close, total = pl.col("close"), pl.col("total_return")
    close_after, total_after = pl.col("close_after"), pl.col("total_return_after")
    move, size = (close_after / close).log(), pl.col("ratio").log().abs()
    # Against a total return price the day's own move drops out, so even a small split shows.
    unseen = pl.coalesce(
        (move - (total_after / total).log()).abs() < size / 2,
        (move.abs() < size / 2) & (size.exp() >= VISIBLE),
    )
    reinvested = (close == total) & (close_after == total_after)
    paid = pl.col("type").is_in(["dividend", "special_dividend"])
    counted = ((pl.col("type") == "split") & unseen) | (paid & reinvested)
    return rows.sort("index").select(counted.fill_null(False)).to_series()


def _adjusted(file: Download, prices: pl.DataFrame) -> tuple[list[str], str]:
    """The securities whose closes hold their dividends, and how that is known."""
    found, stated = file.columns, file.request.closes
    if stated == "adjusted" or ("total_return" in found and "close" not in found):
        return prices["security_id"].drop_nulls().unique().sort().to_list(), ""
    if stated or file.is_named("security_id"):
        return [], ""
    close = pl.col("close")
    single = close.cast(pl.Float32)  # which undoes the noise in such as 35.45000076
    digits = single.cast(pl.String)
    off_tick = digits.str.contains(r"\.\d{3}") & (close * 64 % 1 != 0)
    figures = digits.str.replace(".", "", literal=True).str.strip_chars_start("0").str.len_bytes()
    if "total_return" not in prices:
        # Yahoo's adjusted closes are single-precision numbers that no exchange would quote.
        from_yahoo = close.is_close(single.cast(pl.Float64), rel_tol=1e-12) | ("split" in found)
        counts = prices.filter(off_tick, figures >= 7, from_yahoo).group_by("security_id").len()
        if ids := counts.filter(pl.col("len") > 1)["security_id"].drop_nulls().sort().to_list():
            return ids, ", to judge by their decimals (if not, give --closes traded)"
    if len(prices.filter(off_tick, figures >= 6)) <= len(prices) / 5:
        file.say("the closes are taken as traded; if the vendor adjusts them, give --closes")
    elif "total_return" in prices:
        file.warn("the closes are adjusted for splits, to judge by their decimals")
    else:
        file.warn(
            "the closes have more decimals than quotes have, but are taken as traded. "
            "If they hold the dividends, give --closes adjusted."
        )
    return [], ""
