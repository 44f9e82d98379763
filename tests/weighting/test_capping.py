from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from spcli.errors import InfeasibleError
from spcli.weighting import solvers
from spcli.weighting.capping import capped, feasible
from spcli.weighting.relaxation import relaxations, relaxed
from tests.weighting.problems import Caps, limits_of

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def moved(limits):
    return {each["limit"]: each["to"] for each in relaxations(limits, relaxed(limits, feasible))}


def test_the_excess_is_shared_in_proportion_until_none_is_left():
    weights = capped(np.array([0.6, 0.3, 0.1]), limits_of(3, cap=0.4))
    assert weights == pytest.approx([0.4, 0.4, 0.2], abs=1e-12)


def test_caps_that_just_add_up_to_one_are_not_relaxed():
    limits = limits_of(10, cap=0.1, relax={"order": "cap"})
    assert moved(limits) == {}
    assert capped(np.arange(1, 11) / 55, limits) == pytest.approx(0.1, abs=1e-12)


def test_a_floor_beats_a_lower_cap():
    multiple = {"times": 2, "of": "universe"}
    bases = {"market_multiple": np.array([0.5, 0.499, 0.001])}
    limits = limits_of(3, bases=bases, floor=0.1, market_multiple=multiple)
    assert capped(np.array([0.2, 0.4, 0.4]), limits) == pytest.approx([0.3, 0.6, 0.1])


def test_a_companys_listings_share_one_cap():
    limits = limits_of(4, {"company_id": "aabc"}, cap=0.4, cap_per="company")
    weights = capped(np.array([0.375, 0.125, 0.3, 0.2]), limits)
    assert weights == pytest.approx([0.3, 0.1, 0.36, 0.24])


@pytest.mark.parametrize("pivots", [300, 0], ids=["pivoting", "osqp"])
@pytest.mark.parametrize("seed", range(12))
def test_joint_capping_agrees_with_cvxpy(seed, pivots, monkeypatch):
    monkeypatch.setattr(solvers, "_MOST_PIVOTS", pivots)
    random = np.random.default_rng(seed)
    caps = replace(Caps.random(random, 60, floor=0.002), sector=0.22, country=0.27)
    uncapped = random.lognormal(0, 1.5, 60)
    uncapped /= uncapped.sum()
    expected = caps.minimise(lambda w: cp.sum_squares(cp.multiply(uncapped**-0.5, w - uncapped)))
    assert feasible(caps.limits()) == (expected is not None)
    if expected is not None:
        assert capped(uncapped, caps.limits()) == pytest.approx(expected, abs=1e-7)


def test_without_an_order_the_error_names_only_the_limits_in_conflict():
    limits = limits_of(3, {"sector": "abc"}, cap=0.25, group_caps={"sector": 0.5})
    with pytest.raises(InfeasibleError, match=r"cannot meet the cap of 25% per security\. "):
        relaxed(limits, feasible)


def test_a_limit_outside_the_order_never_moves():
    rule = {"cap": 0.3, "group_caps": {"sector": 0.4}, "relax": {"order": "cap"}}
    with pytest.raises(InfeasibleError, match="cap of 40% per sector"):
        relaxed(limits_of(4, {"sector": "aabb"}, **rule), feasible)


@pytest.mark.parametrize(
    ("sectors", "order", "expected"),
    [
        ("aaaabc", ["cap", "sector"], {"cap": 0.3}),  # 40% + 30% + 30%
        ("aaaabc", ["sector", "cap"], {"sector": 0.6}),  # 60% + 20% + 20%
        ("aaaaab", ["cap", "sector"], {"cap": 0.5, "sector": 0.5}),
        ("abc", ["sector", "cap"], {"cap": 0.34}),
    ],
)
def test_a_limit_moves_only_if_lifting_those_before_it_is_not_enough(sectors, order, expected):
    rule = {"cap": 0.2, "group_caps": {"sector": 0.4}, "relax": {"order": order}}
    assert moved(limits_of(len(sectors), {"sector": sectors}, **rule)) == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_last_in_the_order_is_settled_first_each_by_the_fewest_steps(seed):
    caps = replace(
        Caps.random(np.random.default_rng(seed), 15), stock=0.05, sector=0.1, country=0.1
    )
    order = ["stock", "sector", "country"]
    settled = replace(caps, stock=1.0, sector=1.0, country=1.0)
    for name in reversed(order):
        steps = (replace(settled, **{name: getattr(caps, name) + n / 100}) for n in range(100))
        settled = next(each for each in steps if each.most_invested() > 1 - 1e-9)
    found = relaxed(caps.limits(relax={"order": ["cap", "sector", "country"]}), feasible)
    levels = [found.level(name) for name in ("cap", "sector", "country")]
    assert levels == pytest.approx([getattr(settled, name) for name in order])


def test_a_countrys_own_cap_rises_with_the_others():
    rule = {"group_caps": {"country": 0.3}, "country_caps": {"IN": 0.25}}
    limits = limits_of(3, {"country": ["IN", "BR", "CN"]}, **rule, relax={"together": "country"})
    weights = capped(np.full(3, 1 / 3), relaxed(limits, feasible))
    assert weights == pytest.approx([0.30, 0.35, 0.35])


def test_a_multiple_rises_by_one_and_a_basket_falls_by_its_step():
    bases = {"market_multiple": np.array([0.1, 0.12]), "basket": np.array([40e6, 57.5e6])}
    multiple = {"market_multiple": {"times": 2, "of": "universe"}}
    basket = {"basket": {"size": 100e6, "currency": "USD", "months": 3, "step": 1e6}}
    for rule, level in ((multiple, 5), (basket, 97e6)):
        limits = limits_of(2, bases=bases, **rule, relax={"order": list(rule)})
        assert moved(limits) == dict.fromkeys(rule, level)
