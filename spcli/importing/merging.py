"""All the files of one import, set against the data folder."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import polars as pl
from filelock import FileLock, Timeout

from spcli.errors import DataError, LockedError, UsageError
from spcli.importing import spells
from spcli.importing.adjusted import already_counted
from spcli.importing.download import Download
from spcli.importing.layouts import understand
from spcli.importing.meanings import check_headings, check_mapping
from spcli.importing.request import Batch, Request
from spcli.importing.stored import SUPERSEDED, StoredTable, in_full
from spcli.market.folder import DataFolder, tables_in
from spcli.market.schema import TABLES
from spcli.market.validation import describe, row_faults, validated
from spcli.notices import Notices, some_of
from spcli.store.atomic import writing

_SUMMARY = {
    "table": pl.String,
    **dict.fromkeys(("read", "added", "changed"), pl.Int64),
    **dict.fromkeys(("first_date", "last_date"), pl.Date),
    "ids": pl.String,
}


def import_files(
    paths: Sequence[Path],
    data: Path,
    request: Request,
    notices: Notices,
    *,
    force: bool = False,
    dry_run: bool = False,
) -> pl.DataFrame:
    """A row per table: how many rows were read, added and changed, their dates and their ids."""
    check_mapping(request.mapping)
    batches = _batches(paths, request, notices)
    new = _combined(batches)
    with _opened(data, request, dry_run) as folder:
        tables = _merged(folder, new, batches, request, notices)
        if conflicts := [conflict for table in tables.values() for conflict in table.conflicts]:
            if not force:
                raise DataError("Nothing is imported. --force replaces what differs:", *conflicts)
            notices.note(f"The replaced rows are kept in {data / SUPERSEDED}")
        _report_strangers(folder, tables, new, notices)
        for table in () if dry_run else tables.values():
            table.write()
        notices.extend(folder.notices)
    rows = [_summary(table, new.get(name), batches) for name, table in tables.items()]
    return pl.DataFrame(rows, schema=_SUMMARY, orient="row")


def _files(paths: Sequence[Path]) -> list[Path]:
    files = {path for path in paths if not path.is_dir()}
    for folder in sorted(set(paths) - files):
        if not (inside := tables_in(folder)):
            raise DataError(f"{folder} holds no CSV, Excel or Parquet file")
        files.update(inside)
    return sorted(files)


def _batches(paths: Sequence[Path], request: Request, notices: Notices) -> list[Batch]:
    batches, faults, headings = [], list[str](), set[str]()
    for path in _files(paths):
        try:
            headings.update((file := Download(path, request, notices)).header)
            batch = understand(file)
        except DataError as error:
            faults += error.faults
            continue
        batch.tables = {
            n: in_full(rows, TABLES[n]) for n, rows in batch.tables.items() if len(rows)
        }
        for name, rows in batch.tables.items():
            faults += row_faults(rows.fill_nan(None), TABLES[name], str(path), numbered=False)
        batches.append(batch)
    if headings:
        check_headings(request.mapping, headings)
    if faults:
        raise DataError(*faults)
    return batches


def _combined(batches: list[Batch]) -> dict[str, pl.DataFrame]:
    """Files may complete each other's rows, but not contradict them."""
    combined = {}
    for name, table in TABLES.items():
        if parts := [batch.tables[name] for batch in batches if name in batch.tables]:
            rows = pl.concat(parts)
            if table.unique and len(parts) > 1:
                others = pl.exclude(table.key)
                rows = rows.with_columns(
                    others.fill_null(others.drop_nulls().first().over(table.key))
                )
            combined[name] = validated(rows, table, f"{name} in the files to import")
    return combined


@contextmanager
def _opened(data: Path, request: Request, dry_run: bool) -> Iterator[DataFolder]:
    if dry_run and not data.exists():
        from tempfile import TemporaryDirectory

        with TemporaryDirectory() as empty:
            yield DataFolder(Path(empty))
        return
    with writing(data):
        data.mkdir(parents=True, exist_ok=True)
    folder = DataFolder(data, request.options)
    if folder.synthetic:
        raise UsageError(f"{data} holds the sample market. Keep real data in a folder of its own.")
    lock = FileLock(data / ".import.lock")
    with writing(data):
        try:
            if not dry_run:
                lock.acquire(timeout=0)
        except Timeout:
            raise LockedError(f"Another import is writing {data}. Try again after it.") from None
    try:
        yield folder
    finally:
        lock.release()


def _merged(
    folder: DataFolder,
    new: dict[str, pl.DataFrame],
    batches: list[Batch],
    request: Request,
    notices: Notices,
) -> dict[str, StoredTable]:
    tables = {name: StoredTable(folder, name) for name in new}
    # Listings made up for a price file only fill gaps: the stored ones know better.
    made_up = request.universe or request.exchange
    for name, rows in new.items():
        if name == "membership" and made_up and "prices" in new:
            spells.first_spells(tables[name], rows)
        elif name == "securities" and made_up and all("prices" in b.tables for b in batches):
            tables[name].append(rows.join(tables[name].rows, on="security_id", how="anti"))
        elif name != "actions":
            tables[name].merge(rows)
    if "actions" in new or ("prices" in new and folder.has("actions")):
        _merge_actions(folder, tables, new, request, notices)
    snapshots = [batch.snapshot for batch in batches if batch.snapshot]
    for day in sorted({snapshot.day for snapshot in snapshots}, key=lambda day: day or date.min):
        if "membership" not in tables:
            tables["membership"] = StoredTable(folder, "membership")
        first, *rest = (snapshot for snapshot in snapshots if snapshot.day == day)
        whole = first._replace(ids=first.ids.union(*(snapshot.ids for snapshot in rest)))
        spells.apply_snapshot(tables["membership"], whole, notices)
    return tables


def _merge_actions(
    folder: DataFolder,
    tables: dict[str, StoredTable],
    new: dict[str, pl.DataFrame],
    request: Request,
    notices: Notices,
) -> None:
    if "actions" not in tables:
        tables["actions"] = StoredTable(folder, "actions")
    stored, rows = tables["actions"], new.get("actions", tables["actions"].rows.clear())
    if request.closes != "traded":
        prices = (tables.get("prices") or StoredTable(folder, "prices")).rows
        cause = "the closes are already adjusted for it"
        if (counted := already_counted(rows, prices)).any():
            for text in describe(rows.filter(counted), stored.table, "actions", cause):
                notices.warn(f"{text}; left out, unless you give --closes traded")
            rows = rows.filter(~counted)
        if "prices" in new and (twice := already_counted(stored.rows, new["prices"])).any():
            cause += ", so it has to go"
            stored.conflicts += describe(stored.rows.filter(twice), stored.table, "actions", cause)
            stored.remove(twice)
    stored.merge(rows)


def _report_strangers(
    folder: DataFolder,
    tables: dict[str, StoredTable],
    new: dict[str, pl.DataFrame],
    notices: Notices,
) -> None:
    read = [
        *new.values(),
        *(table.rows.filter(pl.col("_row").is_null()) for table in tables.values()),
    ]
    ids = {n for rows in read if "security_id" in rows for n in rows["security_id"].unique() if n}
    if not ids:
        return
    known = set((tables.get("securities") or StoredTable(folder, "securities")).rows["security_id"])
    if strangers := sorted(ids - known):
        stems = {name.rpartition(".")[0]: name for name in sorted(filter(None, known))}
        near = next(
            (f" ({n} may be {stems[n]}: see --suffix)" for n in strangers if n in stems), ""
        )
        notices.warn(
            f"Not yet in the securities table: {some_of(strangers)}{near}. "
            "Import a list of holdings, or import their prices with --exchange."
        )


def _summary(
    stored: StoredTable, rows: pl.DataFrame | None, batches: list[Batch]
) -> tuple[object, ...]:
    table = stored.table
    counts = stored.added, len(stored.altered())
    if rows is None:
        snapshots = [b.snapshot for b in batches if b.snapshot and table.name == "membership"]
        days = [s.day for s in snapshots if s.day]
        span = min(days, default=None), max(days, default=None)
        names = some_of(sorted({snapshot.universe for snapshot in snapshots}))
        return table.name, sum(len(s.ids) for s in snapshots), *counts, *span, names
    dates = rows.select(pl.col(pl.Date)).get_columns()
    ends = (dates[0].min(), dates[0].max()) if dates else (None, None)
    return table.name, len(rows), *counts, *ends, some_of(rows[table.key[0]].unique().sort(), 3)
