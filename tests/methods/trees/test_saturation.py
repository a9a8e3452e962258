"""A frequency that is low only because what supplies it has happened already."""

import random
import re

import pytest

from tests.support.calculations import close
from tests.support.trees import doubts, exponential_xml, gate_xml, many, solved, write_model

P = "p = fixed(1e-3)"
TESTED = "tested(rate = 5e-8 /h, interval = 1 year)"
FIFTY, SLOW = many(50, "exponential(1e-6 /h)")
HUNDREDS, SLOWER = many(300, "exponential(1e-7 /h)")


def verdict(result):
    return "void" if result.objection else "doubt" if doubts(result) else "sound"


@pytest.mark.parametrize(
    "model",
    [
        "exponential(1e-3 /h)",
        "exponential(1 /h)",
        "exponential(3e-6 /h)",
        "weibull(scale = 5 years, shape = 3)",
        "weibull(scale = 1000 h, shape = 0.5)",
        "repairable(rate = 1e-3 /h, mttr = 1 year)",
        "tested(rate = 1e-3 /h, interval = 1 year)",
        "tested(rate = 1e-4 /h, interval = 1 week, coverage = 90 %)",
        "spares(rate = 1e-4 /h, units = 10, spares = 2)",
        "spares(rate = 1e-3 /h, units = 10, spares = 2, restock = 1 year)",
        "m_of_n(failed = 1, count = 500, each = exponential(1e-7 /h))",
        "m_of_n(failed = 3, count = 500, each = exponential(1e-6 /h))",
    ],
)
def test_every_model_saturates_behind_a_fixed_barrier(model):
    result = solved(f"top = spad and p; spad = {model}; {P}")
    assert "'spad'" in result.objection
    assert "initiator(rate" in result.objection


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"top = ({' or '.join(FIFTY)}) and p; {SLOW}; {P}", "void"),
        (f"top = {' or '.join(f'({e} and p)' for e in HUNDREDS)}; {SLOWER}; {P}", "void"),
        (f"top = atleast(2, {', '.join(HUNDREDS)}) and p; {SLOWER}; {P}", "void"),
        (f"top = a and b and p; a = exponential(1e-5 /h); b = exponential(1e-5 /h); {P}", "void"),
        (f"top = (a or b) and p; a = exponential(1e-7 /h); b = exponential(1e-4 /h); {P}", "void"),
        (f"top = (a and p) or c; a = exponential(1e-3 /h); c = exponential(1e-7 /h); {P}", "void"),
        ("top = a and not p; a = exponential(1e-3 /h); p = fixed(0.999)", "void"),
        (f"top = a and b; a = exponential(1e-3 /h); b = {TESTED}", "void"),
        (f"top = (a or c) and b; a = exponential(1e-3 /h); c = exponential(1e-3 /h); b = {TESTED}", "void"),
        (f"top = a and p; a = exponential(1e-6 /h); {P}", "doubt"),
        (f"top = a and b; a = tested(rate = 1e-3 /h, interval = 1 year); b = {TESTED}", "doubt"),
        (f"top = ({' or '.join(FIFTY)}) and b; {SLOW}; b = exponential(1e-9 /h)", "doubt"),
        # A weak barrier enables, and what it loses of its own frequency does not matter.
        (f"top = a and weak; a = {TESTED}; weak = exponential(1e-4 /h)", "sound"),
        ("top = a and weak; a = exponential(1e-9 /h); weak = exponential(5e-6 /h)", "sound"),
        ("top = a and weak; a = initiator(1e-8 /h); weak = exponential(1e-3 /h)", "sound"),
        ("top = a and weak; a = repairable(rate = 1e-8 /h, mttr = 8 h); weak = exponential(1e-3 /h)", "sound"),
        ("top = (a and p) or c; a = exponential(1e-5 /h); c = exponential(1e-7 /h); p = fixed(1e-4)", "sound"),
        ("top = a and b; a = tested(rate = r, interval = 1 year); b = tested(rate = r, interval = 1 year); r = 0.2 /year", "sound"),
        ("top = a and b; a = exponential(1e-6 /h); b = exponential(1e-6 /h)", "sound"),
        (f"top = a and p; a = repairable(rate = 1e-3 /h, mttr = 1 h); {P}", "sound"),
        ("top = a; a = repairable(rate = 1e-3 /h, mttr = 105 h)", "sound"),
    ],
    ids=lambda value: value[:60],
)  # fmt: skip
def test_the_loss_is_judged_by_its_size(body, expected):
    assert verdict(solved(body)) == expected


def test_the_objection_gives_the_frequency_of_what_recurs():
    result = solved(f"top = ({' or '.join(FIFTY)}) and p; {SLOW}; {P}")
    assert re.search(r"about 5(\.0+)? × 10⁻⁸", result.objection)


def test_it_is_found_in_a_subtree_a_diagram_and_each_hazard():
    events = f"spad = exponential(1e-3 /h); {P}"
    home = solved("top = spad; spad = exponential(1e-3 /h)")
    assert "'X.spad'" in solved(f"top = X.top and p; {P}", X=home).objection
    assert solved(f"system = parallel(spad, p); {events}", method="rbd").objection
    hazards = f"rare = hazard(spad and p); often = hazard(c); c = repairable(rate = 1e-3 /h, mttr = 1 h); {events}"
    assert "of rare" in solved(hazards, method="failure-propagation").objection


def test_it_is_found_in_open_psa_events(tmp_path):
    barrier = '<define-basic-event name="p"><float value="1e-3"/></define-basic-event>'
    spad = exponential_xml("spad", 1e-3)
    write_model(tmp_path / "gate.xml", gate_xml("top", "and", "spad", "p"), spad, barrier)
    scaled = spad.replace("<exponential>", '<mul><float value="1e-3"/><exponential>')
    scaled = scaled.replace("</exponential>", "</exponential></mul>")
    write_model(tmp_path / "product.xml", gate_xml("top", "or", "spad"), scaled)
    for name in ("gate", "product"):
        assert "'spad'" in solved(f'model = "{name}.xml"', folder=tmp_path).objection


@pytest.mark.parametrize("seed", range(40))
def test_no_frequency_behind_fixed_barriers_is_much_too_low_in_silence(seed):
    """Against the same tree with initiators, whose frequency is a sum of products."""
    rng = random.Random(seed)
    rates = [10 ** rng.uniform(-8.5, -5) for _ in range(rng.randint(1, 8))]
    chances = [10 ** rng.uniform(-4, -2) for _ in range(3)]
    guards = [rng.sample(range(3), rng.randint(1, 2)) for _ in rates]
    top = " or ".join(
        f"(e{n} and {' and '.join(f'p{g}' for g in guard)})" for n, guard in enumerate(guards)
    )
    used = sorted({g for guard in guards for g in guard})

    def result(model):
        events = [f"e{n} = {model}({rate!r} /h)" for n, rate in enumerate(rates)]
        return solved(
            ";".join([f"top = {top}", *events, *(f"p{g} = fixed({chances[g]!r})" for g in used)])
        )

    true = sum(
        r * chances[g[0]] * (chances[g[1]] if g[1:] else 1)
        for r, g in zip(rates, guards, strict=True)
    )
    assert result("initiator")["pfh"] == close(true, 1e-9)
    lasting = result("exponential")
    kept = lasting["pfh"] / true
    assert verdict(lasting) == ("void" if kept < 0.75 else "doubt" if kept < 0.9 else "sound")
