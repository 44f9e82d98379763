"""The files of one index for one day."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from urllib.parse import quote

import polars as pl

from spcli.delivery.days import stored_day
from spcli.delivery.sdc import as_sdc, sdc_table
from spcli.engine.files import ALLOCATIONS, EVENTS, LEVELS, UPCOMING
from spcli.engine.runner import Runner
from spcli.engine.stocks.commands import StockRunner
from spcli.store.formats import as_csv

_DAILY = {"LEVELS": LEVELS, "EVENTS": EVENTS, "ALLOCATIONS": ALLOCATIONS}


@dataclass(frozen=True)
class Parcel:
    day: date
    stem: str  # with which every name starts
    files: dict[str, bytes]


def parcel_of(index: Runner[Any], asked: date | None) -> Parcel:
    """From one snapshot of the index's folder, so a run that is writing it does no harm."""
    day, stored = stored_day(index, asked), index.stored
    files = {
        f"{kind}.csv": as_csv(stored.table(name).filter(pl.col("date") == day))
        for kind, name in _DAILY.items()
        if name in stored
    }
    if isinstance(index, StockRunner):
        files["CLS.SDC"] = as_sdc([sdc_table(index, day, at_open=False)])
        files["ADJ.SDC"] = as_sdc([sdc_table(index, day, at_open=True)])
        files |= _pending_proformas(index, day)
    if UPCOMING[0] in stored and day == stored_day(index, None):
        files["UPCOMING.csv"] = as_csv(stored.table(UPCOMING[0]))
    elif UPCOMING[0] in stored:
        index.notices.note("Coming events are stored for the last day only, and are not sent")
    index.enforce_strictness()
    stem = f"{day:%Y%m%d}_{quote(index.id, safe='')}"
    return Parcel(day, stem, {f"{stem}_{name}": files[name] for name in sorted(files)})


def _pending_proformas(index: StockRunner[Any], day: date) -> dict[str, bytes]:
    """Each as it stood on the day: the stored file may have been refreshed since."""
    plans = (
        index.archive.plan(effective) for effective in index.archive.entries if effective >= day
    )
    return {
        f"PROFORMA_{plan.review.effective:%Y%m%d}.csv": as_csv(
            plan.proforma(index.id, day, index.setting, index.notices)
        )
        for plan in plans
        if plan and plan.review.price <= day
    }
