"""Values that rest on one event are not independent, however they are combined."""

import json

import pytest

from sphinx_safety.case.queries.changes import compare
from sphinx_safety.case.queries.snapshot import as_data
from sphinx_safety.readers.baseline import parse_baseline
from tests.support.cases import errors, item, judge, thread
from tests.support.lineage import (
    CHA,
    CHB,
    CHC,
    WEAK,
    calc,
    case_of,
    pinned,
    repairable,
    said,
    strength,
    tree,
)

BOTH = "rates = [{a}.pfh, {b}.pfh]\nsafe_down_times = [8 h, 8 h]"
EVENTS = "mission_time = 20 years\nx = " + repairable("{a}.pfh") + "\ny = " + repairable("{b}.pfh")
BARRIER = "initiating_rate = {a}.pfh\nhit = accident(b)\nok = safe(not b)\n"
COMBINATIONS = [
    ("and-combination", BOTH),
    ("formula", "pfh = {a}.pfh * {b}.pfh * 16 h"),
    ("formula", "pfh = 1 FIT + {a}.pfh * {b}.pfd + {b}.pfh * {a}.pfd"),
    ("formula", "q = 1 - exp(-{b}.pfh * 8 h)\nu = 2 * {a}.pfh\npfh = u * q"),
    ("formula", "q = {b}.pfh / ({b}.pfh + 1 / 8 h)\npfh = {a}.pfh * q * (1 - {a}.pfd)"),
    ("formula", "pfh = 1e-3 * {a}.pfh + max(1 FIT, {a}.pfh * -expm1(-{b}.pfh * 8 h))"),
    ("fault-tree", EVENTS + "\ntop = x and y"),
    ("fault-tree", EVENTS + "\nz = exponential(1 FIT)\ntop = atleast(2, x, y, z)"),
    ("fault-tree", "mission_time = 20 years\ntop = {a}.top and y\ny = fixed({b}.pfd)"),
    ("formula", "pfh = 16 h / (1 / {a}.pfh * (1 / {b}.pfh))"),
    ("fault-tree", EVENTS + "\ntop = x and y\ncc = beta_factor(x, y, beta = 1 %)"),
    ("rbd", EVENTS + "\nsystem = parallel(x, y)"),
    ("event-tree", BARRIER + "mission_time = 20 years\nb = {b}.top"),
    ("event-tree", BARRIER + "b = {b}.pfd"),
    ("pds", "architecture = 1oo2\nlambda_du = [{a}.pfh, {b}.pfh]\nbeta = 1 %\nt1 = 8 h"),
]


@pytest.mark.parametrize(("method", "body"), COMBINATIONS)
def test_each_way_to_combine_names_the_event(method, body):
    case = case_of(body.format(a="CHA", b="CHB"), CHA, CHB, method=method)
    (finding,) = said(case, "shared-cause")
    assert "both rest on CHA.psu." in finding.message
    assert finding in case.errors
    assert case.thrs["T"].verdict == "not-demonstrated"
    apart = case_of(body.format(a="CHA", b="CHC"), CHA, CHC, method=method)
    assert apart.thrs["T"].verdict == "met"
    assert not said(apart, "shared-cause")


@pytest.mark.parametrize(
    ("method", "body"),
    [
        ("formula", "pfh = CHA.pfh + CHB.pfh"),
        ("formula", "pfh = (1 - (1 - CHA.pfd) * (1 - CHB.pfd)) * 0.1 /h"),
        ("formula", "pfh = (CHA.pfd + CHB.pfd - CHA.pfd * CHB.pfd) * 0.1 /h"),
        ("formula", "pfh = CHA.pfh * (1 - CHB.pfd)"),
        ("formula", "pfh = CHA.pfh / (1 - CHA.pfd)"),
        (
            "formula",
            "all = CHA.pfh + CHB.pfh\nx = CHA.pfh / all\npfh = all * (x * 0.1 + (1 - x) * 0.05)",
        ),
        (
            "and-combination",
            "rates = [CHA.pfh, 1e-6 /h]\nsafe_down_times = [CHA.pfd / CHA.pfh, 8 h]",
        ),
        ("formula", "pfh = sqrt(CHA.pfh * CHB.pfh)"),
        ("formula", "all = CHA.pfh + CHB.pfh\nshare = CHA.pfh / all\npfh = share * all"),
        ("formula", "pfh = CHA.psu.rate * CHA.psu.rate * 8 h"),
        ("fault-tree", EVENTS.format(a="CHA", b="CHB") + "\ntop = x or y"),
        ("fault-tree", "mission_time = 20 years\ntop = CHA.top and CHB.top"),
        (
            "fault-tree",
            EVENTS.format(a="CHA", b="CHA") + "\ntop = x and y\ncc = beta_factor(x, y, beta = 2 %)",
        ),
        (
            "iec61508",
            "architecture = 1oo2\nlambda_du = CHA.pfh / 2\nlambda_dd = CHA.pfh / 2\nbeta = 2 %\n"
            "beta_d = 1 %\nt1 = 1 year\nmttr = 8 h",
        ),
    ],
)
def test_what_takes_nothing_as_independent_is_legal(method, body):
    case = case_of(body, CHA, CHB, method=method, budget="1e-4 /h")
    assert (case.thrs["T"].verdict, said(case, "shared-cause")) == ("met", [])


def test_the_trees_themselves_give_the_rate_of_the_supply():
    case = case_of(
        "mission_time = 20 years\ntop = CHA.top and CHB.top", CHA, CHB, method="fault-tree"
    )
    assert case.thrs["T"].achieved == pytest.approx(5e-7, rel=1e-3, abs=0)


@pytest.mark.parametrize("rate", ["TABLE.lambda_du", "SHEET.pfh", "SHEET.rate", "CH.pfh"])
@pytest.mark.parametrize(("method", "body"), [COMBINATIONS[i] for i in (0, 1, 6)])
def test_like_channels_may_take_their_rate_from_one_source(tmp_path, method, body, rate):
    (tmp_path / "t.csv").write_text("Module,DU (FIT),DD (FIT)\nCPU,900,100\n", encoding="utf-8")
    sources = [
        calc("TABLE", 'table = "t.csv"', "fmeda"),
        calc("SHEET", "rate = 1e-6 /h\npfh = rate"),
        calc("CH", "pfh = TABLE.lambda_du + SHEET.pfh"),
    ]
    body = body.replace("{a}.pfh", rate).replace("{b}.pfh", rate)
    case = case_of(body, *sources, method=method, root=tmp_path)
    assert (case.thrs["T"].verdict, said(case, "shared-cause")) == ("met", [])


@pytest.mark.parametrize(
    ("method", "body", "expected"),
    [
        ("formula", "pfh = CHA.pfh^2 * 16 h", "doubt"),
        ("formula", "u = like(CHA.pfh)\npfh = u * u * 16 h", "doubt"),
        ("formula", "pfh = CHA.pfh * (1 - exp(-CHA.pfh * 8 h))", "doubt"),
        ("formula", "pfh = (CHA.pfh + 1e-6 /h) * (CHA.pfh + 2e-6 /h) * 8 h", "certain"),
        (
            "fault-tree",
            EVENTS.format(a="1e-6 /h + CHA", b="2e-6 /h + CHA")
            + "\ntop = x and y\ng = beta_factor(x, y, beta = 2 %, mean = geometric)",
            "certain",
        ),
        ("formula", "pfh = (CHA.pfh + 1 FIT)^2 * 16 h", "doubt"),
        (
            "formula",
            f"pfh = 1 FIT + 1 FIT * {'(' * 12}like(CHA.pfh) / like(CHA.pfh){')^8' * 12}",
            "doubt",
        ),
        ("formula", "pfh = like(CHA.pfh)^2 * 16 h", None),
        ("formula", "pfh = CHA.pfh * COPY.pfh * 16 h", "certain"),
        ("pds", COMBINATIONS[-1][1].format(a="CHA", b="CHA"), None),
        ("event-tree", BARRIER.format(a="CHA") + "b = CHA.pfd", "certain"),
        ("event-tree", BARRIER.format(a="CHA") + "b = like(CHA.pfd)", None),
    ],
)
def test_one_tree_may_stand_for_like_channels(method, body, expected):
    case = case_of(body, CHA, tree("COPY", "top = CHA.top"), method=method)
    assert (strength(case, "shared-cause"), said(case, "calculation-error")) == (expected, [])


@pytest.mark.parametrize(
    "line",
    [
        "CHA.pfh * CHB.pfh * 16 h < 1 FIT",
        "1 - CHA.pfd * CHB.pfd > 0.9",
        "up > 0.9",
        "T.achieved * CHA.pfd * CHB.pfd < 1 FIT",
        "CHA.pfh * CHB.pfh * 16 h / T.margin < 1 FIT",
        "CHA.pfh * CHB.pfh * 16 h < 1 FIT and 2 * T.margin > 1",
    ],
)
def test_require_cannot_hold_on_a_product_of_its_own(line):
    body = f"pfh = 1 FIT\nup = 1 - CHA.pfd * CHB.pfd\nrequire {line}"
    assert "require-false" in errors(case_of(body, CHA, CHB))


def test_require_holds_on_a_sound_product_with_a_margin():
    body = "pfh = 1 FIT\nrequire CHA.pfh * CHC.pfh * 16 h / T.margin < 1 FIT"
    assert not errors(case_of(body, CHA, CHC))


@pytest.mark.parametrize(("second", "expected"), [("CHB", "certain"), ("CHA", "doubt"), ("CHC", None)])  # fmt: skip
def test_a_shared_cause_behind_an_availability_reaches_the_next_case(tmp_path, second, expected):
    up = calc("UP", f"a = 1 - CHA.pfd * {second}.pfd")
    other = pinned(case_of("pfh = 1 FIT", CHA, CHB, CHC, up), tmp_path)
    case = case_of("pfh = (1 - P.UP.a) * 1 /h", other, root=tmp_path)
    assert strength(case, "shared-cause") == expected
    assert bool(errors(case)) == (expected == "certain")


@pytest.mark.parametrize("rest", ["(CHA.pfh - p) * 16 h + p", "CHA.pfh * 16 h"])
def test_a_rate_that_is_taken_out_again_is_in_doubt(rest):
    body = f"p = PSU.pfh\npfh = (CHB.pfh - p) * {rest}"
    assert (
        strength(case_of(body, CHA, CHB, tree("PSU", "top = CHA.psu")), "shared-cause") == "doubt"
    )


def test_a_typed_unit_that_is_added_to_two_models_is_in_doubt():
    channels, supply = [calc(key, WEAK, "iec61508") for key in "AB"], calc("S", "pfh = 5e-7 /h")
    case = case_of("pfh = (A.pfh + S.pfh) * (B.pfh + S.pfh) * 16 h", supply, *channels)
    assert strength(case, "shared-cause") == "doubt"
    rated = [
        calc(k, "architecture = 1oo1\nlambda_du = S.pfh\nlambda_dd = 0 /h", "iec61508")
        for k in "AB"
    ]
    assert not said(case_of("pfh = A.pfh * B.pfh * 16 h", supply, *rated), "shared-cause")


def test_like_makes_a_second_channel_of_it():
    body = "rates = [CHA.pfh, like(CHA.pfh)]\nsafe_down_times = [8 h, 8 h]"
    case = case_of(body, CHA, method="and-combination", budget="5e-9 /h")
    assert not errors(case)
    assert case.thrs["T"].achieved == pytest.approx(1.5e-6**2 * 16, rel=1e-4, abs=0)
    before = case_of(BOTH.format(a="CHA", b="CHA"), CHA, method="and-combination", budget="5e-9 /h")
    (relaxed,) = compare(
        *(parse_baseline(json.dumps(as_data(c)).encode(), "x") for c in (before, case))
    )["relaxed"]
    assert relaxed.new == body.splitlines()[0]


def test_a_model_may_stand_for_like_channels_but_not_for_its_own_barrier():
    model = calc("M", WEAK, "iec61508")
    twice = case_of(BOTH.format(a="M", b="M"), model, method="and-combination")
    assert strength(twice, "shared-cause") == "doubt"
    own = case_of(BARRIER.format(a="M") + "b = M.pfd", model, method="event-tree")
    assert strength(own, "shared-cause") == "certain"


@pytest.mark.parametrize(
    ("supply", "expected"),
    [(calc("S", WEAK, "iec61508"), "certain"), (calc("S", "pfh = 5e-7 /h"), "doubt")],
)
def test_a_unit_in_two_different_channels(supply, expected):
    channels = [calc(key, "pfh = 1e-6 /h + S.pfh") for key in "AB"]
    case = case_of(BOTH.format(a="A", b="B"), supply, *channels, method="and-combination")
    assert strength(case, "shared-cause") == expected


def test_a_markov_model_of_two_channels_is_in_doubt():
    body = (
        "start = ok\nhazardous = bad\nok -> a : CHA.pfh\nok -> b : {b}.pfh\na -> bad : {b}.pfh\n"
        "b -> bad : CHA.pfh\na -> ok : 0.1 /h\nb -> ok : 0.1 /h\nbad -> ok : 0.1 /h"
    )
    found = [
        strength(case_of(body.format(b=b.id), CHA, b, method="markov"), "shared-cause")
        for b in (CHB, CHC)
    ]
    assert found == ["doubt", None]


@pytest.mark.parametrize(
    "rates", ["TA.thr, TB.thr", "CHA.pfh, TB.value", "2e-6 /h, 2e-6 /h", "TA.thr, 2e-6 /h"]
)
def test_children_that_must_fail_together(rates):
    def judged(other):
        children = [item("thr", key, value="2e-6 /h", apportions="T") for key in ("TA", "TB")]
        channels = [
            calc(c.id, c.content, "fault-tree", demonstrates=thr)
            for c, thr in ((CHA, "TA"), (other, "TB"))
        ]
        body = f"rates = [{rates}]\nsafe_down_times = [8 h, 8 h]"
        options = {"scope": "calculated", "independence": "Separate boards"}
        return case_of(body, *children, *channels, method="and-combination", thr=options)

    assert "shared-cause" in errors(judged(CHB))
    assert not errors(judged(CHC))


def test_two_calculations_that_read_one_file(tmp_path):
    def gate(name, events):
        inputs = "".join(f'<basic-event name="{event}"/>' for event in events)
        return f'<define-gate name="{name}"><or>{inputs}</or></define-gate>'

    events = "".join(
        f'<define-basic-event name="{name}"><exponential><float value="1e-8"/>'
        "<system-mission-time/></exponential></define-basic-event>"
        for name in "abp"
    )
    gates = gate("left", "ap") + gate("right", "bp")
    text = f'<opsa-mef><define-fault-tree name="t">{gates}{events}</define-fault-tree></opsa-mef>'
    (tmp_path / "t.xml").write_text(text, encoding="utf-8")

    def found(tops, method, body):
        loaded = (
            tree(key, f'model = "t.xml"\ntop_gate = {top}')
            for key, top in zip("AB", tops, strict=True)
        )
        return strength(case_of(body, *loaded, method=method, root=tmp_path), "shared-cause")

    for way in (
        ("and-combination", BOTH.format(a="A", b="B")),
        ("fault-tree", "mission_time = 20 years\ntop = A.top and B.top"),
    ):
        assert found(("left", "right"), *way) == "certain"
        assert found(("left", "left"), *way) == "doubt"


def test_in_a_hazards_frequency_and_in_a_require_line():
    product = calc("X", "both = CHA.pfh * CHB.pfd")
    hazard = item("hazard", "H2", severity="critical", frequency="X.both")
    assert "shared-cause" in errors(judge([*thread(), hazard, product, CHA, CHB]))
    body = "pfh = 1 FIT\nrequire X.both < 1 FIT"
    assert "require-false" in errors(case_of(body, product, CHA, CHB))
    assert strength(case_of("pfh = 1 FIT", product, CHA, CHB), "shared-cause") == "doubt"


def test_through_a_related_case_and_the_one_below_it(tmp_path):
    lowest = pinned(case_of("pfh = 1 FIT", CHA, CHB, CHC), tmp_path)
    passed_on = [calc(key, f"pfh = P.{key}.pfh") for key in ("CHA", "CHB", "CHC")]
    middle = pinned(case_of("pfh = 1 FIT", lowest, *passed_on, root=tmp_path), tmp_path, "Q")

    def judged(other):
        body = BOTH.format(a="Q.CHA", b=other)
        return case_of(body, middle, method="and-combination", root=tmp_path)

    (finding,) = said(judged("Q.CHB"), "shared-cause")
    assert "both rest on Q.P.CHA.psu." in finding.message
    assert not errors(judged("Q.CHC"))


def test_a_generic_product_comes_in_many_units(tmp_path):
    product = pinned(case_of("pfh = 1 FIT", CHA, CHB, kind="generic-product"), tmp_path)
    found = [
        strength(
            case_of(BOTH.format(a="P.CHA", b=b), product, method="and-combination", root=tmp_path),
            "shared-cause",
        )
        for b in ("P.CHA", "P.CHB")
    ]
    assert found == ["doubt", "doubt"]


def test_a_value_that_was_only_in_doubt_there_decides_nothing_here(tmp_path):
    other = pinned(
        case_of("pfh = 1 FIT", calc("X", "both = CHA.pfh * CHB.pfd"), CHA, CHB), tmp_path
    )
    assert "shared-cause" in errors(case_of("pfh = P.X.both", other, root=tmp_path))
