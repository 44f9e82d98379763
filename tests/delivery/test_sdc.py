"""S&P's constituent layout. The figures are worked out by hand."""

import pytest

HEADER = (
    "INDEX NAME,INDEX CODE,INDEX KEY,EFFECTIVE DATE,COMPANY,RIC,BLOOMBERG TICKER,CUSIP,ISIN,SEDOL,"
    "TICKER,GV KEY,STOCK KEY,GICS CODE,DJI INDUSTRY CODE,ALTERNATE CLASSIFICATION CODE,MIC,"
    "COUNTRY OF DOMICILE,COUNTRY OF LISTING,REGION,SIZE,CAP RANGE,CURRENCY CODE,LOCAL PRICE,"
    "FX RATE,SHARES OUTSTANDING,MARKET CAP,IWF,AWF,GROWTH,VALUE,INDEX SHARES,INDEX MARKET CAP,"
    "INDEX WEIGHT,DAILY PRICE RETURN,DAILY TOTAL RETURN,DIVIDEND,NET DIVIDEND"
)


def sdc(market, *arguments, last="2024-03-05"):
    if not market.out.exists():
        assert market.run("backtest", "--from", "2024-02-01", "--to", last).status == 0
    ran = market.run("holdings", "--format", "sdc", *arguments)
    assert ran.status == 0, ran.stderr
    header, *rows, footer = (line.split("\t") for line in ran.stdout.decode().splitlines())
    assert header == HEADER.split(",")
    assert footer == ["LINE COUNT:", str(len(rows))]
    return {row[12]: dict(zip(header, row, strict=True)) for row in rows}


def figures(row, *names):
    return pytest.approx([float(row[name]) for name in names], rel=1e-12, abs=1e-12)


@pytest.fixture
def eventful(market):
    """On 5 March A splits in two and pays 1 a new share, and the pound rises from 1.25 to 1.6."""
    market.stock("A", {"2024-01-01": 100.0, "2024-03-05": 49.0}, shares=20.0, iwf=0.5, isin="US01")
    market.stock("B", 8000.0, currency="GBp", country="GB", sector="Utilities", ticker="0700")
    market.rates("GBP", {"2024-01-01": 0.8, "2024-03-05": 0.625})
    market.action("2024-03-05", "A", "split", ratio=2.0)
    market.action("2024-03-05", "A", "dividend", amount=1.0)
    market.add("withholding", country="US", rate=0.25)
    return market


def test_the_close(eventful):
    a, b = sdc(eventful).values()
    texts = ("INDEX NAME", "INDEX CODE", "EFFECTIVE DATE", "ISIN", "GICS CODE", "MIC", "CUSIP")
    assert [a[name] for name in texts] == [
        *("Toy Two", "toy-index", "20240305", "US01", "10", "TOYX", "")
    ]
    texts = ("TICKER", "COUNTRY OF DOMICILE", "COUNTRY OF LISTING", "CURRENCY CODE", "GICS CODE")
    assert [b[name] for name in texts] == ["0700", "GB", "US", "GBp", "55"]
    assert a["SHARES OUTSTANDING"] == "40"  # loaders read it as a whole number
    sizes = ("LOCAL PRICE", "FX RATE", "MARKET CAP", "IWF", "INDEX WEIGHT")
    assert figures(a, *sizes) == [49, 1, 1960, 0.5, 980 / 2260]
    assert figures(b, *sizes) == [8000, 0.016, 1280, 1, 1280 / 2260]
    returns = ("DAILY PRICE RETURN", "DAILY TOTAL RETURN", "DIVIDEND", "NET DIVIDEND")
    assert figures(a, *returns) == [-0.02, 0, 1, 0.75]
    assert figures(b, *returns) == [0.28, 0.28, 0, 0]
    for row in (a, b):
        factor = float(row["IWF"]) * float(row["AWF"])
        scaled = [float(row[name]) * factor for name in ("SHARES OUTSTANDING", "MARKET CAP")]
        assert figures(row, "INDEX SHARES", "INDEX MARKET CAP") == scaled


def test_the_next_open_knows_the_split_but_no_later_price_or_count(eventful):
    eventful.add("shares", date="2024-03-05", security_id="B", shares=99.0, iwf=1.0)
    a, b = sdc(eventful, "--open", last="2024-03-04").values()
    assert (a["EFFECTIVE DATE"], a["DAILY PRICE RETURN"], a["DAILY TOTAL RETURN"]) == (
        *("20240305", "", ""),
    )
    names = ("LOCAL PRICE", "FX RATE", "SHARES OUTSTANDING", "INDEX WEIGHT", "DIVIDEND")
    assert figures(a, *names) == [50, 1, 40, 0.5, 1]
    assert figures(b, *names) == [8000, 0.0125, 10, 0.5, 0]


@pytest.mark.parametrize(("kind", "column"), [("PR", "PRICE"), ("TR", "TOTAL")])
def test_the_opening_weights_and_the_returns_give_the_levels(eventful, kind, column):
    eventful.action("2024-03-05", "B", "dividend", amount=3.0, currency="USD")
    eventful.action("2024-03-05", "B", "special_dividend", amount=400.0)
    close, opened = sdc(eventful), sdc(eventful, "--open", "--date", "2024-03-04")
    gain = sum(
        float(opened[name]["INDEX WEIGHT"]) * float(row[f"DAILY {column} RETURN"])
        for name, row in close.items()
    )
    levels = [eventful.level(day, kind) for day in ("2024-03-04", "2024-03-05")]
    assert 1 + gain == pytest.approx(levels[1] / levels[0], rel=1e-12)
    assert figures(close["B"], "DIVIDEND") == [187.5]  # 3 dollars in pence


def test_the_first_day_has_no_returns_and_a_weekend_stands_for_its_friday(eventful):
    row = sdc(eventful, "--date", "2024-02-18")["A"]
    assert (row["EFFECTIVE DATE"], row["DAILY PRICE RETURN"]) == ("20240216", "")


def test_text_stays_in_its_cell_and_numbers_have_no_exponent(market):
    market.stock("A", 1e-6, shares=4e21, exchange="XXXX")
    market.stock("B")
    market.rows["securities"][0]["name"] = "=Bad\tname\r\nInc"
    row = sdc(market)["A"]
    assert (row["COMPANY"], row["COUNTRY OF LISTING"]) == ("'=Bad name Inc", "")
    assert (row["LOCAL PRICE"], row["SHARES OUTSTANDING"]) == ("0.000001", "4" + "0" * 21)


def test_a_corrected_close_is_not_passed_off_as_the_published_one(stored):
    for row in stored.rows["prices"]:
        row["close"] *= 2 if str(row["date"]) == "2024-03-11" else 1
    ran = stored.run("holdings", "--format", "sdc", "--date", "2024-03-11")
    assert (ran.status, ran.stdout) == (3, b"")
    assert "--restate-from 2024-03-11" in ran.stderr
    next_day = sdc(stored)["A"]
    assert (next_day["LOCAL PRICE"], next_day["DAILY PRICE RETURN"]) == ("110", "")
    assert stored.run("holdings", "--format", "sdc", "--strict").status == 3
    ran = stored.run("holdings", "--date", "2024-03-11")
    assert ran.status == 0
    assert "warning: The data no longer gives the stored level of 2024-03-11" in ran.stderr


def test_an_index_whose_last_stock_has_gone(market):
    market.stock("A")
    market.action("2024-03-05", "A", "delisting")
    assert (
        sdc(market) == sdc(market, "--open") == sdc(market, "--open", "--date", "2024-03-04") == {}
    )
