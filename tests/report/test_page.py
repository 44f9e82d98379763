"""report.html, as a file among the results and as a page in a browser."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from spcli.store.folder import Store
from tests.insight.markets import AWKWARD, backtest, trio
from tests.toy import files_of, spidx

OFFLINE = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
)


def report(toy, *arguments):
    ran = toy.run("report", *arguments)
    assert ran.table["path"].to_list() == [str(toy.out / "toy-index" / "report.html")]
    return toy.out / "toy-index" / "report.html"


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def opened(browser):
    """Without the page's own policy, which would hide a request by blocking it."""
    context = browser.new_context(bypass_csp=True, offline=True)
    requests, complaints = [], []

    def open_page(path):
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.goto(path.as_uri(), wait_until="load")
        assert (requests, complaints) == ([path.as_uri()], [])
        assert page.locator("script, a, iframe, img").count() == 0
        return page

    yield open_page
    context.close()


def rows(page, section):
    return [" ".join(text.split()) for text in page.locator(f"#{section} tr").all_inner_texts()]


def test_the_page_shows_the_figures_and_names_as_typed(toy, opened):
    trio(toy, weight="{by: fmc, group_caps: {sector: 0.7}}")
    backtest(toy, "--to", "2024-02-20")
    page = opened(report(toy, "--return-type", "PR"))
    assert page.locator("h1").inner_text() == "Toy <i>[blue]</i>"
    assert "1,044.00" in page.locator(".figures").inner_text()
    assert rows(page, "years")[1].startswith("2024 in part +4.4%")
    assert rows(page, "holdings")[1:] == [
        f"A {AWKWARD['A']} US Energy 52.68%",  # 5,500 of 10,440
        f"B {AWKWARD['B']} US Utilities 28.16%",
        f"C {AWKWARD['C']} CA Energy 19.16%",
    ]
    assert rows(page, "sector")[1] == "Energy 71.8% 70.0% 70.0%"
    assert page.locator("#levels svg").bounding_box()["height"] > 200
    assert "ynthetic" not in page.content().partition("</style>")[2]


def test_adds_and_drops_come_with_their_reasons(toy, opened):
    trio(toy, select="{highest: fmc, count: 2}")
    toy.stock("D", {"2024-01-01": 100, "2024-02-07": 160}, shares=25)
    backtest(toy)
    page = opened(report(toy))
    assert rows(page, "added") == ["D FMC 4.0k ranks 2: within the top 2 42.11%"]
    assert rows(page, "dropped") == ["B [red] FMC 2.9k ranks 3: beyond the 2 selected"]
    assert rows(page, "funnel")[1] == "Universe 4"
    assert page.locator("#turnover svg").count() == 1


@pytest.mark.parametrize(
    "index", ["ossiam-em-mv", "select-frontier", "sp500-managed-risk-moderate"]
)
def test_sample_reports_say_so_and_fit_the_paper(tmp_path, opened, index):
    common = ("--index", index, "--out", tmp_path)
    assert spidx("backtest", *common, "--from", "2024-09-01").status == 0
    assert spidx("report", *common).status == 0
    page = opened(tmp_path / index / "report.html")
    assert page.locator(".synthetic").is_visible()
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 695, "height": 1000})  # A4, inside the margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 695
    assert 1 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 4


def test_the_same_results_give_the_same_bytes(toy, tmp_path):
    trio(toy)
    backtest(toy)
    first = report(toy).read_bytes()
    (tmp_path / "matplotlibrc").write_text(
        "lines.linewidth: 9\nfont.size: 30\ntimezone: Asia/Tokyo"
    )
    places = ("--data", toy.data, "--configs", toy.configs, "--out", toy.out)
    other = {"TZ": "Asia/Tokyo", "MATPLOTLIBRC": str(tmp_path / "matplotlibrc")}
    (toy.out / "toy-index" / "report.html").unlink()
    command = [sys.executable, "-m", "spcli", "report", "--index", "toy-index", *places]
    subprocess.run(command, env=os.environ | other, check=True, capture_output=True)
    assert (toy.out / "toy-index" / "report.html").read_bytes() == first


def test_a_report_survives_later_nights_and_changes_nothing_else(toy):
    trio(toy)
    backtest(toy, "--to", "2024-02-20")
    assert toy.run("level").status == 0
    undisturbed, toy.out = files_of(toy.out), toy.folder / "reported"
    backtest(toy, "--to", "2024-02-20")
    page = report(toy).read_bytes()
    assert toy.run("level").status == 0
    assert files_of(toy.out) == undisturbed | {"toy-index/report.html": page}


def test_a_composite_has_a_report_of_its_own_part(toy):
    trio(toy)
    toy.config("{name: Part, kind: composite, universe: {of: toy-index, countries: CA}}", "part")
    backtest(toy, index="part")
    assert toy.run("report", index="part").status == 0
    page = (toy.out / "part" / "report.html").read_text()
    assert "Canada" in page
    assert "[red]" not in page


def test_it_respects_the_lock(toy):
    trio(toy)
    backtest(toy)
    with Store(toy.out).lock("toy-index"):
        assert toy.run("report").status == 5
    assert not (toy.out / "toy-index" / "report.html").exists()


def test_a_pro_forma_alone_or_a_single_day_makes_a_report(toy):
    trio(toy)
    assert "spidx backtest" in toy.run("report").stderr
    assert not toy.out.exists()
    assert toy.run("rebalance", "--date", "2024-01-19").status == 0
    assert "in the pro-forma of 2024-01-19" in report(toy).read_text()
    toy.out = toy.folder / "one-day"
    backtest(toy, "--to", "2024-01-19")
    assert "2024-01-19 to 2024-01-19" in report(toy).read_text()
