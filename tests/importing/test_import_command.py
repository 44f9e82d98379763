import polars as pl

from spcli.cli import run


def test_a_folder_of_downloads(tmp_path, capsys):
    (downloads := tmp_path / "downloads").mkdir()
    for name in ("AAA", "BBB"):
        (downloads / f"{name}.csv").write_text("Dag;Slot\n01/02/2024;1,234\n")
    command = ["import", str(downloads), "--data", str(tmp_path / "data"), "--map", "Slot=close"]
    assert run(command) == 3
    err = capsys.readouterr().err
    assert "--date-order" in err
    assert "--decimal" in err
    assert run([*command, "--date-order", "dmy", "--decimal", "comma", "--exchange", "xams"]) == 0
    out, err = capsys.readouterr()
    assert 'prices,2,2,0,2024-02-01,2024-02-01,"AAA, BBB"' in out
    assert "close from 'Slot'" in err
    assert pl.read_parquet(tmp_path / "data" / "prices.parquet")["close"].to_list() == [1.234] * 2
    assert run([*command, "--date-order", "dmy", "--decimal", "point"]) == 3
    assert run([*command, "--date-order", "dmy", "--decimal", "point", "--force"]) == 0


def test_bad_usage(tmp_path, capsys):
    command = ["import", str(tmp_path / "absent.csv"), "--data", str(tmp_path / "data")]
    assert [run([*command, *more]) for more in ([], ["--map", "x"], ["--as", "price"])] == [3, 2, 2]
    assert "absent.csv cannot be read: No such file" in capsys.readouterr().err
    assert not (tmp_path / "data").exists()
