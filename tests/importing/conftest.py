import polars as pl
import pytest

from spcli.importing.merging import import_files
from spcli.importing.request import Request
from spcli.notices import Notices


class Importer:
    def __init__(self, root):
        self.root, self.data, self.said = root, root / "data", ""

    def __call__(self, files, force=False, dry_run=False, **request):
        """Imports {name: text}, or a list of paths."""
        if isinstance(files, dict):
            for name, text in files.items():
                (self.root / name).write_text(text, encoding="utf-8")
            files = [self.root / name for name in files]
        notices = Notices()
        summary = import_files(
            files, self.data, Request(**request), notices, force=force, dry_run=dry_run
        )
        self.said = "\n".join(notice.text for notice in notices)
        return [row[:4] for row in summary.rows()]

    def rows(self, table, *columns, **where):
        """Dates come as text, to keep the expected rows short."""
        rows = pl.read_parquet(self.data / f"{table}.parquet").cast({pl.Date: pl.String})
        return rows.filter(True, **where).select(columns or pl.all()).rows()

    def files(self):
        paths = (path for path in self.data.rglob("*") if path.is_file() and path.name[0] != ".")
        return {str(p.relative_to(self.data)): (p.read_bytes(), p.stat().st_ino) for p in paths}


@pytest.fixture
def run(tmp_path):
    return Importer(tmp_path)
