"""When an index calculates and rebalances."""

import re
from datetime import date
from typing import Annotated, Any, Literal, NamedTuple

from spcli.config.rule import Cap, Country, Exchange, Many, Month, Months, Parsed, Rule

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ORDINALS = ("first", "second", "third", "fourth")
_WEEKDAY = "|".join(WEEKDAYS)
_GRAMMAR = re.compile(
    rf"(?:(?P<shift_to>{_WEEKDAY}) (?P<side>before|after) "
    r"|(?P<count>\d{1,3}) (?P<unit>business day|week)s? before )?"
    rf"(?:(?P<nth>{'|'.join(_ORDINALS)}) (?P<weekday>{_WEEKDAY})"
    r"|(?P<anchor>last business day|effective|reference))"
    r"(?P<previous> of (?:previous month|(?P<months>\d{1,2}) months before))?"
)


class DateRule(NamedTuple):
    """An anchor in the month and a shift from it, as in 'wednesday before second friday'."""

    text: str
    anchor: str  # "nth weekday", "last business day", "effective" or "reference"
    nth: int = 0
    weekday: int = 0
    months_back: int = 0
    previous_weekday: int | None = None
    next_weekday: int | None = None
    weeks_back: int = 0
    business_days_back: int = 0

    @classmethod
    def parse(cls, text: Any) -> "DateRule":
        words = [word for word in str(text).lower().split() if word != "the"]
        found = _GRAMMAR.fullmatch(" ".join(words))
        if not found:
            raise ValueError(
                f"'{text}' is not a date rule. Examples: 'third friday', 'wednesday before second "
                "friday', 'last business day of previous month', '7 business days before effective'"
            )
        shift_to = WEEKDAYS.index(found["shift_to"]) if found["shift_to"] else None
        return cls(
            text=found[0],
            anchor=found["anchor"] or "nth weekday",
            nth=_ORDINALS.index(found["nth"]) if found["nth"] else 0,
            weekday=WEEKDAYS.index(found["weekday"]) if found["weekday"] else 0,
            months_back=int(found["months"] or 1) if found["previous"] else 0,
            previous_weekday=shift_to if found["side"] == "before" else None,
            next_weekday=shift_to if found["side"] == "after" else None,
            weeks_back=int(found["count"]) if found["unit"] == "week" else 0,
            business_days_back=int(found["count"]) if found["unit"] == "business day" else 0,
        )


When = Annotated[DateRule, Parsed(DateRule.parse)]


class CalendarRule(Rule):
    exchanges: Many[Exchange] = ()  # none: those of the universe
    open: Literal["any", "all"] = "any"
    roll: Literal["preceding", "following"] = "preceding"
    sundays: bool = False  # whether date rules count Sunday sessions


class Dates(Rule):
    months: Many[Month]
    effective: When
    reference: When
    price: When | None = None  # none: index shares do not come from prices

    def check(self) -> None:
        if self.effective.anchor in ("effective", "reference"):
            raise ValueError("'effective' cannot count from another date")
        if self.reference.anchor == "reference":
            raise ValueError("'reference' cannot count from itself")


class Schedule(Dates):
    fundamentals: When | None = None  # none: the reference date


class ShareUpdates(Dates):
    """Index shares catch up with share counts and IWFs."""

    # With this, listings younger than so many months and newly eligible countries may enter,
    # and constituents must pass the country, listing and foreign room screens again.
    ipo_months: Months | None = None


class CountryReset(Rule):
    country: Country
    above: Cap
    to: Cap


class Reweighting(Dates):
    """New weights for the same constituents: by the weighting rule, or by a country's reset."""

    reset: CountryReset | None = None
    only_if_breached: bool = False
    full_review_on_country_change: bool = False
    also_on: Many[date] = ()  # one-off dates, observed and priced on the day itself
