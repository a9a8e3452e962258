"""Wrapping a calculation, in any way and any number of times, removes no error and no caution."""

import random
import re

import pytest

from tests.support.cases import item, judge, thread
from tests.support.lineage import CHA, CHB, DISPUTED, WEAK, calc, pinned, repairable

LIFE = "mission_time = 20 years\n"
PAIR = "top = a and b\na = {0}\nb = {0}"
#: The rule that each raises where it stands next to the THR, its method and its body.
FAULTY = [
    ("thr-unmet", "formula", "pfh = 9e-8 /h"),
    ("thr-not-demonstrated", "formula", "pfh = 9e-9"),
    ("calculation-error", "iec61508", WEAK.replace("1 year", "8.760 h")),
    ("thr-not-demonstrated", "formula", "pfh = 0 /h"),
    ("thr-not-demonstrated", "fault-tree", LIFE + "top = exponential(1e-3 /h)"),
    (
        "thr-not-demonstrated",
        "fault-tree",
        LIFE + "top = a and b\na = exponential(1e-3 /h)\nb = fixed(1e-3)",
    ),
    ("shared-cause", "formula", "pfh = CHA.pfh * CHB.pfd"),
    ("shared-cause", "and-combination", "rates = [CHA.pfh, CHB.pfh]\nsafe_down_times = [8 h, 8 h]"),
    ("sil-architecture", "iec61508", WEAK),
    ("single-fault", "rbd", LIFE + "system = series(a)\na = exponential(20 FIT)"),
    (
        "single-fault",
        "fault-tree",
        LIFE + "top = a and b\nb = fixed(100 %)\na = exponential(20 FIT)",
    ),
    ("second-opinion", "iec61508", DISPUTED),
    ("method-caution", "pds", "architecture = 1oo2\nlambda_du = 1e-6 /h\nbeta = 1 %"),
    ("times-disagree", "fault-tree", LIFE + PAIR.format("tested(1e-7 /h, interval = 50 years)")),
    ("value-implausible", "formula", "pfh = 5e-16 /h"),
    ("unused-pfh", "formula", "relay = 5e-7 /h\npfh = 1 FIT"),
]
BUDGET = "6e-8 /h"


def formula(items, key, source, rng, folder):
    body = rng.choice(["pfh = {}", "x = {}\npfh = x + 0.01 FIT", "pfh = max({}, 0.001 FIT)"])
    return [*items, calc(key, body.format(source))], f"{key}.pfh"


def one_event_tree(items, key, source, rng, folder):
    event = rng.choice([f"exponential({source})", repairable(source), f"initiator({source})"])
    return [*items, calc(key, f"{LIFE}top = {event}", "fault-tree")], f"{key}.pfh"


def related_case(items, key, source, rng, folder):
    """The case below has a THR that asks for nothing, so it passes with most faults."""
    below = judge([*thread("1e-4 /h", f"pfh = {source}"), *items], folder)
    return [pinned(below, folder, key)], rng.choice([f"{key}.C.pfh", f"{key}.T.achieved"])


def demonstrating(source, rng, depth):
    """The THR, with the rate in a child this far down."""
    *items, _ = thread(BUDGET)
    parent = "T"
    for level in range(depth):
        items.append(item("thr", f"T{level}", value=BUDGET, apportions=parent))
        parent = f"T{level}"
    return [*items, calc("C", f"pfh = {source}", demonstrates=parent)]


def own(method, body, **given):
    return [calc("D", body, method, **given), *([CHA, CHB] if "CHA" in body else [])]


def raised(case):
    """Not the single fault that a wrapping tree is itself."""
    return [f for f in case.findings if "): top. Change" not in f.message]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("rule", "method", "body"), FAULTY)
def test_a_wrapped_fault_is_still_told(tmp_path, rule, method, body, seed):
    direct = judge([*thread(BUDGET)[:-1], *own(method, body, demonstrates="T")])
    (first, *_) = (finding for finding in direct.findings if finding.rule.label == rule)
    rng, items, source = random.Random(seed), own(method, body), "D.pfh"
    wrappers = [formula, one_event_tree, related_case]
    for number, wrap in enumerate([wrappers[seed % 3], *rng.choices(wrappers, k=seed // 4)]):
        items, source = wrap(items, f"W{number}", source, rng, tmp_path)
    case = judge([*demonstrating(source, rng, rng.choice([0, 0, 1, 2])), *items], tmp_path)
    told = [finding for finding in raised(case) if finding.rule.label == rule]
    is_refused = case.thrs["T"].verdict == "not-demonstrated"
    assert told or is_refused
    if first in direct.errors:
        assert is_refused or any(finding in case.errors for finding in told)


@pytest.mark.parametrize("seed", range(60))
def test_rates_of_subtrees_give_no_lower_result_in_silence(seed):
    """A tree is cut at its top gate, and the halves come back as numbers."""
    rng = random.Random(seed)
    events = {f"e{n}": repairable(f"{rng.uniform(1, 9):.2f}e-6 /h") for n in range(6)}
    pool = calc("P", LIFE + f"top = {' or '.join(events)}\n" + _lines(events), "fault-tree")

    def half(names):
        a, b, c = (f"P.{name}" for name in names)
        return rng.choice([f"{a} or {b}", f"{a} or {b} or {c}", f"{a} or ({b} and {c})"])

    drawn = rng.sample(list(events), 6)
    halves = half(drawn[:3]), half(drawn[3:] if seed % 3 == 0 else rng.sample(drawn, 3))
    parts = [calc(k, f"{LIFE}top = {h}", "fault-tree") for k, h in zip("AB", halves, strict=True)]
    whole = calc("WHOLE", f"{LIFE}top = A.top and B.top", "fault-tree")
    method, body = rng.choice(
        [
            ("formula", "pfh = A.pfh * B.pfd + B.pfh * A.pfd"),
            ("and-combination", "rates = [A.pfh, B.pfh]\nsafe_down_times = [8 h, 8 h]"),
            (
                "fault-tree",
                f"{LIFE}top = a and b\na = {repairable('A.pfh')}\nb = {repairable('B.pfh')}",
            ),
        ]
    )
    case = judge([*thread("1e-4 /h", body, method), pool, *parts, whole])
    is_apart = not set(re.findall(r"e\d", halves[0])) & set(re.findall(r"e\d", halves[1]))
    if is_apart:
        exact = case.evaluated["WHOLE"].result["pfh"]
        assert case.thrs["T"].achieved == pytest.approx(exact, rel=1e-3, abs=0)
    else:
        assert "shared-cause" in {finding.rule.label for finding in case.errors}


def _lines(statements):
    return "\n".join(f"{name} = {text}" for name, text in statements.items())
