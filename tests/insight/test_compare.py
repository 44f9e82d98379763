"""Against files, folders and other indices. The trio's TR is 1000, and 1050 from 2024-02-07."""

import math
import statistics

import polars as pl
import pytest

from tests.insight.markets import backtest, configure, near, trio
from tests.toy import day

DAYS = ("2024-02-05", "2024-02-06", "2024-02-07", "2024-02-08")


@pytest.fixture
def against(toy):
    trio(toy)
    backtest(toy)

    def compare(text, *arguments, name="theirs.csv"):
        (toy.folder / name).write_text(text, encoding="utf-8")
        return toy.run("compare", "--against", toy.folder / name, *arguments, write=False)

    return compare


def levels(*values, days=DAYS, header="date,level"):
    return "\n".join([header, *(f"{d},{v}" for d, v in zip(days, values, strict=True))])


def test_tracking_error_and_the_first_and_worst_days(against):
    (row,) = against(levels(200, 202, 202, 202)).table.to_dicts()
    assert (row["currency"], row["return_type"], row["days"]) == ("USD", "TR", 4)
    assert row["tracking_error"] == near(statistics.stdev([-0.01, 0.05, 0]) * math.sqrt(365.25))
    assert (row["days_differing"], row["first_differing"]) == (2, day("2024-02-06"))
    assert (row["worst_date"], row["worst_difference"]) == (day("2024-02-07"), near(0.05))
    assert (row["total_return"], row["their_total_return"]) == near((0.05, 0.01))


def test_the_rounding_of_published_levels_is_no_difference(against):
    assert against(levels(33.33, 33.33, 35.00, 35.00)).table["days_differing"].item() == 0
    assert against(levels(33.33, 33.33, 35.02, 35.02)).table["days_differing"].item() == 1


def test_returns_and_events_span_a_day_that_one_side_lacks(against):
    ran = against(levels(1, 1, 1, days=("2024-02-06", "2024-02-13", "2024-03-18")), "--by", "day")
    assert ran.table["return"][0] == near(0.05)
    assert ran.table["events"].to_list() == [
        None,
        "rebalance; unchanged close (A, B, C); dividend (B)",
    ]
    assert "has no level on 2024-02-07" in ran.stderr


def test_the_terminal_names_the_stock_that_stood_out(against):
    shown = against(levels(200, 200, 200, 200), "--format", "table").stdout.decode()
    assert "+500.00 bp" in shown
    assert "A +10.0%" in shown


def test_the_tolerance_is_a_gate(against):
    gate = (levels(200, 200, 209, 209), "--to", DAYS[-1], "--tolerance")
    assert against(*gate, "0.0051").status == 0
    ran = against(*gate, "0.0049", "--quiet")
    assert (ran.status, ran.stdout) == (6, b"")
    assert "2024-02-07 (+0.005)" in ran.stderr
    assert against(*gate, "0.0049", "--from", "2024-02-07").status == 0
    assert against(*gate, "nan").status == 2


def test_the_gate_fails_if_either_sides_levels_are_stale(toy, against):
    agreeing = levels(200, 200, 210, 210)
    ran = against(agreeing)
    assert ran.status == 0 and "theirs.csv ends on 2024-02-08" in ran.stderr
    ran = against(agreeing, "--tolerance", "0.01", "--quiet")
    assert ran.status == 6 and "theirs.csv ends on 2024-02-08" in ran.stderr
    toy.out = toy.folder / "behind"
    backtest(toy, "--to", "2024-02-07")
    ran = against(agreeing, "--tolerance", "0.01")
    assert ran.status == 6 and "toy-index ends on 2024-02-07" in ran.stderr


def test_the_gate_fails_on_stale_holdings_unless_their_day_is_named(toy, against):
    held = toy.run("holdings", "--date", "2024-02-08").stdout.decode()
    assert against(held).status == 0
    ran = against(held, "--tolerance", "0.01")
    assert ran.status == 6 and "has the holdings of 2024-02-08" in ran.stderr
    for option in ("--date", "--to"):
        assert against(held, "--tolerance", "0", option, "2024-02-08").status == 0
    first = toy.out / "toy-index" / "proforma" / "2024-01-19.csv"
    assert "our latest are of" in against(first.read_text(), "--tolerance", "0").stderr


def test_the_series_is_the_one_that_the_options_or_the_heading_name(against):
    days, price = ("2024-02-12", "2024-02-13", "2024-02-14"), (1050, 1050, 1044)
    ran = against(levels(*price, days=days))
    assert "USD TR series is compared, though USD PR is closer" in ran.stderr
    for ran in (
        against(levels(*price, days=days), "--return-type", "pr"),
        against(levels(*price, days=days, header="Date,Toy Price Return (USD)")),
    ):
        assert ran.table.select("return_type", "days_differing").row(0) == ("PR", 0)


def test_holdings_that_differ_and_names_on_one_side(against):
    theirs = "security_id,weight\nA,0.45\nB,0.3\nZ,0.25"
    ran = against(theirs, "--date", "2024-02-01")
    assert ran.column("held_by") == {"A": "both", "B": "both", "C": "ours", "Z": "theirs"}
    assert ran.column("difference") == near({"A": 0.05, "B": 0, "C": 0.2, "Z": -0.25})
    ran = against(theirs, "--date", "2024-02-01", "--tolerance", "0.1", "--format", "table")
    assert ran.status == 6
    assert ": Z, C" in ran.stderr
    for text in ("25.00% apart", "<b>A&B</b>", "<script>"):
        assert text in ran.stdout.decode()


def test_a_bare_list_is_compared_by_its_names(against):
    assert against("A\nB\nC\n", "--tolerance", "0").column("difference") == dict.fromkeys("ABC")
    assert against("A\nB\n", "--tolerance", "0.5").status == 6


def test_weights_under_an_unknown_heading_are_asked_for(against):
    theirs = "Date,Ticker,Price,Anteil\n2024-02-01,A,100,60\n2024-02-01,B,100,40"
    assert "only names are compared; see --column" in against(theirs).stderr
    assert against(theirs, "--column", "anteil").column("difference")["A"] == near(-0.1)


def test_a_funds_download_with_its_date_cash_and_foreign_namesake(against):
    ran = against(
        'Toy Fund\nFund Holdings as of,"Feb 1, 2024"\n\n'
        "Ticker,Name,Asset Class,Weight (%),Location,Currency,Market Currency\n"
        "A,Aye,Equity,49.00,United States,USD,USD\n"
        "B,Bee,Equity,29.40,United States,USD,USD\n"
        "C,Another Sea,Equity,19.60,Japan,USD,JPY\n"
        "USD,Dollars,Cash,2.00,United States,USD,USD\n"
    )
    assert ran.column("difference") == near({"A": 0, "B": 0, "C": 0.2, "C (theirs)": -0.2})
    assert "scaled to 100%" in ran.stderr


def test_tickers_find_ids_with_a_suffix_and_leading_zeros(toy):
    toy.rates("HKD", 1.0)
    toy.stock("0700.HK", currency="HKD", country="CN")
    toy.stock("0700.SR", country="SA")
    toy.stock("BRK.B", isin="US0000000001")
    toy.stock("X1", isin="US0000000002")
    configure(toy)
    backtest(toy)
    theirs = toy.folder / "fund.csv"
    theirs.write_text(
        "Ticker,ISIN,Location,Weight (%)\n700,,China,25\n700,,Saudi Arabia,25\n"
        "BRKB,,United States,25\nOTHER,US0000000002,United States,25\n"
    )
    assert set(toy.run("compare", "--against", theirs).column("held_by").values()) == {"both"}


def test_our_own_outputs_agree_with_themselves(toy, against):
    folder = toy.out / "toy-index"
    exact = ("--tolerance", "0")
    for path in (folder / "levels.parquet", folder / "proforma" / "2024-03-15.csv", folder):
        assert toy.run("compare", "--against", path, *exact).status == 0
    held = toy.run("holdings").stdout.decode()
    assert against(held, *exact).status == 0


@pytest.mark.parametrize("name", ["20240318_TOY_ADJ.SDC", "renamed.txt"])
def test_sdc_files_for_the_close_and_the_next_open(toy, name):
    trio(toy, weight="{by: equal}")
    backtest(toy)
    for more, path in (([], "20240315_TOY_CLS.SDC"), (["--open"], name)):
        written = toy.run("holdings", "--date", "2024-03-15", "--format", "sdc", *more).stdout
        (toy.folder / path).write_bytes(written)
        compare = ("compare", "--against", toy.folder / path, "--to", "2024-03-15")
        compare += ("--tolerance", "1e-12")
        assert toy.run(*compare).status == 0
    assert toy.run(*compare, "--at", "close").status == 6  # the rebalance lies between the two


def test_another_index_and_another_output_folder(toy, against):
    configure(toy, "{highest: fmc, count: 2}", name="pair")
    backtest(toy, index="pair")
    table = toy.run("compare", "--against", "pair").table
    assert table["return_type"].to_list() == ["PR", "TR", "NTR"]
    assert table["worst_difference"][0] == near(0.05 - 0.5 / 0.8 * 0.1)
    original, toy.out = toy.out, toy.folder / "revised"
    configure(toy, "{highest: fmc, count: 2}")
    backtest(toy, "--to", "2024-02-06")
    ran = toy.run("compare", "--against", original, "--by", "security")
    assert ran.column("difference") == near({"A": 0.125, "B": 0.075, "C": -0.2})


def test_without_a_history_the_pro_forma_is_compared(toy):
    trio(toy)
    assert toy.run("rebalance", "--date", "2024-01-19").status == 0
    (theirs := toy.folder / "w.csv").write_text("security_id,weight\nA,50%\nB,30%\nC,20%\n")
    ran = toy.run("compare", "--against", theirs)
    assert ran.table.select(pl.col("difference").abs().max()).item() == near(0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,level\n2020-01-02,1\n2020-01-03,2", "no day in common"),
        ("date,level\n2024-02-05,1\n2020-01-03,2", "one day in common"),
        ("date,level\n2024-02-05,1\n2024-02-05,2", "two different levels for 2024-02-05"),
        ("date,level\n2024-02-05,0.01\n2024-02-06,-0.01", "Are these returns"),
        ("date,level\n2024-02-05,x\n2024-02-06,1", "line 2: level 'x' is not a number"),
        ("date,level\n2024-02-05,\n", "no levels"),
        ("date,ours,others\n2024-02-05,1,2", "--column"),
        ("colour,size\nred,1", "no column of dates or of securities"),
        ("security_id,weight\nB,1\nA,", "'weight' is empty for A"),
        ("security_id,weight\nA,\nB,1", "is empty"),
        ("date,security_id,weight\n2020-01-02,A,1", "outside the stored history"),
        ("date\n2024-02-05\n2024-02-06", "no security is known for 2024-02-05"),
        ("", "is empty"),
    ],
)
def test_files_that_cannot_be_compared(against, text, words):
    ran = against(text)
    assert (ran.status, ran.stdout) == (3, b"")
    assert words in ran.stderr


def test_an_unknown_other_side(toy, against):
    ran = toy.run("compare", "--against", "toy-indx")
    assert ran.status == 2
    assert "Did you mean 'toy-index'?" in ran.stderr
    assert "holds no results" in toy.run("compare", "--against", toy.data).stderr
