"""Configs as editors save them, the limits on them, and the ids that their names give."""

from itertools import pairwise

import pytest

from spcli.config.catalog import Catalog
from spcli.errors import ConfigError, UsageError

TEXT = "# Mine\nextends: sp500-low-vol\nname: Société Générale\nselect:\n  count: 7\n"
LAUGHS = "a: &a [1, 1, 1, 1, 1, 1]\n" + "".join(
    f"{new}: &{new} [{', '.join([f'*{old}'] * 9)}]\n" for old, new in pairwise("abcdefghij")
)


def load(folder, content):
    (folder / "mine.yaml").write_bytes(content)
    return Catalog(folder)["mine"].rules


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.replace("\n", "\r\n").encode(name) for name in ("utf-8-sig", "utf-16", "cp1252")),
        TEXT.replace("  ", "\xa0\xa0").replace(": ", ":\xa0").encode(),
    ],
    ids=["marked", "unicode", "ansi", "pasted from a page"],
)
def test_saved_by_a_windows_editor(tmp_path, content):
    rules = load(tmp_path, content)
    assert (rules.name, rules.select.count) == ("Société Générale", 7)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name: 低波动指数".encode("gbk"), "Save it as UTF-8"),
        (TEXT.encode() + b"# \xe9", "Save it as UTF-8"),
        (b"#" * 1_000_001, "1,000,000 bytes"),
        (b"a: " + b"[" * 21 + b"]" * 21, "20 levels"),
        (LAUGHS.encode(), "100,000 values"),
    ],
    ids=["code page", "stray byte", "size", "nesting", "aliases"],
)
def test_refusals(tmp_path, content, cause):
    with pytest.raises(ConfigError, match=cause):
        load(tmp_path, content)


def test_extends_has_a_limit(tmp_path):
    for number in range(12):
        (tmp_path / f"{number}.yaml").write_text(f"extends: {number + 1}")
    with pytest.raises(ConfigError, match="past 10 levels"):
        load(tmp_path, b"extends: 0")


@pytest.mark.parametrize("name", ["..", ".", ".locks"])
def test_no_id_leads_out_of_an_index_folder(tmp_path, name):
    (path := tmp_path / f"{name}.yaml").write_text(TEXT, encoding="utf-8")
    for pattern in (name, str(path)):
        with pytest.raises(UsageError):
            Catalog(tmp_path).matching([pattern])
