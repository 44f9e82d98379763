"""Headers in capitals, in small letters, reordered or of several rows."""

import pytest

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
