"""The catalog, and what each index lacks in a data folder."""

from collections.abc import Sequence

import polars as pl

from spcli.config.catalog import Catalog
from spcli.engine.runner import Workspace


def catalog_table(catalog: Catalog, ids: Sequence[str]) -> pl.DataFrame:
    rows = [
        (name, rules.name, rules.methodology, " ".join(rules.currencies), " ".join(rules.inputs))
        for name, rules in ((name, catalog[name].rules) for name in ids)
    ]
    columns = ("id", "name", "methodology", "currencies", "inputs")
    return pl.DataFrame(rows, schema=dict.fromkeys(columns, pl.String), orient="row")


def lacking(workspace: Workspace, index_id: str) -> list[str]:
    """The tables, universes and series that the index needs and the data lacks."""
    workspace.lineage(index_id)  # refuses a circle
    return workspace.runner(index_id).lacking()
