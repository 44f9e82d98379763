"""Bytes to UTF-8."""

import codecs
import re

from spcli.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Other code pages, read as Windows-1252, give symbols, Icelandic letters or runs of accents.
_WESTERN = "À-ÏÑ-ÖØ-Üß-ïñ-öø-üŠšŒœŽž"
_PUNCTUATION = "\xa0\u2013\u2014\u2018\u2019\u201c\u201d€£®™"
_NOT_WESTERN = re.compile(
    rf"[^\0-\x7f{_WESTERN}{_PUNCTUATION}]|[^\0-\x7f]{{3}}|[ÂÃâ][{_PUNCTUATION}ŠšŒœŽž]"
    rf"|(?<![A-Za-z])[{_WESTERN}]{{2}}(?![A-Za-z])"
)


def as_utf8(content: bytes, encoding: str | None, place: str) -> tuple[bytes, bool]:
    """The text in UTF-8, and whether Windows-1252 had to be assumed."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    marked = marked or _unmarked_utf16(content[:64])
    content = content.removeprefix(codecs.BOM_UTF8)
    if not marked and _is_utf8(content):
        return content, False
    if not (name := marked or encoding):
        return content.decode("cp1252", errors="replace").encode(), True
    try:
        return content.decode(name).encode(), False
    except UnicodeError as error:
        way_out = "Save it again as UTF-8" if marked else "Check --encoding"
        raise DataError(f"{place} is not valid {name} text. {way_out}.") from error


def looks_western(text: str) -> bool:
    return not _NOT_WESTERN.search(text)


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) // 4 or min(even, odd):
        return None
    return "utf-16-le" if odd else "utf-16-be"


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False
