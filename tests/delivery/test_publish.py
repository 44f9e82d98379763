"""What is delivered, in which order, and what happens when it is delivered again."""

from hashlib import sha256

import polars as pl
import pytest

from spcli.delivery import addresses, targets
from tests.toy import files_of

STEM = "20240312_toy-index"
LIST = f"{STEM}.sha256"
DECREMENT = "{kind: derived, name: Less, underlying: toy-index, decrement: {fee: 0.05}}"


@pytest.fixture
def box(tmp_path):
    return tmp_path / "outbox" / "tonight"


def test_the_files_of_a_day(stored, publish, box):
    receipt, files = publish(box).table, files_of(box)
    kinds = {name.removeprefix(f"{STEM}_") for name in files} - {"UPCOMING.csv"}
    assert kinds == {
        "CLS.SDC",
        "ADJ.SDC",
        "LEVELS.csv",
        "EVENTS.csv",
        "PROFORMA_20240315.csv",
        LIST,
    }
    assert sorted(receipt["file"]) == sorted(files)
    assert (set(receipt["status"]), receipt["file"][-1]) == ({"sent"}, LIST)
    listed = [f"{sha256(files[name]).hexdigest()}  {name}" for name in files if name != LIST]
    assert files[LIST].decode().splitlines() == listed
    levels = pl.read_csv(files[f"{STEM}_LEVELS.csv"])
    assert levels["date"].to_list() == ["2024-03-12"] * 3
    assert levels["level"].to_list() == pytest.approx([1050] * 3)
    proforma = stored.out / "toy-index" / "proforma" / "2024-03-15.csv"
    assert files[f"{STEM}_PROFORMA_20240315.csv"] == proforma.read_bytes()
    for name, more in (("CLS", ()), ("ADJ", ("--open",))):
        assert (
            files[f"{STEM}_{name}.SDC"] == stored.run("holdings", "--format", "sdc", *more).stdout
        )


def test_a_past_day_gets_what_that_night_would_have_got(market, tmp_path):
    market.stock("A", {"2024-01-01": 100.0, "2024-03-11": 95.0, "2024-03-13": 47.5})
    market.stock("B")
    market.action("2024-03-11", "A", "special_dividend", amount=5.0)
    market.action("2024-03-13", "A", "split", ratio=2.0)
    market.run("backtest", "--from", "2024-02-01", "--to", "2024-03-11")
    market.run("publish", "--to", tmp_path / "then")
    market.run("level", "--date", "2024-03-20")
    market.run("publish", "--to", tmp_path / "later", "--date", "2024-03-11")
    then, later = files_of(tmp_path / "then"), files_of(tmp_path / "later")
    kept = [name for name in then if not name.endswith(("UPCOMING.csv", ".sha256"))]
    assert len(kept) == 5
    assert [later[name] for name in kept] == [then[name] for name in kept]
    assert pl.read_csv(then["20240311_toy-index_EVENTS.csv"])["cause"].item() == "special_dividend"
    again = market.run("publish", "--to", tmp_path / "then", "--date", "2024-03-11")
    assert (set(again.table["status"]), files_of(tmp_path / "then")) == ({"present"}, then)


@pytest.mark.parametrize(("day", "count"), [("07", 0), ("08", 1), ("15", 1), ("18", 0)])
def test_a_proforma_is_pending_from_its_price_date_to_its_effective_date(
    stored, publish, box, day, count
):
    stored.run("level", "--date", "2024-03-20")
    assert publish(box, "--date", f"2024-03-{day}").status == 0
    assert len(list(box.glob("*PROFORMA*"))) == count


def test_coming_events_go_with_the_last_day_only(stored, publish, box):
    pl.DataFrame({"security_id": ["=A"]}).write_parquet(stored.out / "toy-index/upcoming.parquet")
    publish(box)
    assert "last day only" in publish(box, "--date", "2024-03-11").stderr
    assert [path.read_text() for path in box.glob("*UPCOMING*")] == ["security_id\n'=A\n"]


def test_again_sends_only_what_is_missing_or_damaged(publish, box):
    publish(box)
    whole = files_of(box)
    assert set(publish(box).table["status"]) == {"present"}
    (box / f"{STEM}_CLS.SDC").unlink()
    (box / f"{STEM}_LEVELS.csv").write_text("cut off")
    sent = publish(box).table.filter(status="sent")["file"].to_list()
    assert sent == [f"{STEM}_CLS.SDC", f"{STEM}_LEVELS.csv", LIST]
    assert files_of(box) == whole


def test_other_figures_need_force_and_a_list_that_is_there_is_always_true(
    stored, publish, box, monkeypatch
):
    publish(box)
    stale, stranger = box / f"{STEM}_PROFORMA_20240314.csv", box.parent / "other.csv"
    for path, name in ((stale, stale.name), (stranger, "../other.csv")):
        path.write_text("")
        (box / LIST).write_text((box / LIST).read_text() + f"{sha256().hexdigest()}  {name}\n")
    before = files_of(box)
    stored.rows["prices"][stored.days.index(stored.stored("levels")["date"][-1])]["close"] = 120.0
    stored.run("backtest", "--from", "2024-02-01", "--to", "2024-03-12", "--force")
    refused = publish(box)
    assert (refused.status, files_of(box)) == (2, before)
    assert "--force" in refused.stderr
    write = targets.Folder.write

    def watched(folder, name, content):
        assert not (box / LIST).exists()
        write(folder, name, content)

    monkeypatch.setattr(targets.Folder, "write", watched)
    assert publish(box, "--force").status == 0
    assert pl.read_csv(box / f"{STEM}_LEVELS.csv")["level"][0] == pytest.approx(1100)
    assert (stale.exists(), stranger.exists()) == (False, True)


def test_nothing_is_sent_without_a_stored_day(stored, publish, box):
    assert publish(box, "--date", "2024-03-13").status == 3
    (stored.out / "toy-index").rename(stored.folder / "elsewhere")
    assert "holds no history" in publish(box).stderr
    assert not box.exists()


def test_a_folder_that_cannot_be_written(publish, tmp_path):
    (tmp_path / "file").write_text("")
    ran = publish(tmp_path / "file" / "below")
    assert ran.status == 2
    assert "cannot be written" in ran.stderr


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("sftp://me:hunter2@127.0.0.1/in", "SPIDX_SFTP_PASSWORD"),
        ("sftp://me:hunter2/#@127.0.0.1/in", "SPIDX_SFTP_PASSWORD"),
        ("s3://key:hunter2@bucket/in", "AWS_SECRET_ACCESS_KEY"),
        ("sftp://127.0.0.1/in?password=hunter2", "write it as"),
        ("sftp://127.0.0.1:hunter2/in", "write it as"),
        ("s3:/bucket", "write it as"),
        ("ftp://me:hunter2@127.0.0.1/in", "ftp:// is not known"),
        ("me@127.0.0.1:in", "give a folder"),
        ("", "give a folder"),
    ],
)
def test_a_faulty_address_is_refused_and_not_repeated(market, address, cause):
    ran = market.run("publish", "--to", address)
    assert ran.status == 2
    assert cause in ran.stderr
    assert "hunter2" not in ran.stderr


def test_a_missing_extra_is_named(market, monkeypatch):
    monkeypatch.setattr(addresses, "find_spec", lambda name: None)
    assert "pip install 'spidx[s3]'" in market.run("publish", "--to", "s3://bucket").stderr


def test_an_index_without_stocks_has_levels_and_allocations(stored, box):
    stored.config(DECREMENT, "toy-less")
    assert stored.run("backtest", "--to", "2024-03-12", index="toy-less").status == 0
    assert stored.run("publish", "--to", box, index="toy-less").status == 0
    stem, files = "20240312_toy-less", files_of(box)
    assert sorted(files) == [
        f"{stem}{end}" for end in (".sha256", "_ALLOCATIONS.csv", "_LEVELS.csv")
    ]
    level = stored.stored("levels", "toy-less")["level"][-1]
    assert pl.read_csv(files[f"{stem}_LEVELS.csv"])["level"].to_list() == [level]
    assert stored.run("holdings", "--format", "sdc", index="toy-less").status == 2
