"""The sample's days, and those on which each exchange trades."""

from datetime import date

import numpy as np
import polars as pl

from spcli.arrays import Bools, Floats, Ints
from spcli.days import SATURDAY, Days, span, weekdays
from spcli.market.geography import Geography
from spcli.sample.recipe import Recipe

WEEKDAYS_A_YEAR = 261
ROWS_A_YEAR = 313
_DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Timeline:
    """Every grid of the generator has a row for each of `days`: all but the Saturdays."""

    def __init__(self, recipe: Recipe, geography: Geography) -> None:
        days = span(recipe.early_day, recipe.last_day)
        self.days = days[weekdays(days) != SATURDAY]
        self.weekday = weekdays(self.days) < SATURDAY
        self.anchor = self.row(recipe.anchor_day)
        self.sessions: dict[str, Bools] = {}
        self._holidays: dict[str, Days] = {}
        for exchange in recipe.exchanges:
            calendar = geography.calendar_of(exchange)
            week = self._week(geography.trading_weeks(exchange))
            closed = self._real_holidays(recipe, exchange) | self._invented(recipe, calendar)
            self.sessions[exchange] = week & ~closed
            self._holidays[exchange] = self._holidays[calendar] = self.days[week & closed]

    def __len__(self) -> int:
        return len(self.days)

    def row(self, day: date) -> int:
        return int(np.searchsorted(self.days, np.datetime64(day)))

    def shocks(self, random: np.random.Generator, columns: int) -> Floats:
        """Daily moves with an annual volatility of one. Sunday's trading shows Friday's."""
        moves = random.standard_normal((len(self), columns))
        moves *= self.weekday[:, None] / np.sqrt(WEEKDAYS_A_YEAR)
        return moves

    def growth(self, moves: Floats) -> Floats:
        """Log returns compounded, in place, to stand at 1 on the anchor day."""
        path = np.cumsum(moves, axis=0, out=moves)
        path -= path[self.anchor].copy()
        return np.exp(path, out=path)

    def holidays_table(self) -> pl.DataFrame:
        return pl.concat(
            pl.DataFrame({"date": days}).with_columns(exchange=pl.lit(exchange))
            for exchange, days in self._holidays.items()
        )

    def _week(self, weeks: list[tuple[date, str]]) -> Bools:
        opening_day = np.zeros(len(self), dtype=np.intp)
        for start, week in weeks:
            opening_day[self.row(start) :] = _DAY_NAMES.index(week[:3])
        return (weekdays(self.days) - opening_day) % 7 < 5

    def _real_holidays(self, recipe: Recipe, exchange: str) -> Bools:
        years = range(recipe.early_day.year, recipe.last_day.year + 1)
        days = [
            day if isinstance(day, date) else date.fromisoformat(f"{year}-{day}")
            for name in recipe.exchanges[exchange].holidays
            for day in recipe.holidays[name]
            for year in years
        ]
        return np.isin(self.days, np.array(days, dtype="datetime64[D]"))

    def _invented(self, recipe: Recipe, calendar: str) -> Bools:
        """Tuesdays and Thursdays on which no schedule puts a date."""
        of_month: Ints = (self.days - self.days.astype("datetime64[M]")).astype(np.intp) + 1
        harmless = np.isin(weekdays(self.days), (1, 3)) & np.isin(of_month, (1, 2, 3, 4, 24, 25))
        harmless[0] = False
        random = recipe.random(f"holidays {calendar}")
        chosen = random.choice(self.days[harmless], recipe.invented_holidays, replace=False)
        return np.isin(self.days, chosen)
