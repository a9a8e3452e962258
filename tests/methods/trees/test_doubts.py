"""Trees that are well formed, and may be too good to be true."""

import pytest

from sphinx_safety.diagnostics import InputError
from tests.support.cases import item, judge
from tests.support.trees import doubts, exponential_xml, gate_xml, many, solved, write_model

MISSION = [("times-disagree", "mission_time")]
RATE = "rate = 2e-7 /h"
ABC = "top = a and b and c;" + ";".join(f"{n} = tested({RATE}, interval = 1 year)" for n in "abc")


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (f"tested({RATE}, interval = 10 years)", MISSION),
        (f"tested({RATE}, interval = 10 years, first_test = 1 month)", MISSION),
        (f"tested({RATE}, interval = 1 month, first_test = 2 years)", MISSION),
        (f"tested({RATE}, interval = 1 month, coverage = 90 %, overhaul = 10 years)", MISSION),
        (f"tested({RATE}, interval = 1 month, mrt = 8 years)", MISSION),
        (f"repairable({RATE}, mttr = 2 years)", MISSION),
        (f"spares({RATE}, units = 5, spares = 1, restock = 2 years)", MISSION),
        ("weibull(scale = 10 years, shape = 2, delay = 5 years)", MISSION),
        (f"m_of_n(failed = 2, count = 3, each = tested({RATE}, interval = 2 years))", MISSION),
        (f"tested({RATE}, interval = 1 year)", []),
        (f"tested({RATE}, interval = 8766 h)", []),
        (f"tested({RATE}, interval = 1 year, first_test = 6 months)", []),
        (f"exponential({RATE})", []),
    ],
)
@pytest.mark.parametrize(
    ("method", "top"),
    [
        ("fault-tree", "top = a and b"),
        ("rbd", "system = parallel(a, b)"),
        ("failure-propagation", "x = hazard(a and b); y = hazard(a)"),
    ],
)
def test_a_mission_must_reach_the_first_renewal(method, top, model, expected):
    found = doubts(solved(f"{top}; a = {model}; b = {model}", "1 year", method))
    assert [doubt for doubt in found if doubt[0] == "times-disagree"] == expected
    assert found == expected or "delay" in model  # Which also leaves the result at zero


def test_a_life_in_hours_is_doubted_where_it_matters():
    events = f"a = exponential({RATE}); b = exponential({RATE})"
    assert doubts(solved(f"top = a and b; {events}", "30 h")) == MISSION
    assert doubts(solved(f"top = a or b; {events}", "30 h")) == []


def test_a_subtree_keeps_its_longest_mission_through_every_import():
    home = solved(
        f"top = g and p; g = a and b; a = exponential({RATE}); b = exponential({RATE}); p = fixed(0.01)"
    )
    middle = solved("top = HOME.g", "1 year", HOME=home)
    assert doubts(middle) == [("times-disagree", "HOME")]
    assert doubts(solved("top = MIDDLE.top", "1 year", MIDDLE=middle)) == doubts(middle)
    longer = solved("top = HOME.a", "40 years", HOME=home)
    assert doubts(longer) == []
    both = solved("top = HOME.top or LONGER.top", HOME=home, LONGER=longer)
    assert doubts(both) == [("times-disagree", "LONGER")]
    assert doubts(solved(f"top = HOME.p and c; c = exponential({RATE})", "1 year", HOME=home)) == []


@pytest.mark.parametrize(
    ("group", "doubted"),
    [
        ("beta_factor(a, b, c, beta = 0)", True),
        ("beta_factor(a, b, c, beta = 0.02 %)", True),
        ("c_factor(a, b, c, c = 0 %)", True),
        ("multiple_greek_letter(a, b, c, letters = [0, 1])", True),
        ("multiple_greek_letter(a, b, c, letters = [0.1, 0])", True),
        ("modified_beta(a, b, c, betas = [0.1, 0])", True),
        ("alpha_factor(a, b, c, alphas = [0.95, 0, 0.05])", True),
        ("basic_parameter(a, b, c, common = [1 FIT, 0 FIT])", True),
        ("binomial(a, b, c, shocks = 9 FIT, p = 0, lethal = 0 FIT)", True),
        ("binomial(a, b, c, shocks = 9 FIT, p = 0.5, lethal = 0 FIT)", False),
        ("multiple_greek_letter(a, b, c, letters = [0.1, 1])", False),
        ("beta_factor(a, b, c, beta = 0.1 %)", False),
        ("beta_factor(a, b, c, beta = 100 %)", False),
    ],
)
def test_a_common_cause_factor_of_zero(group, doubted):
    assert doubts(solved(f"{ABC}; g = {group}")) == [("value-implausible", "g")] * doubted


def test_a_common_cause_factor_of_zero_in_a_file(tmp_path):
    group = (
        '<define-CCF-group name="g" model="beta-factor"><members><basic-event name="a"/>'
        '<basic-event name="b"/></members><distribution><float value="0.01"/></distribution>'
        '<factor><float value="0"/></factor></define-CCF-group>'
    )
    write_model(tmp_path / "m.xml", gate_xml("top", "and", "a", "b"), group)
    assert doubts(solved('model = "m.xml"', folder=tmp_path)) == [("value-implausible", "g")]


@pytest.mark.parametrize(
    ("body", "about"),
    [
        ("top = a and z; z = fixed(0)", ["z"]),
        ("top = a and z; z = initiator(0 /h)", ["z"]),
        ("top = atleast(2, a, z, p); z = exponential(0 FIT); p = fixed(0.01)", ["z"]),
        ("top = a and g; g = z or p; z = tested(rate = 0 FIT, interval = 1 year); p = fixed(0.01)", ["z"]),
        ("top = a or z; z = m_of_n(failed = 2, count = 3, each = exponential(0 FIT))", ["z"]),
        (f"top = a and ({' or '.join(many(9, '')[0])}); {many(9, 'fixed(0)')[1]}", ["e0"]),
        ("top = a or z; z = exponential(0 FIT)", ["z.rate"]),
    ],
)  # fmt: skip
def test_an_event_that_never_happens(body, about):
    found = doubts(solved(f"{body}; a = exponential({RATE})"))
    assert found == [("value-implausible", name) for name in about]


def test_a_rate_in_a_file_that_is_too_small(tmp_path):
    write_model(tmp_path / "m.xml", gate_xml("top", "or", "a"), exponential_xml("a", 5e-16))
    assert doubts(solved('model = "m.xml"', folder=tmp_path)) == [("value-implausible", "a")]


def test_a_part_that_is_tested_seldom_is_only_doubted():
    result = solved(
        "top = x and p; x = tested(rate = 1e-5 /h, interval = 8 years); p = fixed(1e-3)"
    )
    assert (result.objection, doubts(result)) == (None, [("model-in-doubt", "x")])


@pytest.mark.parametrize("top", ["a and off", "(a or off) and p and not p"])
def test_a_top_event_that_cannot_occur(top):
    barrier = "; p = fixed(0.1)" * ("p" in top)
    result = solved(f"top = {top}; a = exponential({RATE}); off = house(false){barrier}")
    assert doubts(result) == [("model-in-doubt", "top")]


@pytest.mark.parametrize(
    ("bodies", "spare"),
    [
        (["top_gate = one"], "'two', 'c'"),
        (["top = two"], "'one', 'b'"),
        (["top_gate = one", "top_gate = two"], None),
        (["top = one or two"], None),
        (["top_gate = one", "!top = C0.two"], None),
    ],
)
def test_a_file_is_used_by_all_calculations_together(tmp_path, bodies, spare):
    gates = gate_xml("one", "or", "a", "b"), gate_xml("two", "and", "a", "c")
    write_model(tmp_path / "m.xml", *gates, *(exponential_xml(name, 1e-8) for name in "abc"))
    bodies = [body[1:] if body[0] == "!" else f'model = "m.xml"\n{body}' for body in bodies]
    items = [
        item("calculation", f"C{n}", f"mission_time = 1 year\n{body}", method="fault-tree")
        for n, body in enumerate(bodies)
    ]
    case = judge(items, tmp_path)
    assert all(outcome.result for outcome in case.evaluated.values())
    found = [f.message for f in case.findings if f.rule.label == "model-in-doubt"]
    assert [spare in message for message in found] == [True] * bool(spare)


def test_an_event_in_no_gate_is_doubted_and_one_that_is_absorbed_is_not(tmp_path):
    gates = gate_xml("top", "or", "a", "both"), gate_xml("both", "and", "a", "b")
    write_model(tmp_path / "m.xml", *gates)
    write_model(tmp_path / "data.xml", *(exponential_xml(name, 1e-8) for name in "abcd"))
    body = 'mission_time = 1 year\nmodel = ["m.xml", "data.xml"]'
    case = judge([item("calculation", "C", body, method="fault-tree")], tmp_path)
    (found,) = (f.message for f in case.findings if f.rule.label == "model-in-doubt")
    assert found.startswith("data.xml defines 'c', 'd', which")


LIKE = ";".join(f"{n} = tested({RATE}, interval = 1 year)" for n in "abcd")


@pytest.mark.parametrize(
    ("top", "groups", "about"),
    [
        ("a and b and c and d", ["a, b, c"], ["g0"]),
        ("atleast(2, a, b, c) or d", ["a, b"], ["g0"]),
        ("(a or b) and (c or d)", ["a, b", "c, d"], ["g0", "g1"]),
        ("(a or b) and (c or d)", ["a, c", "b, d"], []),
        ("(a and b) or (c and d)", ["a, b"], []),
        ("(a or c) and (b or c) or d", ["a, b"], []),
    ],
)
def test_a_group_that_leaves_out_a_like_item(top, groups, about):
    lines = (f"g{n} = beta_factor({members}, beta = 2 %)" for n, members in enumerate(groups))
    found = doubts(solved(";".join([f"top = {top}", LIKE, *lines])))
    assert found == [("model-in-doubt", name) for name in about]


@pytest.mark.parametrize(
    ("body", "about"),
    [
        ("top = a and not p; a = exponential(1 FIT); p = fixed(100 %)", ["top"]),
        ("top = a; a = weibull(scale = 1 year, shape = 2, delay = 30 years)", ["top"]),
        (f"top = a; a = tested({RATE}, interval = 9 years, coverage = 0.6, overhaul = 1 year)", ["a"]),
        ("top = psu_a and PSUA; psu_a = exponential(1 FIT); PSUA = exponential(1 FIT)", ["PSUA"]),
        ("top = k1_11 and k11_1; k1_11 = exponential(1 FIT); k11_1 = exponential(1 FIT)", []),
    ],
)  # fmt: skip
def test_slips_that_leave_a_tree_well_formed(body, about):
    assert doubts(solved(body)) == [("model-in-doubt", name) for name in about]


def test_a_failure_mode_that_reaches_no_hazard():
    body = (
        "x = hazard(v.out.value); v.out.value = in.value; u.out -> v.in; u.out.value = a;"
        "u.out.commission = b; u.a = exponential(1 FIT); u.b = exponential(9 FIT)"
    )
    assert doubts(solved(body, method="failure-propagation")) == [("model-in-doubt", "u.b")]


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("top = a; a = exponential(1 FIT); a.rate = 900 FIT", "'a.rate' is given twice"),
        ("top = X.top and (X.a or p); X.a = exponential(0.1 FIT); p = fixed(0.1)", "'X.a' is part of X.top"),
        ("top = g and X.top; top_gate = g; g = exponential(1 FIT)", "Both 'top' and 'top_gate'"),
    ],
)  # fmt: skip
def test_a_statement_that_would_be_overruled_is_refused(body, named):
    with pytest.raises(InputError, match=named):
        solved(body, X=solved(ABC))


def test_an_argument_may_have_a_line_of_its_own():
    assert solved("top = a; a = initiator(a.rate); a.rate = 6 /h")["pfh"] == 6
