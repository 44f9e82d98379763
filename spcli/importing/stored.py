"""A table of the data folder, changed in memory and then written back as Parquet."""

from hashlib import sha256
from io import BytesIO
from pathlib import Path

import polars as pl

from spcli.market.folder import DataFolder
from spcli.market.reading import scan_file
from spcli.market.reading.columns import completed
from spcli.market.reading.forms import reading
from spcli.market.reading.sheet import plain
from spcli.market.schema import TABLES, Table
from spcli.market.validation import row_place
from spcli.store.atomic import replace_file, writing

SUPERSEDED = "superseded"
_MOST_CONFLICTS_SHOWN = 8
_SAME_WITHIN = 1e-12


class StoredTable:
    """`rows` has the table's columns, and for a stored row its `_part` and its `_row` in that."""

    def __init__(self, folder: DataFolder, name: str) -> None:
        self.table, self.conflicts = TABLES[name], list[str]()
        self._folder, self._files = folder, folder.files(name)
        empty = pl.LazyFrame(schema=self.table.schema)
        scans = [scan_file(path, self.table, folder.options) for path in self._files]
        parts = [
            scan.with_columns(_part=pl.lit(part), _row=pl.int_range(pl.len()))
            for part, scan in enumerate(scans or [empty])
        ]
        self.rows = self._before = folder.collect(name, pl.concat(parts)).fill_nan(None)

    @property
    def added(self) -> int:
        return self.rows["_row"].null_count()

    def altered(self) -> pl.DataFrame:
        """The stored rows that have been changed or removed, as they were."""
        kept = self.rows.drop_nulls("_row")
        if kept.equals(self._before):
            return kept.clear()
        return self._before.join(kept, on=kept.columns, how="anti", nulls_equal=True)

    def append(self, rows: pl.DataFrame) -> None:
        self.rows = pl.concat([self.rows, in_full(rows, self.table)], how="diagonal")

    def remove(self, which: pl.Expr | pl.Series) -> None:
        self.rows = self.rows.remove(which)

    def assign(self, which: pl.Expr, name: str, value: object) -> None:
        given = pl.lit(value, self.table.schema[name])
        self.rows = self.rows.with_columns(pl.when(which).then(given).otherwise(name).alias(name))

    def merge(self, new: pl.DataFrame) -> None:
        """New values fill empty cells, and replace others as a conflict. Empty ones do nothing."""
        new, old = _keyed(in_full(new, self.table), self.table), _keyed(self.rows, self.table)
        key = [f"_{name}" for name in self.table.key]
        if not self.table.unique:
            new, old = _paired(new, old, key, self.table)
            key.append("_turn")
        values = [c for c in self.table.columns if c.name not in self.table.key]
        incoming = new.select(*key, *(pl.col(c.name).alias(f"_new_{c.name}") for c in values))
        both = old.join(incoming, on=key, how="left", nulls_equal=True, maintain_order="left")
        for column in values:
            was, now = pl.col(column.name), pl.col(f"_new_{column.name}")
            same = (
                was.is_close(now, rel_tol=_SAME_WITHIN) if column.kind == "number" else was == now
            )
            self._report(both.filter(~same), column.name)
            both = both.with_columns(pl.when(same).then(was).otherwise(pl.coalesce(now, was)))
        self.rows = both.select(self.rows.columns)
        self.append(new.join(old, on=key, how="anti", nulls_equal=True, maintain_order="left"))

    def write(self) -> None:
        """Only the parts that changed. What is replaced is kept in `superseded/`."""
        name, root, altered = self.table.name, self._folder.path, self.altered()
        if self.conflicts and len(altered):
            content = _parquet(altered.select(list(self.table.schema)), self.table)
            replace_file(root / SUPERSEDED / f"{name}-{_digest(content)}.parquet", content)
        fresh, parts = self.rows.filter(pl.col("_row").is_null()), set(altered["_part"])
        if Path(self._folder.place(name)).is_dir():
            for part in sorted(parts):
                self._rewrite(self._files[part], self.rows.filter(pl.col("_part") == part))
            if len(fresh):
                content = _parquet(fresh.drop("_part", "_row"), self.table)
                target = Path(self._folder.place(name), f"import-{_digest(content)}.parquet")
                replace_file(target, content)
        elif parts or len(fresh):
            self._rewrite(self._files[0] if self._files else root / f"{name}.parquet", self.rows)

    def _rewrite(self, path: Path, rows: pl.DataFrame) -> None:
        is_parquet = path.suffix.lower() == ".parquet"
        if is_parquet and path.exists():
            with reading(str(path)):
                ours = set(map(plain, self.table.schema))
                scan = pl.scan_parquet(path, glob=False)
                extra = scan.select(
                    n for n in scan.collect_schema() if plain(n) not in ours
                ).collect()
            if extra.width:
                rows = rows.hstack(extra.select(pl.all().gather(rows["_row"])))
        content = _parquet(rows.drop("_part", "_row"), self.table)
        target = path if is_parquet else path.with_suffix(".parquet")
        if target != path and target.exists():
            target = path.with_name(f"import-{_digest(content)}.parquet")
        replace_file(target, content)
        if target != path:
            with writing(path):
                name = f"{path.stem}-{_digest(path.read_bytes())}{path.suffix}"
                (kept := self._folder.path / SUPERSEDED / name).parent.mkdir(exist_ok=True)
                path.replace(kept)
            self._folder.notices.note(f"{path} is now {target.name}; the original is {kept}")

    def _report(self, rows: pl.DataFrame, name: str) -> None:
        for row in rows.head(_MOST_CONFLICTS_SHOWN).iter_rows(named=True):
            place = row_place(row, self.table, self.table.name)
            self.conflicts.append(
                f"{place}: {name} is stored as {row[name]}, not {row['_new_' + name]}"
            )
        if (rest := len(rows) - _MOST_CONFLICTS_SHOWN) > 0:
            self.conflicts.append(f"{self.table.name}: {name} differs in {rest:,} more rows")


def in_full(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    return completed(rows.lazy(), {name: pl.col(name) for name in rows.columns}, table).collect()


def _keyed(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    keys = (pl.col(n).fill_null("london") if n == "fixing" else pl.col(n) for n in table.key)
    return rows.with_columns(key.name.prefix("_") for key in keys)


def _paired(
    new: pl.DataFrame, old: pl.DataFrame, key: list[str], table: Table
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Where a key may recur, as with two dividends in a day, equal rows pair off first."""
    same = [name for name in table.schema if name not in ("announced", "currency")]
    known = new.select(same).unique().with_row_index("_twin")
    known = known.join(old, on=same, how="semi", nulls_equal=True)
    rest = pl.col("_twin").is_null()
    turn = pl.coalesce("_twin", -rest.cast(pl.Int64).cum_sum().over(key)).alias("_turn")
    new, old = (
        rows.join(known, on=same, how="left", nulls_equal=True, maintain_order="left")
        for rows in (new, old)
    )
    return new.with_columns(turn).unique([*key, "_turn"], keep="first", maintain_order=True), (
        old.with_columns(turn)
    )


def _parquet(rows: pl.DataFrame, table: Table) -> bytes:
    unused = [
        c.name for c in table.columns if c.optional and rows[c.name].null_count() == len(rows)
    ]
    rows.sort(table.key, maintain_order=True).drop(unused).write_parquet(content := BytesIO())
    return content.getvalue()


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:12]
