"""Faults planted in a copy of the sample are found, and nothing else is."""

from datetime import date

import polars as pl
import pytest

from spcli.checks.survey import survey
from spcli.market.folder import DataFolder
from spcli.sample import TABLE_NAMES, sample_folder

DAY, LATER = date(2023, 6, 14), date(2023, 7, 14)
ID, DATE, CLOSE = pl.col("security_id"), pl.col("date"), pl.col("close")


def surveyed(folder, tables):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        rows.write_parquet(folder / f"{name}.parquet")
    return survey(DataFolder(folder))[0]


def keys(findings):
    serious = findings.filter(pl.col("level") != "notice")
    return set(serious.select("kind", "id", "date").rows())


@pytest.fixture(scope="module")
def tables():
    """The sample's first American and Japanese stocks."""
    whole = {name: pl.scan_parquet(sample_folder() / f"{name}.parquet") for name in TABLE_NAMES}
    some = ID.str.contains("^(US00|JP000)")
    tables = {
        name: (rows.filter(some) if "security_id" in rows.collect_schema() else rows).collect()
        for name, rows in whole.items()
    }
    tables["actions"] = tables["actions"].filter(pl.col("type") != "spin_off")
    return tables


def test_the_sample_has_no_error():
    findings, counts = survey(DataFolder(sample_folder()))
    assert set(counts) == set(TABLE_NAMES)
    assert findings.filter(level="error").rows() == []


def test_every_planted_fault_is_found(tables, tmp_path):
    clean = keys(surveyed(tmp_path, tables))
    tables, expected = dict(tables), set()
    eventful = tables["actions"].filter(pl.col("type") != "dividend")["security_id"]
    counts = tables["prices"].filter(ID.str.starts_with("US")).group_by(ID).len()
    steady = set(counts.filter(pl.col("len") == pl.col("len").max())["security_id"])
    members = tables["membership"].filter(pl.col("removed").is_null())["security_id"]
    stocks = iter(sorted(steady & set(members) - set(eventful) - {key[1] for key in clean}))

    def expect(kind, day=DAY, name=None):
        expected.add((kind, name := name or next(stocks), day))
        return name

    def add(table, **row):
        tables[table] = pl.concat([tables[table], pl.DataFrame([row])], how="diagonal_relaxed")

    def change(table, where, **values):
        ((name, value),) = values.items()
        rows = tables[table]
        tables[table] = rows.with_columns(pl.when(where).then(value).otherwise(name).alias(name))

    def act(stock, type, **more):
        add("actions", ex_date=DAY, security_id=stock, type=type, **more)

    def on_day(stock):
        return (ID == stock) & (DATE == DAY)  # noqa: SIM300

    change("prices", on_day(expect("impossible")), close=0)
    change("prices", on_day(expect("impossible")), volume=-1)
    add("prices", date=DAY, security_id=expect("conflict"), close=1.0)
    add("prices", date=DAY, security_id=expect("unlisted", name="GHOST"), close=1.0)
    change("prices", on_day(stock := expect("jump")), close=CLOSE / 100)
    expect("jump", date(2023, 6, 15), stock)
    act(expect("split_not_shown"), "split", ratio=1.5)
    act(stock := expect("split_inverted"), "split", ratio=0.8)
    change("prices", ID.eq(stock) & DATE.ge(DAY), close=CLOSE * 0.8)
    act(stock := expect("duplicate_dividend"), "dividend", amount=0.092)
    act(stock, "dividend", amount=0.0916667)
    act(expect("impossible_action"), "special_dividend", amount=1e6)
    act(expect("impossible_action"), "dividend", amount=1e6)
    act(expect("impossible"), "split")
    act(expect("unknown_security", name="STRAY"), "dividend", amount=1.0)
    act(expect("after_ending"), "delisting")
    act(expect("dates_out_of_order"), "dividend", amount=0.0001, announced=LATER)
    stock = expect("action_not_shown")
    act(stock, "dividend", amount=tables["prices"].filter(on_day(stock))["close"][0] / 2)
    month = DATE.is_between(DAY, LATER)
    tables["prices"] = tables["prices"].remove(ID.eq(expect("gap")) & month)
    tables["prices"] = tables["prices"].remove(ID.eq(expect("prices_stop")) & DATE.ge(DAY))
    stock = expect("unchanged_close")
    change("prices", ID.eq(stock) & month, close=CLOSE.filter(on_day(stock)).first())
    add(
        "membership", universe="u", security_id=expect("unknown_security", name="NOBODY"), added=DAY
    )
    add("membership", universe="u", security_id=(stock := expect("overlap", LATER)), added=DAY)
    add("membership", universe="u", security_id=stock, added=LATER)
    listing = {"country": "US", "exchange": "XNYS", "currency": "USD"}
    add("securities", security_id=expect("member_unpriced", name="NEW"), **listing)
    add("membership", universe="u", security_id="NEW", added=DAY)
    change("securities", ID.eq(expect("unknown_name", None)), sector=pl.lit("Enrgy"))
    add(
        "shares",
        date=date(2024, 12, 30),
        security_id=expect("share_jump", date(2024, 12, 30)),
        shares=5.0,
    )
    add("fundamentals", date=DAY, security_id=expect("dates_out_of_order"), period_end=LATER)
    yen = pl.col("currency") == expect("rate_jump", name="JPY")
    change("fx", yen & DATE.ge(DAY), per_usd=pl.col("per_usd") * 100)
    change("fx", yen & DATE.ge(DAY), forward_1m=pl.col("forward_1m") * 100)
    euro = pl.col("currency") == expect("missing_rates", date(2023, 7, 17), "EUR")
    tables["fx"] = tables["fx"].remove(euro & month)
    add("series", date=date(2023, 6, 13), series_id=expect("rate_jump", name="mine"), value=100.0)
    add("series", date=DAY, series_id="mine", value=1.0)

    findings = surveyed(tmp_path, tables)
    assert keys(findings) - clean == expected
    levels = findings["level"].to_list()
    assert levels == sorted(levels, key=["error", "warning", "notice"].index)
    shuffled = {
        name: rows.sample(fraction=1, shuffle=True, seed=1) for name, rows in tables.items()
    }
    assert keys(surveyed(tmp_path, shuffled)) == keys(findings)


def small(folder, **texts):
    texts = {"securities": "security_id,country,exchange,currency\n0700,CN,XHKG,HKD\n", **texts}
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    return survey(DataFolder(folder))[0].select("kind", "detail").rows()


PRICES = "date,security_id,close,volume,value_traded,total_return\n2024-01-15,0700,10,5,50,10\n"


@pytest.mark.parametrize(
    ("texts", "kind", "detail"),
    [
        ({"prices": PRICES + "2024-01-16,700,10,,,\n"}, "unlisted", "Is it 0700?"),
        ({"prices": PRICES + "2024-01-15,0700,10,5,50,10\n"}, "repeat", "1 rows"),
        ({"prices": PRICES + "2024-01-16,0700,10,5,5000,10\n"}, "turnover", "100-fold"),
        ({"prices": PRICES + "2024-01-16,0700,10,5,50,9\n"}, "total_return_jump", "10 to 9"),
        ({"prices": PRICES + "2024-01-17,0700,10,,,\n"}, "calendar", "2024-01-16"),
        ({"prices": PRICES + "2024-03-18,0700,10,,,\n"}, "gap", "62 days"),
        ({"prices": PRICES, "fx": "date,currency,per_usd\n"}, "missing_rates", "no rates"),
        ({"prices": PRICES, "fx": "date,currency\n"}, "unreadable", "no column 'per_usd'"),
        ({"price": PRICES}, "reading", "Did you mean 'prices'?"),
        ({"shares": "date,security_id,shares\n"}, "missing_table", "'prices'"),
        (
            {
                "prices": PRICES + "2024-01-16,0700,11,,,11\n",
                "actions": "ex_date,security_id,type,amount\n2024-01-16,0700,dividend,0.1\n",
            },
            "duplicate_dividend",
            "already hold",
        ),
        (
            {
                "prices": PRICES + "2024-01-16,0700,9,,,\n",
                "actions": "ex_date,security_id,type,amount,currency\n"
                "2024-01-16,0700,special_dividend,1,EUR\n",
            },
            "impossible_action",
            "needs EUR rates",
        ),
    ],
)
def test_faults_of_a_small_folder(tmp_path, texts, kind, detail):
    assert [found for found, text in small(tmp_path, **texts) if detail in text] == [kind]


def test_an_empty_folder_is_an_error(tmp_path):
    assert survey(DataFolder(tmp_path))[0]["kind"].to_list() == ["missing_table"]


def test_hundredfold_prints_come_first_in_real_data(real_data):
    findings, _ = survey(DataFolder(real_data / "em"))
    days = date(2025, 1, 10), date(2025, 1, 13)
    assert keys(findings.head(2)) == {("jump", "TKFEN.IS", day) for day in days}
