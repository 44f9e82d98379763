"""Numbers with either decimal mark, thousands separators and the like."""

from collections.abc import Mapping

import polars as pl

from spcli.errors import DataError
from spcli.market.reading.options import DecimalMark
from spcli.market.reading.sheet import SPACES, Sheet
from spcli.market.reading.words import MISSING
from spcli.market.schema import Column

_SCALES = {"": "", "k": "e3", "m": "e6", "b": "e9", "%": "e-2"}
_GAP = "[ '\u2019]"
_THREE_DECIMALS = r"^[+-]?[1-9]\d{0,2}\.\d{3}$"


def read_numbers(
    sheet: Sheet, columns: Mapping[int, Column], mark: DecimalMark | None
) -> list[pl.Series]:
    """The columns of one file share one decimal mark."""
    texts = {at: _typed_as_text(sheet, at) for at in columns}
    cast = (
        pl.LazyFrame(list(texts.values())).cast(pl.Float64, strict=False).fill_nan(None).collect()
    )
    values = {at: cast[str(at)] for at in columns}
    plain = all(_only_blanks_lost(texts[at], values[at]) for at in columns)
    assumed = mark == "point" or (mark is None and sheet.point_is_usual)
    if not plain or not (assumed or _points_are_decimal(texts)):
        values = _spelled(sheet, columns, texts, mark)
    exact = {at: cells for at in columns if (cells := sheet.exact(at)) is not None}
    return [values[at].fill_null(exact[at]) if at in exact else values[at] for at in columns]


def _typed_as_text(sheet: Sheet, position: int) -> pl.Series:
    texts, exact = sheet.texts(position), sheet.exact(position)
    return texts if exact is None else texts.set(exact.is_not_null(), None)


def _only_blanks_lost(texts: pl.Series, values: pl.Series) -> bool:
    if values.null_count() == texts.null_count():
        return True
    lost = texts.filter(values.is_null()).drop_nulls()
    return lost.str.strip_chars(SPACES).str.to_lowercase().is_in(MISSING).all()


def _points_are_decimal(texts: Mapping[int, pl.Series]) -> bool:
    """Whether some value shows that a point does not separate thousands, or there is none."""
    for rows in (100, None):
        pointed = [c.filter(c.str.contains(".", literal=True)) for c in _heads(texts, rows)]
        if not all(column.str.contains(_THREE_DECIMALS).all() for column in pointed):
            return True
    return not any(map(len, pointed))


def _heads(texts: Mapping[int, pl.Series], rows: int | None) -> list[pl.Series]:
    return [column.slice(0, rows) for column in texts.values()]


def _spelled(
    sheet: Sheet,
    columns: Mapping[int, Column],
    texts: Mapping[int, pl.Series],
    given: DecimalMark | None,
) -> dict[int, pl.Series]:
    readings = _readings(pl.concat(c.unique().alias("text") for c in texts.values()))
    point, comma = pl.col("point"), pl.col("comma")

    def having(condition: pl.Expr) -> dict[int, pl.Series]:
        chosen = readings.filter(condition)["text"].implode()
        masks = {at: column.is_in(chosen) for at, column in texts.items()} if len(chosen[0]) else {}
        return {at: mask for at, mask in masks.items() if mask.any()}

    def first(condition: pl.Expr) -> str | None:
        cells = [(mask.arg_true()[0], at) for at, mask in having(condition).items()]
        return sheet.quote(*reversed(min(cells))) if cells else None

    cause = "is not a number. Correct it, or leave the cell empty."
    unread = having(point.is_null() & comma.is_null())
    faults = [fault for at, mask in unread.items() for fault in sheet.faults(at, mask, cause)]
    for at, mask in having(pl.col("percent")).items():
        if columns[at].range != "a fraction":
            faults += sheet.faults(at, mask, "is not a fraction, so it takes no % sign")
    if faults:
        raise DataError(*faults)
    not_comma, not_point = first(comma.is_null()), first(point.is_null())
    if not_comma and not_point:
        raise DataError(
            f"{not_comma} needs a decimal point, but",
            f"{not_point} needs a decimal comma. Write numbers in one way.",
        )
    mark = "point" if not_comma else "comma" if not_point else given
    doubtful = (point != comma) & (pl.col("text").str.contains(",") | (not sheet.point_is_usual))
    if mark is None and (quote := first(doubtful)):
        raise DataError(
            f"{quote} is ambiguous: the mark may set off decimals or thousands, and no other "
            "number settles it. Give --decimal point or --decimal comma."
        )
    old, new = readings["text"], readings[mark or "point"]
    return {
        at: column.replace_strict(old, new, default=None, return_dtype=pl.Float64)
        for at, column in texts.items()
    }


def _readings(texts: pl.Series) -> pl.DataFrame:
    """Each distinct text with its value under either decimal mark, or null if it has none."""
    bare = pl.col("text").str.strip_chars(SPACES).str.normalize("NFKC").str.to_lowercase()
    rows = texts.unique().drop_nulls().to_frame().with_columns(bare=bare)
    signed = (
        pl.col("bare")
        .str.replace_all("\u2212", "-", literal=True)
        .str.replace(r"^\((.*)\)$|^(.*\d)-$", "-${1}${2}")  # as accountants write a loss
        .str.replace(r"^(-?)[$€£¥₹] ?| ?[$€£¥₹]$", "${1}")
    )
    rows = rows.filter(~pl.col("bare").is_in(MISSING)).with_columns(bare=signed)
    rows = rows.with_columns(
        digits=pl.col("bare").str.replace(" ?[kmb%]$", ""),
        scale=pl.col("bare").str.extract("([kmb%])$").fill_null("").replace_strict(_SCALES),
        percent=pl.col("bare").str.ends_with("%"),
    )
    return rows.select("text", "percent", point=_value(r"\.", ","), comma=_value(",", r"\."))


def _value(mark: str, group: str) -> pl.Expr:
    indian = rf"[1-9]\d?({group}\d\d)+{group}\d{{3}}"
    whole = rf"\d*|[1-9]\d{{0,2}}(({group}\d{{3}})+|({_GAP}\d{{3}})+)|{indian}"
    digits = pl.col("digits")
    number = digits.str.replace_all(f"{group}|{_GAP}", "").str.replace(mark, ".") + pl.col("scale")
    fits = digits.str.contains(rf"^[+-]?({whole})({mark}\d*)?(e[+-]?\d+)?$")
    return pl.when(fits).then(number.cast(pl.Float64, strict=False))
