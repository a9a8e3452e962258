"""Block diagrams, event trees and failure propagation."""

import math
import random

import pytest

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.methods.framework import calculate
from tests.support.calculations import close, table
from tests.support.environment import shared


def refused(method, body):
    with pytest.raises(InputError) as caught:
        calculate(method, body)
    return caught.value.message


def blocks(system, names, model="exponential(rate = 1e-4 /h)"):
    return calculate(
        "rbd",
        "\n".join(
            [f"mission_time = 1000 h\nsystem = {system}", *(f"{n} = {model}" for n in names)]
        ),
    )


R = math.exp(-0.1)


@pytest.mark.parametrize(
    ("system", "names", "reliability", "mttf"),
    [
        ("series(a, b)", "ab", R**2, 1 / 2),
        ("parallel(a, b)", "ab", 2 * R - R**2, 3 / 2),
        ("k_of_n(2, a, b, c)", "abc", 3 * R**2 - 2 * R**3, 5 / 6),
        ("k_of_n(3, a, b, c, d)", "abcd", 4 * R**3 - 3 * R**4, 7 / 12),
        # The bridge, by its four paths, in which blocks repeat.
        ("parallel(series(a, c), series(b, d), series(a, e, d), series(b, e, c))", "abcde", 2 * R**2 + 2 * R**3 - 5 * R**4 + 2 * R**5, 49 / 60),
    ],
)  # fmt: skip
def test_textbook_diagrams(system, names, reliability, mttf):
    result = blocks(system, names)
    assert (result["reliability"], result["mttf"]) == (close(reliability), close(mttf * 1e4, 1e-9))


def test_availability_and_mtbf_of_repaired_blocks():
    result = blocks("series(a, b)", "ab", "repairable(rate = 5e-6 /h, mttr = 0.5 h)")
    assert 1 - result["availability"] == close(5e-6, 1e-3)
    assert (result["mtbf"], result["mttf"]) == (close(1e5, 1e-5), close(1e5, 1e-9))


def test_gates_are_refused_in_a_diagram():
    assert "series(a, b)" in refused("rbd", "system = a and b\na = fixed(0.1)\nb = fixed(0.1)")


EVENTS = """
initiating_rate = 1e-3 /h
stopped = safe(not alarm)
braked = safe(alarm, not brake)
overrun = accident(alarm, brake, not trap)
collision = accident(alarm, brake, trap)
trap = 0.25
"""


def test_sequences_and_ratings():
    result = calculate("event-tree", EVENTS + "alarm = 0.1\nbrake = 2 %")
    assert result["collision.frequency"] == close(5e-7)
    assert [result[name] for name in ("pfh", "rating", "max_rating", "average_rating")] == close(
        [2e-6, 2e-3, 1.5e-3, 1e-3]
    )


def test_barriers_that_share_an_event_are_not_independent():
    supply = calculate("fault-tree", "top = fixed(0.01)")
    body = (
        EVENTS + "alarm = POWER.top or horn\nbrake = POWER.top or valve\nhorn = 0.1\nvalve = 0.02"
    )
    assert calculate("event-tree", body, others={"POWER": supply})["rating"] == close(
        0.01 + 0.99 * 0.002
    )
    by_number = calculate(
        "event-tree", EVENTS + "alarm = POWER.pfd\nbrake = 0.1", others={"POWER": supply}
    )
    assert [caution.rule for caution in by_number.cautions] == [Rule.METHOD_CAUTION]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("collision = accident(alarm, brake, trap)", "", "No sequence covers (alarm, brake, trap)"),
        ("safe(alarm, not brake)", "safe(alarm)", "can both happen"),
        ("not trap", "not trapp", "Did you mean 'trap'"),
        ("trap = 0.25", "trap = 25", "at most 1"),
    ],
)
def test_a_bad_event_tree_is_named(old, new, named):
    assert named in refused("event-tree", EVENTS.replace(old, new) + "alarm = 0.1\nbrake = 0.1")


def test_an_event_tree_from_files():
    body = 'model = "bcd.xml"\ninitiating_rate = 1e-3 /h\naccidents = [Failure]'
    assert calculate("event-tree", body, shared("reference/mef"))["pfh"] == close(0.406e-3, 1e-9)


STATION = """
mission_time = 1 year
hmi.fault = repairable(rate = 5e-6 /h, mttr = 30 min)
hmi.command.omission = fault
hmi.command -> zone.request
zone.request -> zone.a.request
zone.request -> zone.b.request
zone.logic = repairable(rate = 5e-6 /h, mttr = 30 min)
zone.a.fault = repairable(rate = 1e-4 /h, mttr = 8 h)
zone.b.fault = repairable(rate = 1e-4 /h, mttr = 8 h)
zone.a.route.omission = fault or request.omission
zone.b.route.omission = fault or request.omission
zone.route.omission = logic or (a.route.omission and b.route.omission)
no_route = hazard(zone.route.omission)
"""


def test_synthesis_equals_the_tree_by_hand_and_finds_the_single_points():
    result = calculate("failure-propagation", STATION)
    slow, quick = (
        "repairable(rate = 1e-4 /h, mttr = 8 h)",
        "repairable(rate = 5e-6 /h, mttr = 30 min)",
    )
    by_hand = f"mission_time = 1 year\ntop = x or z or (a and b)\nx = {quick}\nz = {quick}\na = {slow}\nb = {slow}"
    assert result["no_route.pfh"] == close(calculate("fault-tree", by_hand)["pfh"], 1e-9)
    rows = {row[0]: row[3:] for row in table(result, "FMEA").rows}
    assert rows["hmi.fault"] == rows["zone.logic"] == ("no_route", "none", "yes")
    assert rows["zone.a.fault"] == ("none", "no_route", "no")


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("hmi.command -> zone.request", "", "'zone.request', which has none"),
        ("-> zone.a.request", "-> zone.a.reqest", "No component reads the port 'zone.a.reqest'"),
        (
            "hmi.command.omission = fault",
            "hmi.command.omission = false",
            "Nothing uses 'hmi.fault'",
        ),
        ("hmi.command.omission", "hmi.command.value", "which has none"),
        ("no_route = hazard(zone.route.omission)", "", "no hazard"),
    ],
)
def test_a_slip_in_the_components_is_named(old, new, named):
    assert named in refused("failure-propagation", STATION.replace(old, new))


@pytest.mark.parametrize("seed", range(25))
def test_loops_are_cut_at_the_least_fixed_point(seed):
    chance, size = random.Random(seed), 5
    wiring = [(chance.sample(range(size), 2), chance.choice(["and", "or"])) for _ in range(size)]
    lines = ["lost = hazard(u0.out.omission)"]
    for unit, (feeds, gate) in enumerate(wiring):
        lines += [
            f"u{unit}.fault = fixed(0.25)",
            f"u{unit}.out.omission = fault or (left.omission {gate} right.omission)",
        ]
        lines += [
            f"u{feed}.out -> u{unit}.{port}"
            for feed, port in zip(feeds, ("left", "right"), strict=True)
        ]
    exact = 0
    for bits in range(2**size):
        down = faults = [bool(bits >> unit & 1) for unit in range(size)]
        for _ in range(size):
            down = [
                faults[u] or (all if gate == "and" else any)(down[f] for f in feeds)
                for u, (feeds, gate) in enumerate(wiring)
            ]
        exact += down[0] * math.prod(0.25 if fault else 0.75 for fault in faults)
    result = calculate("failure-propagation", "\n".join(lines))
    assert result["probability"] == close(exact)
    assert {c.rule for c in result.cautions if not c.doubt} == {Rule.PROPAGATION_LOOP}


SOURCES = (
    "a.fault = fixed(0.1)\na.out.value = fault\nu.fault = fixed(0.2)\nlost = hazard(u.out.value)\n"
)


@pytest.mark.parametrize(
    ("body", "probability"),
    [
        ("u.out.value = fault and in.value\na.out -> u.in\nb.out -> u.in\nb.out.value = fixed(0.5)", 0.11),
        ("u.out.value = atleast(2, fault, left.value, right.value)\na.out -> u.left\na.out -> u.right", 0.1),
        ("u.out.value = both\nu.both = fault and in.value\na.out -> u.in", 0.02),
    ],
)  # fmt: skip
def test_ports_and_names_inside_a_component(body, probability):
    assert calculate("failure-propagation", SOURCES + body)["probability"] == close(probability)


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("u.out.value = fault\nvalue = fixed(0.1)", "Nothing uses 'value'"),
        ("u.out.value = fault\na.out -> u.out", "also fed by a.out"),
        ("u.out.value = fault\nx = hazard(u.fault, also = a.fault)", "one expression"),
    ],
)
def test_a_deviation_that_would_be_dropped_is_named(body, named):
    assert named in refused("failure-propagation", SOURCES + body)
