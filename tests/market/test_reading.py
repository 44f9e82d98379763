"""Values in their many spellings, and what cannot be read."""

from datetime import date

import polars as pl
import pytest

from spcli.errors import DataError, UsageError
from spcli.market.geography import shipped
from spcli.market.reading import ReadOptions, read_text
from spcli.market.schema import TABLES, Column, Table
from spcli.notices import Notices
from spcli.spreadsheet import guarded

IDS = Table("current", ("security_id",), (Column("security_id"), Column("selected", "flag", True)))
PRICES = "date,security_id,close,volume\n2024-01-15,A,10.5,100\n"


def column(kind, cells, separator=";", range=None, **options):
    table = Table("t", ("k",), (Column("k"), Column("v", kind, optional=True, range=range)))
    text = "".join(f'k{separator}"{cell}"\n' for cell in ["v", *cells]).replace("\nk", "\nA")
    return read_text(text.encode(), table, "t.csv", ReadOptions(**options))["v"].to_list()


def prices(text, notices=None):
    return read_text(text.encode(), TABLES["prices"], "prices.csv", notices=notices)


@pytest.mark.parametrize(
    "text",
    [
        *("2024-01-15", "2024/1/15", "2024.01.15", "20240115", "15/01/2024", "1/15/2024"),
        *("15.01.2024", "01/15/24", "15-Jan-2024", "15-JAN-24", "15JAN2024", "Jan 15, 2024"),
        *("Monday, January 15th, 2024", "2024年1月15日", "45306", "45306.75", " 2024-01-15 "),
        *("2024-01-15T00:00:00+11:00", "2024-01-15 23:59:59.999-0800", "2024-01-15T23:00:00Z"),
        "1/15/2024 4:00 PM",
    ],
)
def test_spellings_of_a_date(text):
    assert column("date", [text, "N/A"]) == [date(2024, 1, 15), None]


@pytest.mark.parametrize(
    "text", ["2024-02-30", "2024-01", "2024", "2024-01-155", "soon", "19737", "Jan 2024", "1/2/3"]
)
def test_what_is_not_a_date(text):
    with pytest.raises(DataError, match=f"t.csv, line 2: v '{text}' is not a date"):
        column("date", [text])


def test_one_date_settles_the_order_of_the_others():
    assert column("date", ["01/02/2024", "13/02/2024"])[0] == date(2024, 2, 1)
    assert column("date", ["01/02/2024", "02/13/2024"], date_order="dmy")[0] == date(2024, 1, 2)
    assert column("date", ["02/02/2024"]) == [date(2024, 2, 2)]


def test_days_and_months_that_never_pass_twelve_need_an_option():
    with pytest.raises(DataError, match=r"line 3.*--date-order dmy \(2024-02-01\) or .*mdy"):
        column("date", ["02/02/2024", "01/02/2024"])
    assert column("date", ["01/02/2024"], date_order="mdy") == [date(2024, 1, 2)]
    with pytest.raises(DataError, match=r"(?s)line 3.*day first.*line 2.*month first"):
        column("date", ["13/02/2024", "02/13/2024"])


def test_a_two_digit_year_may_come_first():
    assert column("date", [f"{n}/01/24" for n in range(10, 25)])[0] == date(2024, 1, 10)
    year_first = [f"24/01/{n}" for n in range(10, 25)]
    with pytest.raises(DataError, match="--date-order ymd"):
        column("date", year_first)
    assert column("date", year_first, date_order="ymd")[0] == date(2024, 1, 10)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((t, 1234.5) for t in ("1234.5", "1,234.5", "1.234,5", "1\xa0234,5", "1'234.50")),
        *((t, 1234.5) for t in ("1234,5", " 1234.5 ", "$1,234.50", "1.2345E3", "1,2345K")),
        *((t, None) for t in ("N/A", "-", "#N/A", "null", "NaN", ".", "")),
        ("12,34,567", 1234567),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("1.45M", 1450000),
        ("(2.5)", -2.5),
        ("2.5-", -2.5),
        ("\u22122.5", -2.5),
    ],
)
def test_spellings_of_a_number(text, value):
    assert column("number", [text]) == [value]


@pytest.mark.parametrize(
    "text", ["12 3", "1,23,4", "#DIV/0!", "about 5", "1.2.3", "5%", "k", "-1-"]
)
def test_what_is_not_a_number(text):
    with pytest.raises(DataError, match=r"t\.csv, line 3: v '.*' is not a"):
        column("number", ["1", text])


def test_a_fraction_may_be_a_percentage():
    assert column("number", ["26.375%", "0.1"], range="a fraction") == [0.26375, 0.1]


def test_a_mark_before_three_digits_needs_evidence_or_an_option():
    assert column("number", ["1.234", "12,5"]) == [1234, 12.5]
    assert column("number", ["1,234", "12.5"]) == [1234, 12.5]
    assert column("number", ["1.234"], separator=",") == [1.234]
    for text, separator in (("1.234", ";"), ("1,234", ";"), ("1,234", ",")):
        with pytest.raises(DataError, match="--decimal point or --decimal comma"):
            column("number", ["7", text], separator)
    assert column("number", ["1.234"], decimal="comma") == [1234]
    assert column("number", ["1,234"], decimal="comma") == [1.234]
    assert column("number", ["1.25"], decimal="comma") == [1.25]
    with pytest.raises(DataError, match="Write numbers in one way"):
        column("number", ["1.5", "2,5"])


@pytest.mark.parametrize(
    ("kind", "texts", "values"),
    [
        ("flag", ["TRUE", "no", "1", "N", "-"], [True, False, True, False, None]),
        ("country", ["NA", "no", "UK", "KOR", "Türkiye"], ["NA", "NO", "GB", "KR", "TR"]),
        ("country", ["Korea (South)", "Atlantis", "N/A"], ["KR", "Atlantis", None]),
        ("sector", ["Telecommunication Services", "50"], ["Communication Services"] * 2),
        ("sector", ["healthcare", "35101010", "Shipping"], ["Health Care"] * 2 + ["Shipping"]),
        ("currency", ["usd", "GBp", "ZAc", "ILs", "gbp"], ["USD", "GBp", "ZAc", "ILs", "gbp"]),
        ("exchange", [" xnys", "\uff38NYS"], ["XNYS"] * 2),
        ("text", ["NA", "0700", "ON", "N/A", "-"], ["NA", "0700", "ON", None, None]),
        ("text", ["e\u0301", '=""0700""'], ["é", "0700"]),
    ],
)
def test_spellings_of_words(kind, texts, values):
    assert column(kind, texts) == values


def test_every_shipped_country_is_known_by_its_name():
    rows = shipped("countries")
    assert column("country", [row["name"] for row in rows]) == [row["country"] for row in rows]


def test_faults_of_all_columns_are_named_together():
    with pytest.raises(DataError) as raised:
        prices("Title\n\n" + PRICES + '\nsoon,"A\nB",10,1\n2024-01-17,A,ten,x\n')
    places = [fault.split(" '")[0] for fault in raised.value.faults]
    assert places == [f"prices.csv, line {at}" for at in ("6: date", "8: close", "8: volume")]


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("2024-01-16,A,1", "line 3 has 3 cells, but the header has 4"),
        ("2024-01-1", "line 3 has 1 cells"),
        ("2024-01-16,A,10,5,100\n", "line 3 has 5 cells"),
        ("2024-01-16,A,10,5,\n", "line 3 has 5 cells"),
        ('2024-01-16,"A,10,5\n2024-01-17,A,10,5\n', "line 3 cannot be split"),
        ("Total,,1,1\n2024-01-17,A,10,5\n", "line 3: date 'Total' is not a date"),
        ("16 Smarch 2024,A,1,1\n", "line 3: date"),
        ("2024-01-16,A\0,1,1\n", "line 3 holds a NUL"),
    ],
)
def test_a_damaged_line_is_never_passed_over(rest, cause):
    with pytest.raises(DataError, match=cause):
        prices(PRICES + rest)


def test_what_is_left_out_is_noted():
    notices = Notices()
    assert len(prices(PRICES.replace("volume", "volumne") + "\nTotal,,10.5,100\n", notices)) == 1
    assert [notice.text for notice in notices] == [
        "prices.csv: the column 'volumne' is not read. Is it 'volume'?",
        "prices.csv, line 4: the footer 'Total' is not read",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("date,security_id,closes\n", "no column 'close'. Did you mean 'closes'"),
        ("date,security_id,close,Close\n", "2 columns named 'close'"),
        ("<!DOCTYPE html><p>Too many requests", "web page"),
        ("a," * 20_000 + "\n", "more than 20,000 columns"),
        (PRICES + "x" * 2_000_001, "line of more than 2,000,000 bytes"),
        ("[" * 100_000, "not a JSON list"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, cause):
    with pytest.raises(DataError, match=cause):
        prices(text)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Spółka", "cp1250"), ("腾讯", "gbk"), ("Şişecam", "cp1254")]
)
def test_other_code_pages_need_an_option(name, encoding):
    content = f"security_id\n{name}\n".encode(encoding)
    with pytest.raises(DataError, match=r"line 2.*--encoding"):
        read_text(content, IDS, "-")
    assert read_text(content, IDS, "-", ReadOptions(encoding=encoding)).item(0, 0) == name


def test_an_unknown_encoding_is_a_usage_error():
    with pytest.raises(UsageError, match="'base64' is not known"):
        ReadOptions(encoding="base64")


@pytest.mark.parametrize(
    "text",
    [
        "security_id\n0700\nNA\n",
        "0700\nNA",
        "Ticker\r\n0700\r\n\r\nNA\r\n",
        '["0700", "NA"]',
        '[{"security_id": "0700", "rank": 1}, {"security_id": "NA", "selected": null}]',
        '{"security_id": "0700"}\n{"security_id": "NA"}\n',
    ],
)
def test_lists_of_ids(text):
    assert read_text(text.encode(), IDS, "-").rows() == [("0700", None), ("NA", None)]


def test_guarded_text_reads_back_unchanged():
    ids = ["=SUM(A1)", "-", "'=x", "'t Hooft", "@A", '="0700"', " +1"]
    text = guarded(pl.DataFrame({"security_id": ids})).write_csv()
    assert read_text(text.encode(), IDS, "-")["security_id"].to_list() == ids
