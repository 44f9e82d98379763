"""Exchange rates, turned into units per US dollar, and other series."""

import re
from collections.abc import Iterable, Sequence

import polars as pl

from spcli.importing import meanings
from spcli.importing.download import Download
from spcli.importing.request import Batch
from spcli.notices import some_of

# The Federal Reserve's H.10 series: DEXTAUS is Taiwan dollars per US dollar, DEXUSEU the reverse.
_FRED_CODES = (
    "AL AUD, BZ BRL, CA CAD, CH CNY, DN DKK, EU EUR, HK HKD, IN INR, JP JPY, KO KRW, MA MYR, "
    "MX MXN, NO NOK, NZ NZD, SD SEK, SF ZAR, SI SGD, SL LKR, SZ CHF, TA TWD, TH THB, UK GBP, US USD"
)
_FRED_CURRENCIES = dict(pair.split() for pair in _FRED_CODES.split(", "))
_KRONER_PER_EURO = (7.29, 7.63)  # Denmark's band in the exchange rate mechanism


def table_of(names: Iterable[str | None]) -> str | None:
    """'fx' or 'series', if the names show that they are not securities."""
    names = {name or "" for name in names}
    if names and all(map(_pair, names)):
        return "fx"
    return "series" if names and all(name.startswith("^") for name in names) else None


def are_currencies(headings: Sequence[str]) -> bool:
    """Most, since some currencies are no more, and not few, since some are tickers too."""
    if not all(re.fullmatch("[A-Za-z]{3}", heading) for heading in headings):
        return False
    return sum(map(_is_currency, headings)) > 0.7 * len(headings)


def fx_batch(file: Download, quotes: pl.DataFrame) -> Batch:
    """`quotes` has a date, the name of a currency or a pair, and a value."""
    quotes = quotes.drop_nulls("value").with_columns(pl.col("name").str.to_uppercase())
    if len(bad := quotes.filter(pl.col("value") <= 0)):
        day, name, value = bad.select("date", "name", "value").row(0)
        raise file.refusal(f"the {name} rate of {day} is {value}, but must be positive")
    pairs = {name: _pair(name) or (_base(file, quotes), name) for name in quotes["name"].unique()}
    parts = []
    for base in sorted({pair[0] for pair in pairs.values()}):
        names = {name: pair[1] for name, pair in pairs.items() if pair[0] == base}
        own = quotes.filter(pl.col("name").is_in(list(names)))
        parts.append(_per_usd(file, own.with_columns(pl.col("name").replace(names)), base))
    if not parts:
        raise file.refusal("it holds no rates")
    return Batch({"fx": pl.concat(parts)})


def series_batch(file: Download, values: pl.DataFrame) -> Batch:
    """`values` has a date, the name of a series, and a value."""
    names = values["name"].drop_nulls().unique().sort().to_list()
    given = file.request.id if len(names) == 1 else None
    ids = {name: given or _series_id(name) for name in names}
    currencies = {name: file.request.currency or meanings.currency_in(name) for name in names}
    if not given:
        file.say(f"stored as the series {some_of(ids.values())}; --id gives one another name")
    series = values.drop_nulls("value").select(
        "date",
        "value",
        series_id=pl.col("name").replace(ids),
        currency=pl.col("name").replace_strict(currencies, default=None, return_dtype=pl.String),
    )
    return Batch({"series": series})


def _series_id(name: str) -> str:
    if " " not in name:
        return name
    return "-".join(re.findall(r"\w+", name.lower().replace("&", "")))


def _per_usd(file: Download, quotes: pl.DataFrame, base: str) -> pl.DataFrame:
    if base == "USD":
        file.say("the rates are in units per US dollar, and are stored as they are")
        return quotes.select("date", currency="name", per_usd="value")
    dollar = quotes.filter(pl.col("name") == "USD").select("date", dollar="value").unique()
    if dollar.is_empty():
        raise file.refusal(f"the rates are per {base}, and none in USD turns them into per dollar")
    file.say(f"the rates are in units per {base}, and are turned into units per US dollar")
    others = quotes.filter(~pl.col("name").is_in(["USD", base]))
    crossed = others.join(dollar, on="date")
    if len(crossed) < len(others):
        file.warn(f"{len(others) - len(crossed):,} rates on days without a USD rate are left out")
    return pl.concat(
        [
            crossed.select("date", currency="name", per_usd=pl.col("value") / pl.col("dollar")),
            dollar.select("date", currency=pl.lit(base), per_usd=1 / pl.col("dollar")),
        ]
    )


def _base(file: Download, quotes: pl.DataFrame) -> str:
    if file.request.base:
        return file.request.base
    kroner = quotes.filter(pl.col("name") == "DKK")["value"]
    pegged = len(kroner) and kroner.is_between(*_KRONER_PER_EURO).all()
    names = quotes["name"].unique()
    if "USD" in names and "EUR" not in names and (pegged or "eurofxref" in file.path.name):
        return "EUR"
    raise file.refusal(
        "the columns look like currencies, but do not say what they are quoted per. "
        "Give --base, as in --base USD, or --as prices if they are tickers."
    )


def _pair(name: str) -> tuple[str, str] | None:
    """The base currency, and the one that its price is in."""
    name = name.upper()
    if fred := re.fullmatch("DEX(..)(..)", name):
        quoted, base = (_FRED_CURRENCIES.get(code) for code in fred.groups())
        return (base, quoted) if base and quoted else None
    if yahoo := re.fullmatch("([A-Z]{3})=X", name):
        return "USD", yahoo[1]
    found = re.fullmatch("([A-Z]{3})[/_-]?([A-Z]{3})(=X)?", name)
    if found and "USD" in found.groups() and _is_currency(found[1]) and _is_currency(found[2]):
        return found[1], found[2]
    return None


def _is_currency(code: str) -> bool:
    import pycountry

    return pycountry.currencies.get(alpha_3=code) is not None
