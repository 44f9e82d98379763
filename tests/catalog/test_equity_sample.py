"""The whole catalog, rebalanced once on the sample market."""

import polars as pl
import pytest

from tests.toy import spidx

COUNTS = {
    25: ["southern-europe-low-vol"],
    30: ["nordic-low-vol"],
    40: ["asx-200-low-vol", "south-africa-low-vol", "africa-40", "select-frontier"],
    50: [
        *("em-low-vol-select", "europe-350-carbon-efficient-low-vol"),
        *("korea-low-vol", "pan-asia-low-vol"),
    ],
    80: ["eurozone-low-vol", "sp400-low-vol", "sp400-high-vol", "sp400-low-value"],
    100: ["sp500-low-vol", "sp500-low-quality", "japan-500-low-vol", "china-a-low-vol"],
    120: ["sp600-low-vol", "sp600-high-vol", "sp600-low-quality"],
    150: ["developed-asia-low-vol", "extended-frontier-150"],
    200: ["em-low-vol", "intl-developed-low-vol", "developed-low-vol", "epac-ex-korea-low-vol"],
    300: ["global-low-vol", "dj-islamic-world-low-vol"],
    400: ["sp500-low-vol-top-80"],
}


@pytest.fixture(scope="module")
def portfolios(tmp_path_factory):
    """By index: the target weights, before anyone has left, beside country and sector."""
    out = tmp_path_factory.mktemp("out")
    described = spidx("rebalance", "--all", "--out", out).table
    described = described.select("index", "security_id", "country", "sector")
    return {
        path.parent.name: pl.read_parquet(path)
        .filter(pl.col("weight") > 0)
        .join(described.filter(index=path.parent.name), on="security_id", how="left")
        for path in out.glob("*/targets.parquet")
    }


@pytest.mark.xdist_group("equity_sample")
class TestRebalanceAll:
    def test_each_index_has_a_whole_portfolio_of_its_own(self, portfolios):
        held = {
            frozenset(table.select("security_id", pl.col("weight").round(9)).rows())
            for table in portfolios.values()
        }
        assert len(held) == len(portfolios) == 102
        assert [table["weight"].sum() for table in portfolios.values()] == pytest.approx([1] * 102)

    def test_the_counts(self, portfolios):
        expected = {name: count for count, names in COUNTS.items() for name in names}
        assert {name: len(portfolios[name]) for name in expected} == expected

    @pytest.mark.parametrize(
        ("index", "cap", "group", "group_cap", "quota"),
        [
            ("korea-low-vol", 0.03, "sector", 0.30, 15),
            ("pan-asia-low-vol", 0.03, "country", 0.20, 10),
            ("developed-ex-us-low-vol", 0.05, "country", 0.40, None),
            ("sp500-low-value", 0.05, "sector", 0.40, None),
            ("africa-40", 0.08, "country", 0.30, 8),
            ("extended-frontier-150", 0.10, "country", 0.15, None),
            ("select-frontier", 0.08, "country", 0.30, 12),
            ("ossiam-em-mv", 0.035, "sector", 0.20, None),
        ],
    )
    def test_the_limits(self, portfolios, index, cap, group, group_cap, quota):
        table = portfolios[index]
        totals = table.group_by(group).agg(pl.sum("weight"), pl.len())
        assert table["weight"].max() <= cap + 1e-8
        assert totals["weight"].max() <= group_cap + 1e-8
        assert quota is None or totals["len"].max() <= quota
