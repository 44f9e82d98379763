"""Every table in every saved form gives the rows that were saved."""

import csv
import io
from datetime import date, datetime
from zoneinfo import ZoneInfo

import polars as pl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from spcli.errors import DataError
from spcli.market.folder import DataFolder
from spcli.market.reading import ReadOptions, forms, read_text, scan_file
from spcli.market.schema import TABLES

VALUES = {
    "text": ["0700", "NA", "Société, S.A."],
    "date": [date(2024, 1, 15), date(2024, 2, 3), date(1999, 12, 31)],
    "number": [1234.5, 0.123456789012345, 1200000.0],
    "flag": [True, False, True],
    "country": ["NO", "NA", "KR"],
    "currency": ["USD", "GBp", "KRW"],
    "exchange": ["XNYS", "XLON", "XKRX"],
    "sector": ["Energy", "Health Care", "Real Estate"],
}
PRICES = TABLES["prices"]


def rows_of(table):
    columns = {}
    for column in table.columns:
        values = list((column.choices * 2)[:3] or VALUES[column.kind])
        columns[column.name] = [values[0], None, values[2]] if column.optional else values
    if table.name == "overrides":
        columns["value"] = ["as typed", None, None]  # dates and prices have a test of their own
    return pl.DataFrame(columns, schema=table.schema)


def text(frame, day="%Y-%m-%d", number=repr, heading=str, empty="", flag=str, **dialect):
    spell = {date: lambda d: d.strftime(day), float: number, bool: flag, str: str}
    writer = csv.writer(file := io.StringIO(), **{"lineterminator": "\n", **dialect})
    writer.writerow(map(heading, frame.columns))
    for row in frame.rows():
        writer.writerow(empty if cell is None else spell[type(cell)](cell) for cell in row)
    return file.getvalue()


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def workbook(**sheets):
    options = {"default_date_format": "dd/mm/yy"}
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def cells(frame):
    return [frame.columns, *frame.rows()]


def parquet(frame):
    frame.write_parquet(file := io.BytesIO())
    return file.getvalue()


def zoned(frame):
    midnight = pl.col(pl.Date).cast(pl.Datetime("ns")).dt.replace_time_zone("Australia/Sydney")
    return frame.with_columns(midnight)


FORMS = {
    "csv": text,
    "byte-order mark": lambda f: text(f).encode("utf-8-sig"),
    "utf-16 with tabs": lambda f: text(f, delimiter="\t").encode("utf-16"),
    "utf-16 unmarked": lambda f: text(f).encode("utf-16-be"),
    "windows": lambda f: text(f, lineterminator="\r\n").encode("cp1252"),
    "old mac": lambda f: text(f, lineterminator="\r"),
    "german": lambda f: text(f, "%d.%m.%Y", german, delimiter=";"),
    "american": lambda f: text(f, "%m/%d/%y", "{:,}".format, quoting=csv.QUOTE_ALL),
    "padded": lambda f: text(f, delimiter="|").replace("|", " | "),
    "headings": lambda f: text(f, heading=lambda name: name.replace("_", " ").title()),
    "words": lambda f: text(f, "%d %b %Y", empty="N/A", flag=lambda on: "Yes" if on else "No"),
    "timestamps": lambda f: text(f, "%Y-%m-%dT00:00:00+11:00", empty="-"),
    "report": lambda f: 'My "report\nDate:,2024-03-01\n\n' + text(f) + ",,\n\nSource: a vendor\n",
    "joined": lambda f: text(f[:1]) + "\n" + text(f[1:]),
    "trailing separator": lambda f: text(f, lineterminator=",\n"),
    "json": lambda f: f.write_json(),
    "excel": lambda f: workbook(Sheet1=cells(f)),
    "excel report": lambda f: workbook(About=[["Hi"]], Data=[[], ["T"], *cells(f), [], ["Total"]]),
    "parquet": parquet,
    "parquet of text": lambda f: parquet(f.cast(pl.String).rename(str.upper)),
    "parquet of other types": lambda f: parquet(
        zoned(f).cast({pl.String: pl.Categorical, pl.Boolean: pl.Int8})
    ),
}


def saved(form, frame):
    content = FORMS[form](frame)
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_form_of_every_table(table, tmp_path):
    frame = rows_of(table)
    for form in FORMS:
        (path := tmp_path / form).write_bytes(saved(form, frame))
        found = scan_file(path, table).collect()
        assert (form, found.schema, found.rows()) == (form, frame.schema, frame.rows())


def test_other_parquet_types():
    sydney = datetime(2024, 1, 15, tzinfo=ZoneInfo("Australia/Sydney"))
    frame = pl.DataFrame({"date": [sydney], "security_id": 2330, "close": 12.34, "volume": "0.1"})
    frame = frame.cast({"close": pl.Float32, "volume": pl.Decimal(9, 2)})
    expected = [(date(2024, 1, 15), "2330", 12.34, 0.1, None, None)]
    assert read_text(parquet(frame), PRICES, "-").rows() == expected
    frame = frame.with_columns(date=20240115, security_id=2330.0)
    assert read_text(parquet(frame), PRICES, "-").rows() == expected
    with pytest.raises(DataError, match="'19737' is not a date"):
        read_text(parquet(frame.with_columns(date=19737)), PRICES, "-")


def test_clean_parquet_is_not_read_until_it_is_needed(tmp_path):
    rows_of(PRICES).write_parquet(path := tmp_path / "prices.parquet")
    assert "Parquet SCAN" in scan_file(path, PRICES).explain()


def test_excel_text_cells_have_their_own_decimal_mark_and_errors_are_named():
    header = ["date", "security_id", "close"]
    rows = [header, [45306, 700, 1.234], [45307, 700, "1.234"], [45308, 700, "2,5"]]
    found = read_text(workbook(a=rows), PRICES, "-")
    assert found["close"].to_list() == [1.234, 1234, 2.5]
    assert found.row(0)[:2] == (date(2024, 1, 15), "700")
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, header)
        sheet.write_row(3, 1, [45306, "A"])
        sheet.write_formula(3, 3, "=1/0", None, "#DIV/0!")
    with pytest.raises(DataError, match="row 4: close '#DIV/0!' is not a number"):
        read_text(file.getvalue(), PRICES, "-")
    for cell in (True, date(2024, 5, 1)):  # what Excel may make of 1.5
        with pytest.raises(DataError, match="is not a number"):
            read_text(workbook(a=[header, [45306, "A", cell]]), PRICES, "-")


def test_which_worksheet():
    frame = rows_of(PRICES)
    two = workbook(Old=cells(frame[:1]), New=cells(frame))
    with pytest.raises(DataError, match=r"Old, New\. Choose one with --sheet"):
        read_text(two, PRICES, "-")
    assert len(read_text(two, PRICES, "-", ReadOptions(sheet="New"))) == 3
    assert len(read_text(workbook(Old=cells(frame), Prices=cells(frame[:2])), PRICES, "-")) == 2


def test_limits_on_size(monkeypatch):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "date")
        sheet.write(1_000_000, 16_000, "x")
    with pytest.raises(DataError, match="more than 50,000,000 cells"):
        read_text(file.getvalue(), PRICES, "-")
    monkeypatch.setattr(forms, "MOST_BYTES", 10)
    with pytest.raises(DataError, match="larger than 10 bytes"):
        read_text(b"date,security_id,close", PRICES, "-")


def test_a_folder_of_parts_in_mixed_forms(tmp_path):
    frame, parts = rows_of(PRICES), tmp_path / "Prices"
    (parts / "_temporary").mkdir(parents=True)
    frame[:1].write_parquet(parts / "1.parquet")
    frame[1:2].drop("volume").write_parquet(parts / "2.parquet")
    frame[2:].write_csv(parts / "3.CSV")
    for stray in ("_temporary/4.parquet", ".5.parquet", "~$6.xlsx", "README.md"):
        (parts / stray).write_text("not data")
    folder = DataFolder(tmp_path)
    assert folder.scan("prices").collect().equals(frame)
    (parts / "3.CSV").unlink()
    assert folder.scan("prices").collect().equals(frame)  # parsed once, and kept
    (parts / "7.parquet").write_bytes(parquet(frame)[:-9])
    with pytest.raises(DataError, match=r"7\.parquet cannot be read"):
        DataFolder(tmp_path).scan("prices")


def test_a_mistyped_year_is_an_error(tmp_path):
    (tmp_path / "fx.csv").write_text("date,currency,per_usd\n3024-01-15,EUR,0.9\n")
    with pytest.raises(DataError, match="not in the years 1800 to 2199"):
        DataFolder(tmp_path).read("fx")


SCRAPS = [b"", b"\n", b"\r", b",", b";", b'"', b"\0", b"\xff", b"-", b".", b"9", b"{", b" ", b"%"]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(list(TABLES)), st.sampled_from(list(FORMS)), st.data())
def test_mangled_bytes_give_a_table_or_a_clean_error(name, form, data):
    table = TABLES[name]
    content = saved(form, rows_of(table))
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, 1000)) * len(content) // 1000
        lost = data.draw(st.sampled_from([0, 1, 1, 5, 10_000]))
        content = content[:at] + data.draw(st.sampled_from(SCRAPS)) + content[at + lost :]
    try:
        assert read_text(content, table, "the file").schema == table.schema
    except DataError as error:
        assert all(fault.startswith("the file") for fault in error.faults)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.lists(
        st.tuples(
            st.dates(date(1990, 1, 1), date(2040, 1, 1)),
            st.integers(1, 10**9).map(lambda n: n / 1000),
        ),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y/%m/%d", "%Y%m%d"]),
    st.sampled_from([repr, german, "{:,}".format, lambda n: repr(n).replace(".", ",")]),
    st.sampled_from(",;\t"),
)
def test_a_convention_is_read_rightly_or_the_option_is_named(rows, day, number, separator):
    frame = pl.DataFrame(rows, schema=["date", "close"], orient="row")
    content = text(frame.with_columns(security_id=pl.lit("A")), day, number, delimiter=separator)
    try:
        assert read_text(content.encode(), PRICES, "-").select("date", "close").rows() == rows
    except DataError as error:
        assert all("ambiguous" in fault and "Give --" in fault for fault in error.faults)
