import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from spcli.spreadsheet import guarded, unguarded


def test_formulas_become_text_and_the_rest_is_untouched():
    frame = pl.DataFrame(
        {
            "name": ["=1+1", "+A", "-B", "@C", " =D", "A=B", "'t Hooft", None],
            "=weight": [-1.0] * 8,
        }
    )
    safe = guarded(frame)
    assert safe["name"].to_list() == ["'=1+1", "'+A", "'-B", "'@C", "' =D", "A=B", "'t Hooft", None]
    assert safe["'=weight"].to_list() == [-1.0] * 8


def test_categories_are_guarded():
    frame = pl.DataFrame({"id": ["=A"]}, schema={"id": pl.Enum(["=A"])})
    assert guarded(frame)["id"].to_list() == ["'=A"]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.text("'=+-@ \t\ra$1", max_size=4), min_size=1, max_size=30))
def test_guarded_text_reads_back_unchanged(texts):
    safe = guarded(pl.DataFrame({"text": texts}))["text"]
    assert not any(text.lstrip(" ").startswith(tuple("=+-@")) for text in safe)
    assert unguarded(safe).to_list() == texts
