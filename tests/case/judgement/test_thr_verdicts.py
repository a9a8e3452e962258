"""THR verdicts, levels and risks."""

import random

import pytest

from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.case.model.settings import Settings
from sphinx_safety.methods.sil_bands import sil_for_pfd, sil_for_rate
from tests.support.calculations import close, reference_rows
from tests.support.cases import changed, errors, item, judge, rules, thread


def family(scope, budget, *children, **options):
    """A THR with children, each given as its budget and its achieved rate."""
    items = [i for i in thread(f"{budget} /h", scope=scope, **options) if i.id != "C"]
    for n, (own, achieved) in enumerate(children):
        items.append(item("thr", f"T{n}", value=f"{own} /h", apportions="T"))
        items.append(item("calculation", f"C{n}", f"pfh = {achieved} /h", demonstrates=f"T{n}"))
    return items


def test_the_apportionment_of_the_thesis_is_met_each_and_unmet_in_sum():
    children = (6.7e-10, 1e-10), (6.7e-10, 6e-10)
    each, total = (judge(family(scope, 6.7e-10, *children)) for scope in ("each", "sum"))
    assert (errors(each), each.thrs["T"].achieved) == (set(), 6e-10)
    assert (errors(total), total.thrs["T"].achieved) == (
        {"thr-unmet", "thr-over-budget"},
        close(7e-10),
    )


def test_no_child_may_exceed_its_parent_under_each():
    assert errors(judge(family("each", 5e-9, (6e-9, 1e-9), (1e-9, 1e-9)))) == {"thr-over-budget"}


def test_float_noise_is_forgiven_and_nothing_more():
    assert errors(judge(family("sum", 6e-9, (1e-9, 1e-9), (2e-9, 2e-9), (3e-9, 3e-9)))) == set()
    case = judge(thread("6e-9 /h", "pfh = 6.00000000006e-9 /h"))
    (finding,) = case.errors
    assert "6.0000000001 × 10⁻⁹ /h, tolerable 6 × 10⁻⁹" in finding.message


def test_an_unmet_child_fails_although_its_parent_is_met():
    case = judge(family("sum", 9e-9, (1e-9, 2e-9), (1e-9, 1e-9)))
    assert [f.item for f in case.errors] == ["T0"]


def test_a_broken_child_leaves_its_parent_not_demonstrated():
    case = judge(changed(family("each", 9e-9, (1e-9, 1e-9), (1e-9, 1e-9)), "C1", "pfh = 1e-9"))
    assert case.thrs["T"].verdict is Verdict.NOT_DEMONSTRATED


def test_scope_calculated_needs_its_calculation_met_children_and_independence():
    both = item("calculation", "C", "pfh = C0.pfh * C1.pfh * 1000 h", demonstrates="T")
    items = [*family("calculated", 5e-9, (2e-6, 1e-6), (2e-6, 1e-6), independence="Apart"), both]
    case = judge(items)
    assert (errors(case), case.thrs["T"].achieved) == (set(), close(1e-9))
    for broken in (
        changed(items, "T", independence=None),
        changed(items, "C0", "pfh = 2.1e-6 /h"),
        items[:-1],
    ):
        assert judge(broken).thrs["T"].verdict is Verdict.NOT_DEMONSTRATED


def test_a_thr_cannot_be_demonstrated_by_the_rate_that_sets_it():
    assert "thr-not-demonstrated" in errors(judge(thread("C.pfh")))


def test_a_circle_of_thrs_demonstrates_nothing():
    case = judge(changed(family("each", 5e-9, (5e-9, 1e-9)), "T", apportions="T0"))
    assert {"circular-link", "thr-not-demonstrated"} <= errors(case)


def test_an_unknown_scope_demonstrates_nothing():
    assert judge(thread(scope="most")).thrs["T"].verdict is Verdict.NOT_DEMONSTRATED


def test_an_alternative_neither_counts_nor_fails():
    case = judge([*thread(), item("calculation", "A", "pfh = 1e-3 /h", compares_with="T")])
    assert (errors(case), case.alternative("A", "T").verdict) == (set(), Verdict.UNMET)


FAILED = "mission_time = 30 years\ntop = exponential(rate = 1e-3 /h)"


def test_a_system_that_has_probably_failed_demonstrates_nothing_even_through_a_formula():
    direct = judge(thread("1e-5 /h", FAILED, "fault-tree"))
    through = judge(
        [*thread("1e-5 /h", "pfh = D.pfh"), item("calculation", "D", FAILED, method="fault-tree")]
    )
    assert errors(direct) == errors(through) == {"thr-not-demonstrated"}


def test_an_unusable_require_breaks_its_calculation():
    case = judge(thread(body="pfh = 5e-8 /h\nrequire pfh < 3"))
    assert errors(case) == {"calculation-error", "thr-not-demonstrated"}


def test_a_require_on_a_broken_calculation_does_not_hold():
    case = judge(
        [*thread(body="pfh = 5e-8 /h\nrequire pfh < D.pfh"), item("calculation", "D", "pfh = x")]
    )
    assert errors(case) == {"calculation-error", "require-false"}


def test_two_calculations_may_require_each_other():
    other = item("calculation", "D", "x = 6e-8 /h\nrequire x > C.pfh")
    assert errors(judge([*thread(body="pfh = 5e-8 /h\nrequire pfh < D.x"), other])) == set()


def test_a_long_chain_of_calculations():
    chain = [item("calculation", f"S{n}", f"x = S{n + 1}.x") for n in range(3000)]
    case = judge([*thread(body="pfh = S0.x"), *chain, item("calculation", "S3000", "x = 5e-8 /h")])
    assert case.thrs["T"].achieved == 5e-8


@pytest.mark.parametrize(
    ("rate", "level"),
    [
        (1e-10, 4),
        (1e-9, 4),
        (9.99e-9, 4),
        (1e-8, 3),
        (9.99e-8, 3),
        (1e-7, 2),
        (9.99e-7, 2),
        (1e-6, 1),
        (9.99e-6, 1),
        (1e-5, 0),
    ],
)
def test_the_bands_are_half_open(rate, level):
    assert sil_for_rate(rate) == sil_for_pfd(rate * 1e4) == level


def allocated(budget="5e-8 /h", body="pfh = 2e-8 /h", method="formula", **options):
    return [
        *thread(budget, body, method),
        item("sil-allocation", "S", **{"allocated_to": "F", "derived_from": "T", **options}),
    ]


@pytest.mark.parametrize(
    ("sil", "found"),
    [
        (None, set()),
        ("3", set()),
        ("SIL 3", set()),
        ("2", {"sil-too-low"}),
        ("basic", {"sil-too-low"}),
        ("4", {"sil-rate"}),
    ],
)
def test_an_allocation_against_its_thr(sil, found):
    assert errors(judge(allocated(sil=sil))) == found


WEAK = "architecture = 1oo1\nelement_type = B\nlambda_du = 20 FIT\nlambda_dd = 300 FIT\nlambda_sd = 0 FIT\nlambda_su = 0 FIT"


def test_route_1h_applies_without_an_allocation_and_through_a_formula():
    direct = thread("5e-8 /h", WEAK, "iec61508")
    through = [*thread("5e-8 /h", "pfh = D.pfh"), item("calculation", "D", WEAK, method="iec61508")]
    assert errors(judge(direct)) == errors(judge(through)) == {"sil-architecture"}
    assert judge(direct).integrity.functions["F"].achieved == 2
    assert errors(judge(thread("5e-7 /h", WEAK, "iec61508"))) == set()
    assert (
        errors(judge(thread("5e-8 /h", WEAK.replace("element_type = B", ""), "iec61508"))) == set()
    )


def test_route_1h_is_held_to_the_allocated_level():
    assert errors(judge(allocated("5e-7 /h", WEAK, "iec61508", sil="3"))) == {"sil-architecture"}


def second_hazard(budget):
    return [
        item("hazard", "H2", severity="marginal", frequency="rare", status="controlled"),
        item("thr", "T2", value=budget, limits="H2"),
        item("calculation", "C2", "pfh = 2e-9 /h", demonstrates="T2"),
    ]


def test_an_allocation_from_the_milder_hazard_does_not_hide_the_stricter_one():
    items = changed([*allocated(), *second_hazard("5e-9 /h")], "F", mitigates="H, H2")
    assert errors(judge(items)) == {"sil-too-low"}


def test_a_derivation_must_lead_to_a_hazard_of_the_function():
    assert "sil-derivation" in errors(
        judge([*allocated(derived_from="T2"), *second_hazard("5e-8 /h")])
    )
    assert "sil-derivation" in errors(judge(allocated(allocated_to=None)))
    nothing = [item("safety-function", "F"), item("sil-allocation", "S", allocated_to="F")]
    assert "sil-derivation" in errors(judge(nothing))


def test_a_requirement_inherits_through_others():
    items = [
        *thread("5e-8 /h", "pfh = 2e-8 /h"),
        item("safety-requirement", "R2", refines="R", sil="3"),
    ]
    assert errors(judge(items)) == set()
    assert errors(judge(changed(items, "R2", sil="2"))) == {"requirement-sil"}
    assert errors(judge(changed(items, "R2", sil="2", refines=None, mitigates="H"))) == {
        "requirement-sil"
    }


def test_the_default_matrix_is_the_published_one():
    matrix = Settings().risk_matrix
    rows = reference_rows("risk-matrix.csv")
    assert len(rows) == 24
    for row in rows:
        frequency = matrix.frequency(row["frequency"])
        assert frequency.lowest_rate == float(row["min_per_h"] or 0)
        assert matrix.risk(row["severity"], frequency) == row["category"].lower()


@pytest.mark.parametrize(
    ("rate", "name"),
    [(1e-3, "frequent"), (9.9e-4, "probable"), (1e-4, "probable"), (9.9e-5, "occasional"), (1e-5, "occasional"), (9.9e-6, "rare"), (1e-7, "rare"), (9.9e-8, "improbable"), (1e-9, "improbable"), (9.9e-10, "highly improbable")],
)  # fmt: skip
def test_frequency_classes(rate, name):
    assert Settings().risk_matrix.classify(rate).name == name


def test_residual_risk_is_the_initial_one_until_a_rate_is_demonstrated():
    items = changed(thread(), "H", frequency="probable")
    assert judge(items).hazards["H"].residual.category == "tolerable"
    assert "risk-intolerable" in errors(judge(items[:-1]))


def test_the_thrs_of_one_hazard_add_up_and_all_must_be_demonstrated():
    more = [
        item("thr", "T2", value="1e-7 /h", limits="H"),
        item("calculation", "C2", "pfh = 6e-8 /h", demonstrates="T2"),
    ]
    assert judge([*thread(), *more]).hazards["H"].residual.rate == close(1.1e-7)
    assert not judge([*thread(), more[0]]).hazards["H"].demonstrated


def test_an_undesirable_risk_needs_an_acceptance():
    items = changed(thread(), "H", severity="catastrophic")
    assert "risk-undesirable" in rules(judge(items))
    assert "risk-undesirable" not in rules(
        judge(changed(items, "H", acceptance="Authority A, letter 1"))
    )


def test_a_matrix_of_the_projects_own():
    rows = {"seen": ("1e-8 /h", "intolerable"), "unseen": ("0 /h", "negligible")}
    items = changed(thread(), "H", severity="Fatal", frequency="seen")
    assert errors(judge(items, risk_matrix={"severities": ["fatal"], "frequencies": rows})) == {
        "risk-intolerable"
    }


@pytest.mark.parametrize(
    "rows",
    [
        {"a": ("1e-8 /h", "intolerable")},
        {"a": ("1e-8 /h", "negligible"), "b": ("0 /h", "tolerable")},
        {"a": ("1e-8", "intolerable"), "b": ("0 /h", "tolerable")},
        {"a": ("0 /h", "intolerable"), "b": ("0 /h", "tolerable")},
        {"a": ("0 /h", "fine")},
        {"a": ("0 /h", "tolerable tolerable")},
    ],
)
def test_an_unsound_matrix_is_refused(rows):
    assert "invalid-setting" in errors(
        judge(thread(), risk_matrix={"severities": ["critical"], "frequencies": rows})
    )


def tree_of(top, events):
    return (
        "mission_time = 1 year\n"
        + f"top = {top}\n"
        + "".join(f"{e} = exponential(1e-8 /h)\n" for e in events)
    )


def test_a_single_fault_is_a_finding_from_sil_3_unless_justified():
    single, why = (
        tree_of("a or (b and c)", "abc"),
        'why = single_fault(a, justification = "Inherently safe")',
    )
    items = thread("5e-8 /h", single, "fault-tree")
    through = [
        *thread("5e-8 /h", "pfh = D.pfh"),
        item("calculation", "D", single, method="fault-tree"),
    ]
    assert errors(judge(items)) == errors(judge(through)) == {"single-fault"}
    for sound in (
        thread("5e-7 /h", single, "fault-tree"),
        changed(items, "C", single + why),
        changed(items, "C", single_faults="Inherently safe"),
        changed(items, "C", tree_of("a and b", "ab") + "both = beta_factor(a, b, beta = 5 %)"),
    ):
        assert errors(judge(sound)) == set()


MODELS = {
    "iec61508": "architecture = 2oo3\nlambda_du = {0}\nlambda_dd = {1}\nbeta = 2 %\nbeta_d = 1 %\nt1 = 1 year\nmttr = 8 h",
    "fault-tree": "mission_time = 5 years\ntop = a and b\na = tested(rate = {0}, interval = 1 year)\nb = repairable(rate = {1}, mttr = 90 h)",
    "markov": "start = ok\nhazardous = [two]\nok -> one : {0}\none -> ok : 1 / 900 h\none -> two : {1}\ntwo -> ok : 1 /h",
    "formula": "pfh = {0} * {1} * 1 year",
}


@pytest.mark.parametrize("method", MODELS)
def test_a_worse_rate_never_turns_an_unmet_thr_to_met(method):
    chance = random.Random(method)
    for _ in range(25):
        rates = [10 ** chance.uniform(-7, -4.5) for _ in range(2)]
        before = judge(
            thread("1e-30 /h", MODELS[method].format(*(f"{r!r} /h" for r in rates)), method)
        ).thrs["T"]
        rates[chance.randrange(2)] *= 10 ** chance.uniform(0.01, 3)
        budget = f"{(before.achieved or 1e-30) * 0.999!r} /h"
        after = judge(
            thread(budget, MODELS[method].format(*(f"{r!r} /h" for r in rates)), method)
        ).thrs["T"]
        assert after.verdict is not Verdict.MET


@pytest.mark.parametrize("method", MODELS)
def test_units_change_nothing(method):
    spellings = (
        "2e-6 /h",
        "2000 FIT",
        "2 fpmh",
        "0.01752 /year",
        "2×10^-6 h⁻¹",
        "(1 / 500000 hours)",
        "2e-6 per hour",
    )
    found = [
        judge(thread(body=MODELS[method].format(s, s), method=method)).thrs["T"].achieved
        for s in spellings
    ]
    assert found == close([found[0]] * len(found))


def test_an_availability_is_never_shown_as_one():
    body = "up = 1 - 2e-6\nrequire up >= 99.99 %\npfh = 1 FIT"
    (condition,) = judge(changed(thread(), "C", body)).conditions["C"]
    assert condition.numbers == "0.999998 against 0.9999"


def test_an_alternative_without_a_rate_is_not_met():
    case = judge([*thread(), item("calculation", "A", "x = 1", compares_with="T")])
    assert case.alternative("A", "T").verdict is Verdict.NOT_DEMONSTRATED


def test_a_sum_past_the_largest_number_is_not_met():
    huge = (item("calculation", key, "pfh = 1e308 * 1 /h", demonstrates="T") for key in "AB")
    assert judge([*thread(), *huge]).thrs["T"].verdict is Verdict.UNMET


def test_a_child_that_limits_the_same_hazard_counts_once():
    items = changed(family("sum", 9e-9, (2e-9, 1e-9)), "T0", limits="H")
    assert judge(items).hazards["H"].residual.rate == 1e-9


def test_a_hazard_without_a_thr_keeps_its_initial_risk():
    hazard = item("hazard", "H", severity="critical", frequency="frequent")
    assert "risk-intolerable" in errors(judge([hazard]))
