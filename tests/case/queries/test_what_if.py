"""Remedies, sweeps and the tornado chart."""

import numpy as np
import pytest

from sphinx_safety.case.assessment import Project
from sphinx_safety.case.evaluation.variation import Chain
from sphinx_safety.case.queries.what_if import remedies
from sphinx_safety.diagnostics import InputError
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.studies.sensitivity import sweep_of
from sphinx_safety.views.reports.studies.tornado import swings
from tests.support.calculations import close
from tests.support.cases import changed, item, judge, thread
from tests.support.projects import cli

OVD = """
architecture = 1oo2D
lambda_du = 8.72e-7 /h
lambda_dd = 1.0776e-5 /h
lambda_sd = 2.351e-6 /h
beta = 1 %
beta_d = 0.5 %
t1 = 5120 h
mttr = 0.5 h
k = 0.98
"""


def needed(case):
    return {remedy.input.name: remedy.needed for remedy in remedies(case, "T")[0]}


def test_the_k_from_which_the_vigilance_device_meets_its_thr():
    found = needed(judge(thread(body=OVD, method="iec61508")))
    assert found["k"] == close(0.99595, 1.1e-5)
    assert [name for name, value in found.items() if value is not None] == ["lambda_dd", "k"]


TREE = "mission_time = 10 years\ntop = a and b\na = tested(rate = 4e-6 /h, interval = 1 year)\nb = repairable(rate = 2e-5 /h, mttr = 8 h)"


@pytest.mark.parametrize(
    ("method", "body", "name", "old"),
    [
        ("iec61508", OVD, "k", "0.98"),
        ("iec61508", OVD, "lambda_dd", "1.0776e-5"),
        ("fault-tree", TREE, "a.rate", "4e-6"),
    ],
)
def test_a_remedy_just_meets_the_thr(method, body, name, old):
    value = needed(judge(thread(body=body, method=method)))[name]
    assert (
        1
        <= judge(thread(body=body.replace(old, repr(value)), method=method)).thrs["T"].margin
        < 1.003
    )


def test_formulas_over_arrays_equal_running_the_methods():
    case = judge(thread(body=OVD, method="iec61508"))
    chain, points = (
        Chain(case.evaluator, [("C", "beta")], [("C", "pfh")]),
        {("C", "beta"): np.linspace(0, 0.3, 7)},
    )
    quick = chain.at(points).values["C", "pfh"]
    assert chain.is_closed_form
    chain.is_closed_form = False
    assert quick == close(chain.at(points).values["C", "pfh"])


BASE = (
    "rate = 1e-7 /h\ndc = 0.99\nbeta = 0.02\nbeta_d = beta / 2\nt1 = 1 year\nmttr = 8 h\nk = 0.98"
)
VOTED = "lambda_d = B.rate / 2\ndc = B.dc\nlambda_sd = B.rate / 2 * B.dc\nbeta = B.beta\nbeta_d = B.beta_d\nt1 = B.t1\nmttr = B.mttr\nmrt = 8 h\nk = B.k"
ARCHITECTURES = ("1oo2", "2oo3", "1oo3", "1oo2D")


@pytest.fixture(scope="module")
def thesis():
    voted = (
        item("calculation", f"A{a}", f"architecture = {a}\n{VOTED}", method="iec61508")
        for a in ARCHITECTURES
    )
    return judge([item("calculation", "B", BASE), *voted])


def by_hand(rate=1e-7, dc=0.99, beta=0.02, beta_d=None, t1=8760, mttr=8, k=0.98):
    """The PFH of the four architectures, written out from IEC 61508-6."""
    beta_d = beta / 2 if beta_d is None else beta_d
    du, dd = rate / 2 * (1 - dc), rate / 2 * dc
    both = (1 - beta_d) * dd + (1 - beta) * du
    t_ce, t_ge = ((1 - dc) * (t1 / n + 8) + dc * mttr for n in (2, 3))
    t_switched = (du * (t1 / 2 + 8) + 2 * dd * mttr) / (du + 2 * dd)
    terms = (
        2 * both * t_ce,
        6 * both * t_ce,
        6 * both**2 * t_ce * t_ge,
        2 * (both + dd) * t_switched,
    )
    return [(1 - beta) * du * term + beta * du for term in terms] + np.array(
        [0, 0, 0, 2 * (1 - k) * dd]
    )


@pytest.mark.parametrize(
    ("name", "low", "high", "curve", "said", "within"),
    [
        ("rate", "1e-7 /h", "1e-5 /h", 3, 100, 0.01),
        ("beta", "0.02", "0.2", 0, 10, 0.01),
        ("beta_d", "0.002", "0.02", 0, 1, 0.01),
        ("dc", "0.5", "0.99", 3, 1.33, 0.02),
        ("mttr", "1 h", "1000 h", 0, 1, 0.01),
        ("t1", "1 day", "50 years", 0, 1, 0.02),
        ("k", "0.95", "0.99", 3, 1 / 5, 0.01),
        ("k", "0.98", "0.999", 3, 1 / 20, 0.1),
        ("k", "0.98", "0.9999", 3, 1 / 100, 0.01),
    ],
)
def test_the_parameter_studies_of_the_thesis(thesis, name, low, high, curve, said, within):
    """Doğrugüven 5.3 gives its findings as round ratios of the last value to the first."""
    options = {"from": low, "to": high, "outputs": ", ".join(f"A{a}" for a in ARCHITECTURES)}
    curves = sweep_of(thesis, Request(f"B.{name}", options))[0].curves
    for row, x in enumerate(curves[0].x):
        assert [curve.y[row] for curve in curves] == close(list(by_hand(**{name: x})), 1e-10)
    assert curves[curve].y[-1] / curves[curve].y[0] == close(said, within)


@pytest.mark.parametrize(
    ("argument", "options", "named"),
    [
        ("B.bta", {}, "Did you mean 'beta'"),
        ("A1oo2.pfh", {}, "is computed"),
        ("B.beta", {"to": "2", "outputs": "A1oo2"}, "leaves its range"),
        ("B.t1", {"to": "2", "outputs": "A1oo2"}, "a time"),
        ("A2oo3.beta", {"outputs": "A1oo2"}, "does not depend"),
        ("B.beta", {"points": "100000"}, ":points:"),
    ],
)
def test_a_bad_sweep_is_named(thesis, argument, options, named):
    with pytest.raises(InputError, match=named):
        sweep_of(thesis, Request(argument, options))


def test_the_tornado_ranks_inputs_by_their_swing():
    case = judge(changed(thread(), "C", "a = 3e-8 /h\nb = 1e-8 /h\npfh = a + b"))
    found = swings(case, "T", "2")
    assert [swing.name for swing in found] == ["a", "b"]
    assert found[0][2:] == close((2.5e-8, 4e-8, 7e-8))


def test_explain_and_the_pages_show_the_remedy_and_the_chain(project):
    project.replace("beta = 2 %", "beta = 20 %")
    project.append(
        "index.rst", ".. sensitivity:: CALC_LOGIC.beta\n\n.. tornado:: THR_BRAKE\n\n.. thr-tree::"
    )
    run = cli("explain", "THR_BRAKE", "--dir", project.root)
    assert run.status == 1
    for words in (
        "Common cause, undetected",
        "at most 6.",
        "no value would",
        "CALC_CHANNEL: One channel",
    ):
        assert words in run.out
    built = project.sphinx()
    assert "What would meet it" in built.text("hazards")
    assert len(built.page("index").select(".safety-figure svg")) == 3


def test_a_kept_remedy_follows_a_change_to_another_contributor(tmp_path):
    def remedy(fit, cache):
        other = item("calculation", "D", f"pfh = {fit} FIT", demonstrates="T")
        items = [*thread(body=TREE, method="fault-tree"), other]
        return needed(judge(items, project=Project(tmp_path, cache=cache)))["a.rate"]

    assert remedy(10, tmp_path) > remedy(60, tmp_path) == remedy(60, None)
