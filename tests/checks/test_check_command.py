import json

import pytest

from spcli.cli import run


@pytest.fixture
def check(tmp_path, capsys):
    (tmp_path / "securities.csv").write_text(
        "security_id,country,exchange,currency\n[red],US,XNYS,USD"
    )

    def check(closes, *arguments):
        rows = [f"0{day}/01/2024,[red],{close}\n" for day, close in enumerate(closes, 2)]
        (tmp_path / "prices.csv").write_text("date,security_id,close\n" + "".join(rows))
        return run(["check", "--data", str(tmp_path), *arguments]), capsys.readouterr().out

    return check


def test_a_warning_fails_only_under_strict(check):
    status, out = check([610, 6.1, 612], "--date-order", "dmy", "--format", "table")
    assert status == 0
    assert "  [red]  2024-01-03  the close goes from 610 to 6.1" in out
    assert check([610, 6.1, 612], "--date-order", "dmy", "--strict")[0] == 3
    assert check([610, 611, 612], "--date-order", "dmy", "--strict")[0] == 0


def test_errors_as_json_and_options_from_the_environment(check, monkeypatch):
    status, out = check([610, 0], "--format", "json")
    assert (status, json.loads(out)[0]["kind"]) == (3, "unreadable")
    monkeypatch.setenv("SPIDX_DATE_ORDER", "dmy")
    status, out = check([610, 0], "--format", "json")
    first = json.loads(out)[0]
    assert (status, first["level"], first["id"], first["date"]) == (
        3,
        "error",
        "[red]",
        "2024-01-03",
    )


@pytest.mark.parametrize("name", ["em", "us"])
def test_the_summary_of_real_data_fits_a_screen(name, real_data, capsys):
    assert run(["check", "--data", str(real_data / name), "--format", "table"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert 5 < sum(-(-len(line) // 80) for line in lines) < 24  # long lines wrap


def test_whether_an_index_can_run(check):
    status, out = check([610], "--date-order", "dmy", "--index", "sp500-low-vol")
    assert status == 3
    assert "error,cannot_run,,sp500-low-vol,,lacks" in out
    assert check([610], "--index", "no-such-index")[0] == 2
