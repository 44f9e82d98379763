"""The layout of explain and compare on a terminal."""

import io

import polars as pl
import pytest
from rich.console import Console

from spcli.insight.account import Account, Section
from spcli.report.account import show_account


@pytest.mark.parametrize("width", [72, 80, 100, 160])
def test_no_number_or_word_is_cut_off(width):
    steps = pl.DataFrame(
        {
            "stage": "weight",
            "rule": "sector:Communication Services",
            "passed": True,
            "value": 0.11975,
            "threshold": 0.2,
            "margin": 0.08025,
            "detail": "twenty in a hundred for all of Communication Services together",
        }
    )
    screen = io.StringIO()
    account = Account(steps, "Heading", sections=(Section("Title", steps),))
    show_account(account, Console(file=screen, width=width))
    words = set(screen.getvalue().split())
    assert {"11.975%", "20.000%", "+8.025%", *steps["detail"][0].split()} <= words
    assert max(map(len, screen.getvalue().splitlines())) <= width
