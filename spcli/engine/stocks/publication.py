"""Writing an index's results, without changing a published number unasked."""

from datetime import date
from pathlib import PurePath
from typing import Any

import polars as pl

from spcli.days import DAY
from spcli.engine import files
from spcli.engine.inputs import Inputs, record_inputs
from spcli.engine.restatement import LAST_BITS, altered, unforced
from spcli.engine.reviews.plan import Plan
from spcli.engine.stocks.archive import state_of
from spcli.engine.stocks.caveats import held_findings, history_notices
from spcli.engine.stocks.chronicle import Chronicler
from spcli.engine.stocks.derived import with_derived
from spcli.engine.stocks.findings import merged, warn_briefly
from spcli.engine.stocks.history import History
from spcli.engine.stocks.upcoming import upcoming_table
from spcli.errors import DataError
from spcli.levels.series import event_table, level_table
from spcli.notices import some_of
from spcli.store.formats import Content, encoded


class Publication:
    """One atomic update of an index's folder, as of a day."""

    def __init__(self, index: Chronicler[Any], day: date) -> None:
        self._index, self._day = index, day
        self._archive, self._stored = index.archive, index.stored
        self._securities = index.market.securities
        self._entries = dict(self._archive.entries)
        self._new_targets: dict[date, pl.DataFrame] = {}
        self._files: dict[str, Content] = {}
        self._superseded: list[str] = []
        self._conflicts: list[str] = []
        self._manifest = dict(self._stored.manifest)
        self._afresh = False

    def review(self, plan: Plan) -> pl.DataFrame:
        """Stores a review on its own, and returns its pro-forma."""
        proforma = self._add(plan)
        history, effective = self._manifest.get("history"), plan.review.effective.isoformat()
        if (
            history
            and self._conflicts
            and history["first_date"] <= effective <= history["last_date"]
        ):
            raise DataError(
                f"{self._conflicts[0]}, and the stored levels rest on it. "
                f"Run 'spidx level --restate-from {effective}' to recalculate both."
            )
        if not history and plan.review.effective == max(self._entries):
            priced = plan.review.price
            self._manifest["input_fingerprints"] = Inputs(self._index, priced, priced).fingerprints
        self._write()
        return proforma

    def history(self, history: History) -> pl.DataFrame:
        """Stores a history with its reviews, and returns all its levels."""
        index, ledger, rules = self._index, history.ledger, self._index.definition.rules
        levels = level_table(index.id, ledger.valuations, rules.currencies, rules.base)
        events = event_table(index.id, ledger.changes, levels, self._securities.ids)
        notices = history_notices(index, history)
        levels = with_derived(index, history, levels, notices)
        continued = history.archive is not None
        after = self._archive.last_day if continued else history.start
        index.findings += held_findings(index, history, after)
        if not continued and self._archive.has_history:
            if not self._continues_stored(history):
                self._conflicts.append(f"{self._stored.path} holds a different history")
                self._start_afresh()
            elif history.day < self._archive.last_day:
                index.notices.note("The stored history agrees, and runs on further: it stays")
                index.enforce_strictness()
                return levels
        self._withdraw_unscheduled(history)
        for plan in history.plans.values():
            self._add(plan)
        if self._archive.has_history and not self._afresh:
            self._guard_levels(levels, history)
        compared = continued or index.restating is not None
        inputs, fingerprints = record_inputs(index, history.start, history.day, compared)
        self._manifest["input_fingerprints"] = fingerprints
        upcoming = upcoming_table(index, history, self._day)
        self._files |= {
            files.INPUTS: inputs,
            **dict.fromkeys(files.UPCOMING, upcoming),
            files.LEVELS: levels,
            files.EVENTS: events,
            files.VALUATIONS: ledger.valuations,
            files.POSITIONS: ledger.positions.table(self._securities.ids),
            files.STATE: state_of(ledger.book, self._securities),
        }
        index.notices.extend(notices)
        self._manifest["history"] = {
            "first_date": history.start.isoformat(),
            "last_date": history.day.isoformat(),
            "notices": [notice._asdict() for notice in notices],
        }
        self._write()
        return levels

    def _add(self, plan: Plan) -> pl.DataFrame:
        index, effective = self._index, plan.review.effective
        proforma = plan.proforma(index.id, self._day, index.setting, index.notices)
        entry, stored = plan.entry(self._day), self._entries.get(effective)
        rows, (parquet, csv) = plan.rows(self._securities), files.proforma_files(effective)
        if stored:
            same = _close(rows, self._archive.targets.filter(effective_date=effective))
            if same and entry["proforma_as_of"] <= stored["proforma_as_of"]:
                return proforma
            if same:  # the pro-forma follows its stocks up to the effective date
                self._entries[effective] = stored | {"proforma_as_of": entry["proforma_as_of"]}
                self._files |= {parquet: proforma, csv: proforma}
                return proforma
            self._conflicts.append(f"{self._stored.path / csv} holds a different pro-forma")
            self._supersede_review(effective)
        self._entries[effective], self._new_targets[effective] = entry, rows
        self._files |= {parquet: proforma, csv: proforma}
        if plan.selection is not None:
            self._files[files.selection_file(effective)] = plan.selection
        return proforma

    def _supersede_review(self, effective: date) -> None:
        del self._entries[effective]
        names = (*files.proforma_files(effective), files.selection_file(effective), files.TARGETS)
        self._superseded += names

    def _withdraw_unscheduled(self, history: History) -> None:
        """A coming review that has been moved must not leave its pro-forma behind."""
        continues = self._archive.has_history and not self._afresh
        since = max(self._archive.last_day, history.start + DAY) if continues else date.max
        coming = [day for day in self._entries if day >= since and day not in history.plans]
        for day in coming:
            if not self._index.reviews(day, day):
                self._index.notices.note(f"No review falls on {day} now: its files are superseded")
                self._supersede_review(day)

    def _continues_stored(self, history: History) -> bool:
        """Whether the two agree on every day that both have."""
        ours, theirs = history.ledger.valuations, self._stored.table(files.VALUATIONS)
        shared = min(len(ours), len(theirs))
        return _close(ours.head(shared), theirs.head(shared))

    def _start_afresh(self) -> None:
        self._superseded, self._entries, self._manifest = self._stored.names(), {}, {}
        self._afresh = True

    def _guard_levels(self, levels: pl.DataFrame, history: History) -> None:
        """A changed base or currency would rewrite the levels of days that are not restated."""
        published = self._archive.table(files.LEVELS)
        changed = altered(published, levels)
        if not len(changed):
            return
        base_date, last = self._index.definition.rules.base.date, published["date"][-1]
        if base_date and last < base_date <= history.day:
            self._index.notices.note(f"The earlier levels are rescaled to the base of {base_date}")
            self._superseded += [files.LEVELS, files.EVENTS]
        else:
            self._conflicts.append(
                f"{self._stored.path} holds levels from {changed['date'][0]} on that the config "
                "would now change or drop"
            )

    def _supersede_restated(self, contents: dict[str, bytes]) -> None:
        """The files at the top together, and those of each review that has changed or gone."""
        stored, kept = self._stored, {str(day) for day in self._archive.entries}
        names = [name for name in stored.names() if name.startswith(("proforma/", "selections/"))]
        reviews = [name for name in names if PurePath(name).stem not in kept]
        changed = [name for name in reviews if stored.content(name) != contents.get(name)]
        if proformas := [PurePath(name).stem for name in changed if name.endswith(".csv")]:
            self._index.notices.note(f"The pro-forma has changed for {some_of(proformas)}")
        self._superseded += changed
        top = [name for name in contents if "/" not in name and name in stored]
        if changed or any(stored.content(name) != contents[name] for name in top):
            self._superseded += top

    def _write(self) -> None:
        index = self._index
        findings = merged(index.findings)
        warn_briefly(findings, index.notices)
        index.enforce_strictness()
        if self._conflicts and not index.workspace.force:
            raise unforced(*self._conflicts)
        if self._conflicts:
            self._superseded += [name for name in self._files if "/" not in name]
        earlier = files.WARNINGS in self._stored and not self._afresh
        if index.restating and not self._archive.has_history:
            earlier = False
        if len(findings) or not earlier or index.restating:
            if earlier:
                findings = merged([self._archive.table(files.WARNINGS), findings])
            self._files[files.WARNINGS] = findings
        if (
            self._new_targets
            or index.restating
            or self._entries.keys() != self._archive.entries.keys()
        ):
            self._files[files.TARGETS] = self._all_targets()
        contents = encoded(self._files)
        if index.restating:
            self._supersede_restated(contents)
        index.workspace.store.write(self._stored, self._new_manifest(), contents, self._superseded)
        index.forget_stored()

    def _all_targets(self) -> pl.DataFrame:
        tables = list(self._new_targets.values())
        if kept := [day for day in self._entries if day not in self._new_targets]:
            tables.append(self._archive.targets.filter(pl.col("effective_date").is_in(kept)))
        return pl.concat(tables).sort("effective_date", maintain_order=True)

    def _new_manifest(self) -> dict[str, Any]:
        index, history = self._index, self._manifest.get("history")
        reviews = [self._entries[day] for day in sorted(self._entries)]
        notices = [n for part in (*reviews, history or {}) for n in part.get("notices", ())]
        through = max(self._day, *(date.fromisoformat(r["effective_date"]) for r in reviews))
        return index.manifest_head() | {
            "input_fingerprints": self._manifest.get("input_fingerprints", {}),
            "notices": list(dict.fromkeys(notice["text"] for notice in notices)),
            "relaxed": [
                {"effective_date": review["effective_date"], **relaxation}
                for review in reviews
                for relaxation in review["details"].get("relaxed", ())
            ],
            "overrides": index.overrides.record(through),
            "history": history,
            "reviews": reviews,
        }


def _close(ours: pl.DataFrame, theirs: pl.DataFrame) -> bool:
    """Equal but for the last bits, which another processor or library version may change."""
    if ours.schema != theirs.schema or len(ours) != len(theirs):
        return False
    for one, other in zip(ours.get_columns(), theirs.get_columns(), strict=True):
        same = one.eq_missing(other)
        if one.dtype == pl.Float64:
            same |= ((one - other).abs() <= LAST_BITS * one.abs()).fill_null(False)
        if not same.all():
            return False
    return True
