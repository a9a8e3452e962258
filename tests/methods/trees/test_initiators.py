"""Events that recur, and have a frequency but no duration."""

import math
import random

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.open_psa import as_open_psa
from tests.support.calculations import close, table
from tests.support.trees import doubts, solved

SPAD = "spad = initiator(rate = 1e-3 /h)"
TRAINS = "trains = initiator(rate = 6 /h)"
A = "a = tested(rate = 1e-6 /h, interval = 1 year)"


@pytest.mark.parametrize("mission", ["30 years", None])
def test_behind_a_fixed_barrier_the_frequency_is_the_product(mission):
    result = solved(f"top = spad and atp; {SPAD}; atp = fixed(1e-3)", mission)
    assert result["pfh"] == close(1e-6, 1e-15)
    assert not result.objection
    assert not result.cautions


def test_behind_a_tested_barrier_it_is_the_rate_times_the_mean_unavailability():
    exposure = 1e-6 * 8760
    mean = 1 + math.expm1(-exposure) / exposure
    assert solved(f"top = trains and a; {TRAINS}; {A}")["pfh"] == close(6 * mean, 1e-10)


@pytest.mark.parametrize(
    "barrier",
    [
        "b = repairable(rate = 1e-4 /h, mttr = 8 h)",
        "b = weibull(scale = 10 years, shape = 2)",
        f"b = a and (c or p); {A}; c = repairable(rate = 1e-4 /h, mttr = 8 h); p = fixed(0.01)",
        f"b = a and c; {A}; c = tested(rate = 1e-6 /h, interval = 1 year, first_test = 0.5 year); g = beta_factor(a, c, beta = 2 %)",
    ],
)
def test_it_agrees_with_the_event_tree(barrier):
    events = f"initiating_rate = 6 /h; bad = accident(b); good = safe(not b); {barrier}"
    result = solved(f"top = trains and b; {TRAINS}; {barrier}")
    assert result["pfh"] == close(solved(events, method="event-tree")["pfh"], 1e-8)
    assert not result.objection
    assert not doubts(result)


@pytest.mark.parametrize("seed", range(25))
def test_it_is_the_limit_of_an_event_that_is_repaired_at_once(seed):
    rng = random.Random(seed)
    lasting = {
        f"e{n}": f"tested(rate = {rng.uniform(1, 9)}e-6 /h, interval = 1 year)" for n in range(4)
    }
    sets = [
        [
            *rng.sample(["i0", "i1"], rng.random() < 0.7),
            *rng.sample(sorted(lasting), rng.randint(1, 2)),
        ]
        for _ in range(4)
    ]
    top = " or ".join(f"({' and '.join(names)})" for names in sets)

    def pfh(model):
        events = lasting | {"i0": model.format("1e-4 /h"), "i1": model.format("3e-3 /h")}
        used = (f"{name} = {text}" for name, text in events.items() if name in top)
        return solved(";".join([f"top = {top}", *used]), "2 years")["pfh"]

    assert pfh("initiator({})") == close(pfh("repairable(rate = {}, mttr = 1e-4 h)"), 1e-5)


def test_initiators_may_be_alternatives_and_may_be_common_to_channels():
    body = f"top = (spad or trains or a) and (spad or trains or p); {SPAD}; {TRAINS}; {A}; p = fixed(1e-9)"
    assert solved(body)["pfh"] == close(6.001, 1e-9)
    vote = (
        f"top = atleast(2, spad, p, q); {SPAD}; p = a and r; q = fixed(0.1); r = fixed(1e-12); {A}"
    )
    assert solved(vote)["pfh"] == close(1e-4, 1e-9)


@pytest.mark.parametrize(
    ("body", "named"),
    [
        (f"top = spad and trains; {TRAINS}", "'spad' and 'trains' are in one cut set"),
        (f"top = a or (g and trains); g = spad or p; p = fixed(0.1); {A}; {TRAINS}", "one cut set"),
        (f"top = atleast(2, spad, trains, a); {TRAINS}; {A}", "one cut set"),
        (f"top = spad and trains and not p; p = fixed(0.1); {TRAINS}", "one cut set"),
        (f"top = a and not spad; {A}", "under a not or an xor"),
        (f"top = a xor spad; {A}", "under a not or an xor"),
        (f"top = spad or trains; g = beta_factor(spad, trains, beta = 0.1); {TRAINS}", "never fail together"),
        ("top = spad or m; m = m_of_n(failed = 2, count = 3, each = initiator(1 /h))", "cannot count initiators"),
    ],
)  # fmt: skip
def test_it_is_refused_where_it_would_count_for_nothing(body, named):
    with pytest.raises(InputError, match=named) as caught:
        solved(f"{body}; {SPAD}")
    assert caught.value.line


@pytest.mark.parametrize("barrier", ["b = initiator(1 /h)", "b = X.top"])
def test_it_is_no_barrier_of_an_event_tree(barrier):
    home = solved(f"top = spad and a; {SPAD}; {A}")
    events = f"initiating_rate = 6 /h; bad = accident(b); good = safe(not b); {barrier}"
    with pytest.raises(InputError, match="is an initiator"):
        solved(events, method="event-tree", X=home)


def test_what_holds_one_has_no_probability():
    events = f"{SPAD}; {A}"
    tree = solved(f"top = spad and a; {events}")
    blocks = solved(f"system = parallel(spad, a); {events}", method="rbd")
    parts = solved(f"x = hazard(spad and a); y = hazard(a); {events}", method="failure-propagation")
    assert set(tree.absent) == {"probability", "pfd"}
    assert set(blocks.absent) == {"probability", "pfd", "availability", "reliability", "mttf"}
    assert "x.pfd" in parts.absent
    assert "y.pfd" in parts.outputs
    assert blocks["pfh"] == parts["x.pfh"] == solved("top = X.top", X=tree)["pfh"] == tree["pfh"]
    with pytest.raises(InputError, match="'spad' has no duration"):
        solved("top = p; p = fixed(X.pfd)", X=tree)


def test_cut_sets_shares_and_importance_are_those_of_the_frequency():
    body = f"top = (spad and p) or (trains and p and q); {SPAD}; {TRAINS}; p = fixed(1e-3); q = fixed(5e-4)"
    result = solved(body, None)
    assert result["pfh"] == close(4e-6)
    assert {s.label: s.value for s in result.shares} == close({"spad": 1e-6, "trains": 3e-6})
    first = table(result, "Leading").rows[0]
    assert (first[0], first[2], first[4]) == ("p, q, trains", None, close(0.75))
    rows = {row[0]: row[1:] for row in table(result, "Importance for the frequency").rows}
    assert rows["q"] == close((0, 0.75, 6.001e-3 / 4e-6, 4))
    assert rows["p"] == (0, 1, close(1000), "∞")
    assert rows["spad"] == (close(0.25), close(0.25), None, close(4 / 3))


def test_open_psa_has_no_form_for_it():
    with pytest.raises(InputError, match="'spad' in C: an initiator"):
        as_open_psa({"C": solved(f"top = spad and a; {SPAD}; {A}").model})
