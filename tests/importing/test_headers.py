"""Headers in capitals, in small letters, reordered, of several rows or with a second date."""

import pytest

from spcli.errors import DataError, UsageError

DAYS = [("2024-01-15", "AAA", 10.5, 100), ("2024-01-16", "AAA", 11, 200)]


@pytest.mark.parametrize(
    "text",
    [
        "DATE,BID,ASK,VWAP,TRADES,CLOSE,VOLUME\n"
        "2024-01-15,1,1,1,1,10.5,100\n2024-01-16,1,1,1,1,11,200\n",
        "Price,Close,Volume,\nTicker,AAA,AAA,\n,,,\nDate,,,\n"
        "2024-01-15,10.5,100,\n2024-01-16,11,200,\n",
        "Volume,Close,Price\nAAA,AAA,Ticker\n,,Date\n100,10.5,2024-01-15\n200,11,2024-01-16\n",
        ",Volume,Close,Date\n,100,10.5,2024-01-15\n,200,11,2024-01-16\n",
        "Symbol,Series,Date,Close,Volume\nAAA,eq,2024-01-15,10.5,100\nAAA,EQ,2024-01-16,11,200\n",
    ],
)
def test_no_row_or_column_is_mistaken_for_tickers(run, text):
    run({"AAA.csv": text})
    assert run.rows("prices") == DAYS


@pytest.mark.parametrize(
    ("text", "base"),
    [
        ("OBSERVATION_DATE,dexjpus\n2024-01-15,150\n", None),
        ("date,jpy,Remarks\n2024-01-15,150,checked\n", "USD"),
        (",JPY,EEK,Date\n,150,N/A,2024-01-15\n", "USD"),
    ],
)
def test_rates_in_any_case_and_order(run, text, base):
    run({"rates.csv": text}, base=base)
    assert run.rows("fx", "date", "currency", "per_usd") == [("2024-01-15", "JPY", 150)]


def test_the_total_of_a_fund_is_no_member(run):
    text = "Ticker,Name,Weight\n\uff12330,Chips,60.0\nBBB,Bees,40.0\nTotal,,100.0\n"
    run({"fund.csv": text}, universe="u", exchange="XTAI")
    assert run.rows("membership", "security_id") == [("2330.TW",), ("BBB.TW",)]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Ex Date,Dividend\n2024-01-02,2024-01-15,1\n",
        "Ex-Dividend Date,Dividend\n2024-01-15,1\n",
        "Date,Close,Ex Div Date,Dividend\n2024-01-16,9,2024-01-15,1\n2024-01-17,9,2024-01-15,1\n",
        "security_id,date,ex_date,type,amount\nAAA,2024-01-02,2024-01-15,dividend,1\n",
    ],
)
def test_a_dividend_counts_on_its_ex_date(run, text):
    run({"AAA.csv": text})
    assert run.rows("actions") == [("2024-01-15", "AAA", "dividend", 1)]


def test_a_stated_currency_is_kept(run):
    run({"AAA.csv": "Date,Dividend,Currency\n2024-01-15,1,eur\n"})
    assert run.rows("actions", "amount", "currency") == [(1, "EUR")]
    run({"BBB.csv": "Date,Close (GBp)\n2024-01-15,250\n"}, exchange="XLON")
    run({"CCC.csv": "Date,Close,Currency\n2024-01-15,3,USD\n"}, exchange="XLON")
    assert run.rows("securities", "security_id", "currency") == [("BBB", "GBp"), ("CCC", "USD")]
    with pytest.raises(DataError, match="several currencies"):
        run({"D.csv": "Date,Close,Ccy\n2024-01-15,3,USD\n2024-01-16,3,EUR\n"}, exchange="XLON")


def test_an_option_that_cannot_apply_is_not_passed_over(run):
    with pytest.raises(UsageError, match=r"no file has that heading\. Did you mean 'Slot'"):
        run({"AAA.csv": "Date,Close,Slot\n2024-01-15,1,2\n"}, mapping={"Slott": "close"})
    with pytest.raises(DataError, match="--id names just one"):
        run({"two.csv": "Date,Ticker,Close\n2024-01-15,A,1\n2024-01-15,B,2\n"}, id="C")


def test_a_first_holding_without_a_weight_is_no_row_of_tickers(run):
    run({"fund.csv": "Ticker,Weight\nKO,\nPEP,1\n"}, universe="u")
    assert run.rows("membership", "security_id") == [("KO",), ("PEP",)]
