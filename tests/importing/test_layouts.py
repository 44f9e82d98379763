"""What each kind of file is taken for."""

from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from spcli.errors import DataError, UsageError

ONE_DAY = "Date,Close\n2024-01-15,10.5\n"
TWO = [("2024-01-15", "AAA", 10.5), ("2024-01-15", "BBB", 20)]
LAYOUTS = [
    "Date,AAA,BBB\n2024-01-15,10.5,20\n2024-01-16,,\n",
    ",AAA,BBB\n2024-01-15,10.5,20\n",
    "Export\nDate:,2024-02-01\n\nDatum;AAA;BBB\n15.01.2024;10,5;20\n",
    "Symbol,Trade Date,Last,Close\nAAA,15-Jan-24,1,10.5\nBBB,15-Jan-24,2,20\n",
    "<TICKER>,<DATE>,<CLOSE>\nAAA,20240115,10.5\nBBB,20240115,20\n",
    "Price,Close,Close,Low,Low\nTicker,AAA,BBB,AAA,BBB\nDate,,,,\n2024-01-15,10.5,20,1,2\n",
    "Ticker,AAA,AAA,BBB,BBB\nPrice,Low,Close,Low,Close\nDate,,,,\n2024-01-15,1,10.5,2,20\n",
    '[{"date": "2024-01-15", "ticker": "AAA", "close": 10.5},'
    ' {"date": "2024-01-15", "ticker": "BBB", "close": 20}]',
]
FUND = """Invented Fund
Holdings as of,"Mar 15, 2024"

Ticker,Name,Sector,Asset Class,Weight (%),Shares,Location,Exchange,Currency
77,Alder,Telecom,Equity,60,5,China,Hong Kong Stock Exchange,USD
77,Birch,Energy,Equity,39,5,Korea (South),Korea Exchange (Kosdaq),USD
USD,USD CASH,Cash and/or Derivatives,Cash,1,5,United States,-,USD

"The content above is invented, and is no advice of any kind."
"""


@pytest.mark.parametrize("text", LAYOUTS)
def test_layouts_of_prices(run, text):
    run({"file.csv": text})
    assert run.rows("prices") == TWO


def test_a_daily_file_without_dates(run):
    files = {"day.csv": "Symbol,Close\nAAA,10.5\nBBB,20\n"}
    with pytest.raises(DataError, match="--as prices and --date"):
        run(files)
    run(files, table="prices", day=date(2024, 1, 15))
    assert run.rows("prices") == TWO


def test_tickers_that_look_like_headings(run):
    run({"wide.csv": "Date,LOW,NAME,AAA,BBB,0700\n2024-01-15,1,2,3,4,5\n"})
    closes = dict(run.rows("prices", "security_id", "close"))
    assert closes == {"LOW": 1, "NAME": 2, "AAA": 3, "BBB": 4, "0700": 5}


@pytest.mark.parametrize(
    ("name", "security"),
    [
        ("AAA.csv", "AAA"),
        ("BRK-B (2).csv", "BRK-B"),
        ("AAA Historical Data.csv", "AAA"),
        ("saved_0077.HK.csv", "0077.HK"),
        ("0077.csv", "0077"),
        ("aaa_us_d.csv", "AAA.US"),
    ],
)
def test_the_id_in_a_file_name(run, name, security):
    run({name: ONE_DAY})
    assert run.rows("prices", "security_id") == [(security,)]


@pytest.mark.parametrize("name", ["table.csv", "AAA_BBB.csv", "20240115.csv"])
def test_a_file_that_names_no_security_needs_an_id(run, name):
    with pytest.raises(DataError, match="Give --id"):
        run({name: ONE_DAY})
    run({name: ONE_DAY}, id="../A")
    assert run.rows("prices", "security_id") == [("../A",)]


def test_unknown_headings_need_a_map(run):
    files = {"AAA.csv": "Dag,Slot,Omzet\n2024-01-15,10.5,7\n"}
    with pytest.raises(DataError, match=r"'Dag', 'Slot', 'Omzet'.*--map"):
        run(files)
    with pytest.raises(UsageError, match="Did you mean 'close'"):
        run(files, mapping={"Slot": "clsoe"})
    run(files, mapping={"slot": "close", "Omzet": "volume"})
    assert run.rows("prices") == [("2024-01-15", "AAA", 10.5, 7)]


def test_other_series_of_a_symbol_keep_apart(run):
    text = (
        "SYMBOL,SERIES,DATE1,CLOSE,TURNOVER_LACS\nA,EQ,15-Jan-2024,5,0.07\nA,N1,15-Jan-2024,9,1\n"
    )
    run({"daily.csv": text}, suffix=".NS")
    rows = run.rows("prices", "security_id", "close", "value_traded")
    assert rows == [("A-N1.NS", 9, 100000), ("A.NS", 5, 7000)]


@pytest.mark.parametrize(
    ("text", "asked", "rates"),
    [
        ("Date,USD,DKK\n2024-01-15,1.25,7.5\n", {}, {"EUR": 0.8, "DKK": 6}),
        ("Date,USD,JPY\n2024-01-15,1.25,200\n", {"base": "GBP"}, {"GBP": 0.8, "JPY": 160}),
        ("Date,EUR,JPY\n2024-01-15,0.8,160\n", {"base": "USD"}, {"EUR": 0.8, "JPY": 160}),
        (
            "DATE,DEXUSUK,DEXJPUS\n2024-01-15,1.25,160\n2024-01-16,.,.\n",
            {},
            {"GBP": 0.8, "JPY": 160},
        ),
        ("Date,EUR/USD,USDJPY\n2024-01-15,1.25,160\n", {}, {"EUR": 0.8, "JPY": 160}),
        ("Date,Close\n2024-01-15,1.25\n", {"id": "EURUSD=X"}, {"EUR": 0.8}),
        ("date,currency,per_usd\n2024-01-15,EUR,0.8\n", {}, {"EUR": 0.8}),
    ],
)
def test_rates_become_units_per_dollar(run, text, asked, rates):
    run({"rates.csv": text}, **asked)
    assert dict(run.rows("fx", "currency", "per_usd")) == rates


def test_the_base_of_rates_is_never_guessed(run):
    with pytest.raises(DataError, match="Give --base"):
        run({"rates.csv": "Date,USD,JPY\n2024-01-15,1.25,200\n"})


@pytest.mark.parametrize(
    ("text", "asked", "name"),
    [
        ("observation_date,DFF\n2024-01-15,5.5\n", {}, "DFF"),
        ("Date,Alder Index (TR)\n2024-01-15,5.5\n", {}, "alder-index-tr"),
        ("Date,Close\n2024-01-15,5.5\n", {"id": "alder", "table": "series"}, "alder"),
        ("Date,Level\n2024-01-15,5.5\n", {"id": "alder"}, "alder"),
        ("date,series_id,value\n2024-01-15,alder,5.5\n", {}, "alder"),
    ],
)
def test_series(run, text, asked, name):
    run({"levels.csv": text}, **asked)
    assert run.rows("series") == [("2024-01-15", name, 5.5)]


def test_holdings_become_securities_and_a_universe(run):
    run({"fund.csv": FUND}, universe="mine")
    assert run.rows("securities") == [
        ("000077.KQ", "Birch", "KR", "XKOS", "KRW", "Energy", "000077"),
        ("0077.HK", "Alder", "CN", "XHKG", "HKD", "Communication Services", "0077"),
    ]
    assert run.rows("membership") == [("mine", n, "2024-03-15") for n in ("000077.KQ", "0077.HK")]
    assert "USD CASH" in run.said
    assert sorted(run.files()) == ["membership.parquet", "securities.parquet"]


def test_an_unknown_exchange_needs_a_map(run):
    files = {"fund.csv": FUND.replace("Korea Exchange (Kosdaq)", "Bourse de Birch")}
    with pytest.raises(DataError, match='--map "Bourse de Birch=XXXX"'):
        run(files)
    run(files, mapping={"Bourse de Birch": "XKRX"})
    assert run.rows("securities", "security_id", name="Birch") == [("000077.KS",)]


def test_a_bare_list_of_tickers_makes_a_universe(run):
    run({"list.csv": "Ticker\nAAA\nBBB\n"}, universe="mine", day=date(2024, 1, 15))
    assert run.rows("membership", "security_id") == [("AAA",), ("BBB",)]


def test_prices_alone_make_a_folder(run):
    run(
        {"wide.csv": "Date,AAA,BBB\n2024-01-15,1,\n2024-01-16,1,2\n"}, exchange="XWAR", universe="u"
    )
    assert run.rows("securities") == [(name, "PL", "XWAR", "PLN") for name in ("AAA", "BBB")]
    assert run.rows("membership") == [("u", "AAA", "2024-01-15"), ("u", "BBB", "2024-01-16")]


@pytest.mark.parametrize(
    ("table", "text", "row"),
    [
        ("shares", "Date,Ticker,Shares,IWF\n2024-01-15,A,9,50%\n", ("2024-01-15", "A", 9, 0.5)),
        (
            "actions",
            "Ex Date,Symbol,Type,Ratio\n2024-01-15,A,Split,2\n",
            ("2024-01-15", "A", "split", 2),
        ),
        ("holidays", "exchange,date,open\nXNYS,2024-01-15,yes\n", ("XNYS", "2024-01-15", True)),
        ("withholding", "country,rate\nNorway,0.25\n", ("NO", 0.25)),
        ("membership", "universe,ticker,added\nu,A,2024-01-15\n", ("u", "A", "2024-01-15")),
        (
            "securities",
            "security_id,country,exchange,currency,ticker\nA,US,XNYS,USD,T\n",
            ("A", "US", "XNYS", "USD", "T"),
        ),
    ],
)
def test_our_own_tables(run, table, text, row):
    run({"file.csv": text})
    assert run.rows(table) == [row]


MANGLED = [
    *LAYOUTS,
    FUND,
    "Date,USD,DKK\n2024-01-15,1.25,7.5\n",
    "Date,Stock Splits\n2024-01-15,2:1\n",
]


@settings(
    derandomize=True,
    deadline=None,
    max_examples=80,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.sampled_from(MANGLED),
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 12), st.sampled_from(["", *',\n"0-{'])),
        min_size=1,
        max_size=2,
    ),
)
def test_mangled_files_are_imported_or_refused_cleanly(run, text, edits):
    for at, lost, scrap in edits:
        at %= len(text)
        text = text[:at] + scrap + text[at + lost :]
    try:
        summary = run({"AAA.csv": text}, dry_run=True, universe="u")
    except DataError as error:
        assert "AAA.csv" in str(error) or "files to import" in str(error)
    else:
        assert all(read >= added > 0 for _, read, added, _ in summary)
    assert not run.data.exists()
