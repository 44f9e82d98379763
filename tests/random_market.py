"""Seeded markets crowded with events, and indices of every kind of maintenance to run on them."""

from copy import copy
from datetime import date, timedelta

import numpy as np

from tests.toy import Toy, spidx

FIRST, LAUNCH, LAST = "2023-12-01", "2024-01-19", "2024-04-30"
# Country, exchange, currency and its rate.
PLACES = (
    ("US", "TOYX", "USD", 1.0),
    ("GB", "TOYY", "GBp", 80.0),
    ("IN", "TOYZ", "INR", 83.0),
    ("BR", "TOYX", "BRL", 5.0),
)
_COMMON = """
name: Random
universe: toy
currencies: [USD, EUR]
schedule: {months: [1, 3], reference: first friday, price: second friday, effective: third friday}
"""
_MONTHLY = "months: [2, 4], reference: first friday, effective: third friday"
INDICES = {
    "factor": f"""{_COMMON}
select: {{highest: fmc, count: 12, buffer: {{enter: 0.8, stay: 1.2}}}}
weight: {{by: equal}}
reweighting: {{{_MONTHLY}, price: second friday}}
history: [{{until: 2024-03-01, maintenance: {{spin_offs: reinvest_in_parent}}}}]
""",
    "market-cap": f"""{_COMMON}
select: {{highest: fmc}}
weight: {{by: fmc, cap: 0.15, relax: {{order: cap}}}}
share_updates: {{{_MONTHLY}}}
maintenance: {{rights: market_cap, spin_offs: keep_if_eligible, acquirer_gains_shares: true}}
""",
    "joint": f"""{_COMMON}
calendar: {{exchanges: [TOYX, TOYY, TOYZ], open: all, roll: following}}
select: {{highest: fmc}}
weight: {{by: equal}}
reweighting: {{{_MONTHLY}, price: second friday, reset: {{country: IN, above: 0.1, to: 0.08}}}}
maintenance: {{leavers: hold, spin_offs: hold, acquirer_gains_shares: true}}
""",
    "joint-asia": """
name: Random part
kind: composite
universe: {of: joint, regions: asia}
currencies: [USD, EUR]
maintenance: {leavers: hold, spin_offs: hold, acquirer_gains_shares: true}
""",
}
_KNOWN_FROM = {"prices": "date", "fx": "date", "shares": "date", "actions": "ex_date"}
_EVENTS = ("split", "special_dividend", "rights", "spin_off", "dividend", "shares", "moves", "ends")
_CHANCES = np.array([0.015, 0.015, 0.015, 0.008, 0.04, 0.02, 0.002, 0.003])


class RandomMarket(Toy):
    """In a `still` market prices move by the fair value of each event, and by nothing else."""

    def __init__(self, folder, seed, still=False, stocks=16):
        super().__init__(folder, FIRST, LAST)
        self.random, self.still = np.random.default_rng(seed), still
        self.closed, self.listed = {}, {}
        for name, text in INDICES.items():
            self.config(text, name)
        for country, exchange, *_ in PLACES[:3]:
            self._open_exchange(country, exchange)
        for currency, rate in (("GBP", 0.8), ("INR", 83.0), ("BRL", 5.0), ("EUR", 0.9)):
            walk = rate * np.cumprod([self._move(0.005) for _ in self.days])
            gaps = [None if i and self.random.random() < 0.05 else r for i, r in enumerate(walk)]
            self.rates(currency, gaps)
        for i in range(stocks):
            self._list(PLACES[i % 4], self.random.uniform(20, 200), self.days[0], self.days[0])
        for today in self.days:
            if self.random.random() < 0.04:
                self._list(self._pick(PLACES), 50.0, today, today + timedelta(days=3))
            for name in list(self.listed):
                self._trade(name, today)

    def known_on(self, today):
        """The same folders, with the rows that had come in by that night."""
        then = copy(self)
        then.rows = dict(self.rows)
        for table, column in _KNOWN_FROM.items():
            then.rows[table] = [row for row in self.rows[table] if row[column] <= today]
        then.rows["securities"] = [r for r in self.rows["securities"] if r["valid_from"] <= today]
        then.rows["membership"] = [
            row | {"removed": None} if (row["removed"] or today) > today else row
            for row in self.rows["membership"]
            if row["added"] <= today
        ]
        return then

    def run_all(self, command, *arguments, out=None):
        self.write()
        indices = [part for name in INDICES for part in ("--index", name)]
        folders = ("--data", self.data, "--configs", self.configs, "--out", out or self.out)
        ran = spidx(command, *indices, *folders, *arguments)
        assert ran.status == 0, ran.stderr
        return ran

    def _open_exchange(self, country, exchange):
        if exchange != "TOYX":
            self.add("exchanges", exchange=exchange, country=country)
        starts = self.random.choice(np.arange(37, len(self.days) - 5), 3)
        self.closed[exchange] = {
            day for start in starts for day in self.days[start : start + self._pick([1, 1, 4])]
        }
        for day in sorted(self.closed[exchange]):
            self.add("holidays", exchange=exchange, date=day)

    def _list(self, place, dollars, today, added=None):
        name = f"{self.random.integers(1000):03}-{len(self.rows['securities'])}"  # in no order
        self.listed[name] = {"place": place, "close": dollars * place[3], "since": today}
        self._describe(name, place[0], today)
        self._count_shares(name, today)
        if added:
            self.add("membership", universe="toy", security_id=name, added=added, removed=None)
        return name

    def _describe(self, name, country, today):
        _, exchange, currency, _ = self.listed[name]["place"]
        described = {"country": country, "exchange": exchange, "currency": currency}
        self.add("securities", security_id=name, valid_from=today, sector="Energy", **described)

    def _count_shares(self, name, today):
        count, iwf = self.random.uniform(1e6, 5e6), self.random.uniform(0.4, 1)
        self.add("shares", date=today, security_id=name, shares=count, iwf=iwf)

    def _trade(self, name, today):
        stock = self.listed[name]
        new = stock.setdefault("closes", 0) < 2
        trades = today not in self.closed[stock["place"][1]] and (
            new or self.random.random() > 0.04
        )
        for event in np.compress(self.random.random(len(_EVENTS)) < _CHANCES, _EVENTS).tolist():
            # A carried close does not show a regular dividend, so the level would move.
            hidden = self.still and not trades and event in ("dividend", "spin_off")
            if not (new or hidden) and today > date(2024, 1, 8):
                self._happen(event, name, today)
        if trades and name in self.listed:
            stock["close"] *= self._move(0.02)
            stock["closes"] += 1
            self.add("prices", date=today, security_id=name, close=stock["close"], volume=1e6)

    def _happen(self, event, name, today):
        stock, fraction = self.listed[name], self.random.uniform(0.02, 0.3)
        close, rate = stock["close"], stock["place"][3]
        if event == "split":
            ratio = self._pick([2, 3, 0.1, 1.05])
            self.action(today, name, event, ratio=ratio)
            stock["close"] /= ratio
        elif event.endswith("dividend"):
            cash = close * fraction / (10 if event == "dividend" else 1)
            terms = self._pick([{"amount": cash}, {"amount": cash / rate, "currency": "USD"}])
            self.action(today, name, event, **terms)
            stock["close"] -= cash
        elif event == "rights":
            price = close * self.random.uniform(0.5, 1.2)
            self.action(today, name, event, ratio=fraction, amount=price)
            stock["close"] = min(close, (close + fraction * price) / (1 + fraction))
        elif event == "spin_off":
            self._spin_off(name, today, fraction)
        elif event == "shares" and today > stock["since"]:
            self._count_shares(name, today)
        elif event == "moves":
            self._describe(name, self._pick(PLACES)[0], today)
        elif event == "ends" and len(self.listed) > 10 and stock["closes"] > 5:
            self._end(name, today)

    def _spin_off(self, name, today, fraction):
        stock = self.listed[name]
        places = [p for p in PLACES if not (self.still and today in self.closed[p[1]])]
        dollars = 2 * fraction * stock["close"] / stock["place"][3]
        child = self._list(self._pick(places), dollars, today, self._pick([None, today]))
        self.action(today, name, "spin_off", ratio=0.5, other_id=child)
        stock["close"] *= 1 - fraction
        if self.still or self.random.random() < 0.6:
            self._trade(child, today)

    def _end(self, name, today):
        how = self._pick(["leaves", "merger", "merger", "delisting", "at a price"])
        if how == "leaves":
            for spell in self.rows["membership"]:
                if spell["security_id"] == name and spell["added"] < today:
                    spell["removed"] = spell["removed"] or today
            return
        close = self.listed.pop(name)["close"]
        if how == "merger":
            self.action(today, name, how, ratio=0.7, other_id=self._pick(list(self.listed)))
        else:
            price = close if self.still else self._pick([0.0, close / 2])
            self.action(today, name, "delisting", amount=price if how == "at a price" else None)

    def _move(self, deviation):
        return 1.0 if self.still else float(np.exp(self.random.normal(0, deviation)))

    def _pick(self, choices):
        return choices[self.random.integers(len(choices))]
