import math

import pytest
from scipy import stats

from sphinx_safety.case.assessment import Project
from sphinx_safety.case.evaluation import cache as cache_module
from sphinx_safety.case.evaluation import one_item
from sphinx_safety.methods.framework import Kind, Method, calculate
from tests.support.calculations import close
from tests.support.cases import changed, errors, item, judge, thread

SIGMA = math.log(3) / stats.norm.ppf(0.95)
LOGNORMAL = "lognormal(median = 4e-8 /h, error_factor = 3)"


@pytest.mark.parametrize(
    ("written", "peer"),
    [
        (LOGNORMAL, stats.lognorm(SIGMA, scale=4e-8)),
        (
            "lognormal(mean = 4e-8 /h, error_factor = 3)",
            stats.lognorm(SIGMA, scale=4e-8 / math.exp(SIGMA**2 / 2)),
        ),
        ("gamma(shape = 2, scale = 2e-8 /h)", stats.gamma(2, scale=2e-8)),
        ("gamma(mean = 4e-8 /h, shape = 2)", stats.gamma(2, scale=2e-8)),
        ("uniform(1e-8 /h, 12e-8 /h)", stats.uniform(1e-8, 11e-8)),
        ("normal(mean = 8e-8 /h, sd = 1e-8 /h)", stats.norm(8e-8, 1e-8)),
        ("share * 2e-7 /h\nshare = beta(2, 6)", stats.beta(2, 6, scale=2e-7)),
    ],
)
def test_distributions_against_scipy(written, peer):
    thr = judge(thread(body=f"pfh = {written}")).thrs["T"]
    assert thr.achieved == close(peer.mean(), 1e-5)
    assert [thr.spread.percentile(p) for p in (5, 50, 95)] == close(
        list(peer.ppf([0.05, 0.5, 0.95])), 2e-3
    )
    assert thr.spread.chance_at_most(1e-7) == close(peer.cdf(1e-7), 1e-3)


def test_the_gate_uses_the_mean_or_the_percentile_that_the_thr_names():
    items = thread(body=f"pfh = {LOGNORMAL}")
    assert judge(items).passed
    strict = judge(changed(items, "T", percentile="95"))
    assert "thr-unmet" in errors(strict)
    assert strict.thrs["T"].achieved == close(1.2e-7, 2e-3)


@pytest.mark.parametrize("percentile", ["0.95", "5", "100", "high"])
def test_an_unusable_percentile_demonstrates_nothing(percentile):
    assert "thr-not-demonstrated" in errors(judge(thread(percentile=percentile)))


def test_a_shared_input_is_drawn_once_and_the_mean_of_its_square_decides():
    items = thread("3e-11 /h", "pfh = A.rate * B.rate * 1e4 h")
    items += [item("calculation", "S", f"rate = {LOGNORMAL}")]
    items += [item("calculation", key, "rate = S.rate") for key in "AB"]
    case = judge(items)
    assert case.evaluated["C"].result["pfh"] < 3e-11
    assert case.thrs["T"].achieved == close(16e-12 * math.exp(2 * SIGMA**2), 5e-3)
    assert "thr-unmet" in errors(case)
    assert judge(items[::-1]).thrs["T"].achieved == case.thrs["T"].achieved


PAIR = f"""
mission_time = 1e4 h
rate = {LOGNORMAL}
top = a and b
a = tested(rate = rate, interval = 1e4 h)
b = tested(rate = rate, interval = 1e4 h)
"""
CHAIN = f"mission_time = 1e4 h\nrate = {LOGNORMAL}\nstart = ok\nhazardous = [two]\nok -> one : 2 * rate\none -> two : rate"


@pytest.mark.parametrize(("method", "body"), [("fault-tree", PAIR), ("markov", CHAIN)])
def test_samples_pass_through_iterative_methods(method, body):
    thr = judge(thread(body=body, method=method), samples=3000).thrs["T"]
    assert thr.spread.count == 300
    assert thr.achieved == close(16e-12 * math.exp(2 * SIGMA**2), 0.04)


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("pfh = normal(mean = 5e-8 /h, sd = 4e-8 /h)", "leaves its range"),
        (f"pfh = 2 * {LOGNORMAL}", "whole value"),
        ("pfh = lognormal(4e-8 /h, 3)", "median = …"),
        ("pfh = lognormal(median = 4e-8 /h, error_factor = 0.5)", "error factor"),
        ("pfh = uniform(1e-8 /h, 3)", "units"),
        (
            f"top = {LOGNORMAL}\nhalf = top / 2\npfh = uniform(half, 1e-7 /h)",
            "uncertain themselves",
        ),
    ],
)
def test_a_bad_distribution_is_an_error_and_demonstrates_nothing(body, named):
    case = judge(thread(body=body))
    assert {"calculation-error", "thr-not-demonstrated"} <= errors(case)
    assert any(named in finding.message for finding in case.errors)


def test_the_cache_serves_only_what_is_unchanged(tmp_path, monkeypatch):
    runs, run = [], one_item.run
    monkeypatch.setattr(
        one_item, "run", lambda method, *a, **k: runs.append(method.name) or run(method, *a, **k)
    )
    items = [
        *thread(body="pfh = D.lambda_du"),
        item("calculation", "D", 'table = "t.csv"', method="fmeda"),
    ]

    def achieved(fit):
        (tmp_path / "t.csv").write_text(f"module,lambda_dd (FIT),lambda_du (FIT)\nA,1,{fit}\n")
        runs.clear()
        return judge(items, project=Project(tmp_path, cache=tmp_path / "cache")).thrs[
            "T"
        ].achieved, len(runs)

    assert [achieved(50), achieved(50), achieved(60)] == [
        (close(5e-8), 2),
        (close(5e-8), 0),
        (close(6e-8), 2),
    ]
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-3])
    assert achieved(60) == (close(6e-8), 2)
    monkeypatch.setattr(cache_module, "_tool", lambda: "a later version")
    assert achieved(60) == (close(6e-8), 2)


def test_long_work_shows_progress(monkeypatch):
    lines = []
    monkeypatch.setattr(cache_module, "_PROGRESS_EVERY", -1)
    judge(thread(body=CHAIN, method="markov"), project=Project(progress=lines.append), samples=1000)
    assert "Calculating C: 50 of 100" in lines


def test_a_result_comes_out_of_the_cache_as_it_went_in(tmp_path):
    body = "architecture = 1oo1\nlambda_d = 90 FIT\ndc = 50 %"
    project = Project(tmp_path, cache=tmp_path / "cache")
    first, again = (judge(thread(body=body, method="iec61508"), project=project) for _ in "12")
    assert again.evaluated["C"].result is not first.evaluated["C"].result
    assert again.evaluated == first.evaluated


@pytest.mark.parametrize("written", ["own-rate", "Own rate", "OWN_RATE"])
def test_nothing_that_rests_on_a_teams_method_is_kept(tmp_path, written):
    def case(fit):
        def compute(sheet):
            tree = calculate("fault-tree", f"mission_time = 1 h\ntop = exponential({fit} FIT)")
            sheet.shared = tree.model
            sheet.record("pfh", tree["pfh"], kind=Kind.RATE, output=True)

        items = [
            *thread(body="mission_time = 1 h\ntop = D.top", method="fault-tree"),
            item("calculation", "D", "require 1 > 0", method=written),
        ]
        project = Project(tmp_path, cache=tmp_path / "cache")
        return judge(items, project=project, methods=[Method("own-rate", "", compute)])

    assert case(50).thrs["T"].verdict == "met"
    changed_method = case(500)
    assert changed_method.evaluated["D"].result["pfh"] == close(5e-7, 1e-6)
    assert changed_method.thrs["T"].verdict == "unmet"


WIDE = "uniform(10 FIT, 30 FIT)"


def percentile(*items):
    return judge(changed(items, "T", percentile=90), samples=1000).thrs["T"].achieved


def test_a_certain_contribution_adds_to_every_sample():
    certain = item("calculation", "D", "pfh = 50 FIT", demonstrates="T")
    assert percentile(*thread(body=f"pfh = {WIDE}"), certain) == close(78e-9, 1e-3)


def test_two_uncertain_calculations_that_meet_are_sampled_together():
    sources = (item("calculation", key, f"x = {WIDE}") for key in "AB")
    triangular = (60 - math.sqrt(80)) * 1e-9
    assert percentile(*thread(body="pfh = A.x + B.x"), *sources) == close(triangular, 0.015)


def test_a_name_with_a_dot_is_sampled():
    assert percentile(*thread(body=f"a.b = {WIDE}\npfh = 2 * a.b")) == close(56e-9, 1e-3)


def test_a_formula_is_sampled_along_with_the_algorithm_that_uses_it():
    tree = thread(body="mission_time = 1 h\ntop = exponential(D.x)", method="fault-tree")
    assert percentile(*tree, item("calculation", "D", f"x = {WIDE}")) == close(28e-9, 1e-2)


@pytest.mark.parametrize(
    ("method", "source"),
    [
        ("formula", f"pfh = {WIDE}"),
        ("fault-tree", f"mission_time = 1 h\ntop = exponential({WIDE})"),
    ],
)
def test_a_distribution_cannot_rest_on_another_calculations_uncertain_result(method, source):
    items = thread(body="pfh = uniform(0 FIT, D.pfh)")
    case = judge([*items, item("calculation", "D", source, method=method)], samples=1000)
    assert any("uncertain themselves" in finding.message for finding in case.errors)


def test_a_sample_without_a_pfh_is_an_error():
    def compute(sheet):
        if sheet.number("x") < 25e-9:
            sheet.record("pfh", sheet.number("x"), kind=Kind.RATE, output=True)

    own = Method("own", "", compute, model=True)
    case = judge(thread(body=f"x = {WIDE}", method="own"), methods=[own], samples=1000)
    assert any("has no 'pfh'" in finding.message for finding in case.errors)


def test_a_factor_that_must_be_positive_is_so_in_every_sample():
    body = "architecture = 1oo2\nlambda_du = 9 FIT\nbeta = 2 %\nc_moon = uniform(-1, 3)"
    case = judge(thread(body=body, method="pds"), samples=1000)
    assert any("'c_moon' of C leaves its range" in finding.message for finding in case.errors)
