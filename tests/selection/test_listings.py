from tests.toy import Toy, zigzag
from tests.toy_rules import abroad, at_home, run


def test_countries_are_included_added_and_excluded(toy):
    for country in ("KE", "NG", "NO", "PK"):
        toy.stock(country, country=country)
    rule = {"include": ["KE", "PK"], "also": ["NG"], "exclude": ["PK"]}
    ran = run(toy, "select", screens={"countries": rule})
    assert ran.selected == ["KE", "NG"]
    assert ran.column("reason")["NO"] == "NO is not an eligible country"
    assert ran.column("rank") == {"KE": 1, "NG": 2, "NO": None, "PK": None}


def test_exchanges_types_and_flags_are_excluded(toy):
    toy.stock("A", flags="no_realtime")
    toy.stock("B", exchange="XKOS")
    toy.stock("C", security_type="preferred")
    toy.stock("D", flags="st")
    rule = {"exchanges": "XKOS", "security_types": "preferred", "flags": "st"}
    ran = run(toy, "select", screens={"exclude": rule})
    assert ran.selected == ["A"]
    assert [ran.column("reason")[name] for name in "BCD"] == [
        "XKOS is not an eligible exchange",
        "preferred is not an eligible type",
        "flagged 'st'",
    ]


def test_a_flag_counts_from_its_date(toy):
    for name, since in (("EARLY", "2024-03-29"), ("LATE", "2024-03-30")):
        toy.stock(name)
        toy.add("securities", **toy.rows["securities"][-1], valid_from=since, flags="st")
    assert run(toy, "select", screens={"exclude": {"flags": "st"}}).selected == ["LATE"]


def test_a_company_is_represented_by_its_designated_listing(toy):
    toy.stock("A", company_id="X", designated_listing=True)
    toy.stock("B", company_id="X", designated_listing=False)
    assert run(toy, "select", screens={"designated_listing": True}).selected == ["A"]
    assert run(toy, "select").selected == ["A", "B"]


def test_a_listing_must_be_in_the_currency_and_the_markets(toy):
    toy.rates("EUR", 0.9)
    toy.stock("PARIS", currency="EUR", **at_home(toy, "FR"))
    toy.stock("LONDON", currency="EUR", **abroad(toy, "FR", "GB"))
    toy.stock("DOLLARS", **at_home(toy, "FR"))
    ran = run(toy, "select", screens={"listing": {"currency": "EUR", "countries": ["FR", "DE"]}})
    assert ran.selected == ["PARIS"]
    assert ran.column("reason")["DOLLARS"] == "trades in USD, and EUR is required"


def test_foreign_listings(toy):
    toy.stock("HOME", company_id="X", **at_home(toy, "KE"))
    toy.stock("TWIN", company_id="X", **abroad(toy, "KE", "GB"))
    toy.stock("ONLY", **abroad(toy, "KE", "GB"))
    toy.stock("EMERGING", **abroad(toy, "KE", "ZA"))
    for foreign, expected in {
        "never": ["HOME"],
        "developed_if_only_listing": ["HOME", "ONLY"],
        "developed": ["HOME", "ONLY", "TWIN"],
    }.items():
        assert run(toy, "select", screens={"listing": {"foreign": foreign}}).selected == expected


def test_emerging_select_takes_some_markets_only_through_developed_listings(tmp_path):
    toy = Toy(tmp_path, "2023-02-20", "2024-03-01")
    for name, described in {
        "CN-hong-kong": abroad(toy, "CN", "HK"),
        "CN-local": at_home(toy, "CN"),
        "BR-local": at_home(toy, "BR"),
        "BR-adr1": abroad(toy, "BR", "US") | {"security_type": "adr1"},
        "BR-adr2": abroad(toy, "BR", "US") | {"security_type": "adr2"},
        "EG-gdr": abroad(toy, "EG", "GB") | {"security_type": "gdr"},
        "QA-local": at_home(toy, "QA"),
        "SA-local": at_home(toy, "SA"),
        "ZA-local": at_home(toy, "ZA"),
        "PL-local": at_home(toy, "PL"),
    }.items():
        toy.stock(name, zigzag(toy.days, 0.01), of="emerging-plus-lmc", **described)
    assert toy.run("select", index="em-low-vol-select").selected == [
        *("BR-adr2", "CN-hong-kong", "EG-gdr", "PL-local", "SA-local", "ZA-local")
    ]


def test_a_market_is_developed_as_of_the_reference_date(toy):
    toy.stock("A", **abroad(toy, "CN", "PL"))
    screens = {"listing": {"developed_only": {"china": {"countries": "CN"}}}}
    poland = {"country": "PL", "region": "europe", "status": "developed"}
    toy.add("countries", **poland, valid_from="2024-03-30")
    assert run(toy, "select", screens=screens).selected == []
    toy.add("countries", **poland, valid_from="2024-03-29")
    assert run(toy, "select", screens=screens).selected == ["A"]


def test_an_unknown_exchange_is_an_error_only_where_a_rule_needs_it(toy):
    toy.stock("A", exchange="QQQQ", country="BR")

    def select(country):
        limit = {"developed_only": {"some": {"countries": country}}}
        return run(toy, "select", screens={"listing": limit})

    assert select("CN").selected == ["A"]
    refused = select("BR")
    assert refused.status == 3
    assert "'QQQQ'" in refused.stderr and "'exchanges'" in refused.stderr
