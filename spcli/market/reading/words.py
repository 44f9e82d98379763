"""Flags, countries, sectors and other words, in the spellings that users have."""

import re
import unicodedata
from functools import cache

from spcli.market.reading.sheet import plain
from spcli.market.schema import SECTOR_CODES, Column

_BLANKS = ("", "-", "--", "\u2013", "\u2014", ".", "n/a", "#n/a", "n.a.", "#n/a n/a", "<na>")
MISSING = (*_BLANKS, "na", "nan", "nat", "nd", "null", "none")
# NA and NAN are tickers, so in free text only what programs write stands for "nothing".
_NO_TEXT = ("NULL", "null", "nan", "NaN", "None")
FLAG_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "x", "wahr", "vrai", "ja", "oui"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "faux", "nein", "non"), False),
}
# Each sector's former names, and names at other vendors.
_SECTOR_NAMES = {
    "Materials": "Basic Materials",
    "Industrials": "Industrial",
    "Consumer Discretionary": "Consumer Cyclical, Cons Discretionary, Cons Disc",
    "Consumer Staples": "Consumer Defensive, Cons Staples",
    "Financials": "Financial, Financial Services, Finance",
    "Information Technology": "Technology, IT, Info Tech",
    "Communication Services": "Communication, Communications, Telecom, Telecom Services, "
    "Telecommunication Services, Telecommunications Services, Telecommunications",
}
# Names that ISO 3166 does not have.
_COUNTRY_NAMES = {
    "AE": "UAE",
    "CD": "Democratic Republic of the Congo, DR Congo",
    "CI": "Ivory Coast",
    "CN": "Mainland China, China (Mainland), PRC",
    "GB": "UK, Great Britain, Britain, England",
    "HK": "Hong Kong SAR, Hong Kong (China)",
    "HR": "Croatia (Hrvatska)",
    "KR": "Korea, Korea (South), Republic of Korea",
    "MO": "Macau",
    "NL": "The Netherlands, Holland",
    "PS": "Palestine",
    "RU": "Russia",
    "SK": "Slovak Republic",
    "TR": "Turkey",
    "TW": "Chinese Taipei, Taiwan (China)",
}


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def standard(text: str, column: Column) -> str | None:
    """The standard spelling. A word that is not known stays, for validation to name."""
    if not text.isascii():
        # Full-width letters in a code mean the plain ones. In a name they are as intended.
        text = unicodedata.normalize("NFKC" if column.kind != "text" else "NFC", text)
    if column.kind == "text" and not column.choices:
        blank = text in _NO_TEXT or text.lower() in _BLANKS
        return None if not text or (blank and column.optional) else text
    if is_missing(text) and not (column.kind == "country" and text.upper() == "NA"):
        return None
    if column.choices:
        return next((choice for choice in column.choices if plain(choice) == plain(text)), text)
    if column.kind == "country":
        return _country(text)
    if column.kind == "sector":
        code = re.fullmatch(r"(\d\d)(\d\d){0,3}(\.0)?", text)
        return _sectors().get(code[1] if code else plain(text), text)
    if column.kind == "exchange":
        return text.upper() if len(text) == 4 else text
    # Case tells a minor unit from its currency, as in GBp, so mixed case is left alone.
    return text.upper() if text.islower() and text != "gbp" else {"GBx": "GBX"}.get(text, text)


def _country(text: str) -> str:
    if len(text) == 2 and text.upper() != "UK":
        return text.upper()
    return _countries().get(plain(text), text)


@cache
def _sectors() -> dict[str, str]:
    own = {sector: f"{sector}, {code}" for sector, code in SECTOR_CODES.items()}
    return _by_name(_SECTOR_NAMES) | _by_name(own)


@cache
def _countries() -> dict[str, str]:
    import pycountry

    fields = ("alpha_2", "alpha_3", "name", "official_name", "common_name")
    iso = {
        plain(name): country.alpha_2
        for country in pycountry.countries
        for field in fields
        if (name := getattr(country, field, None))
    }
    return iso | _by_name(_COUNTRY_NAMES)


def _by_name(names: dict[str, str]) -> dict[str, str]:
    return {plain(name): key for key, some in names.items() for name in some.split(", ")}
