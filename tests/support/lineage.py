"""Small cases in which a value takes some steps on its way to a THR."""

import json

from sphinx_safety.case.model.digests import portable_digest
from sphinx_safety.case.queries.snapshot import as_data
from tests.support.cases import item, judge, thread


def calc(key, body, method="formula", **given):
    return item("calculation", key, body, method=method, **given)


def tree(key, body, mission="20 years", **given):
    return calc(key, f"mission_time = {mission}\n{body}", "fault-tree", **given)


def repairable(rate):
    return f"repairable(rate = {rate}, mttr = 8 h)"


#: Two channels with one supply. Each has 1.5e-6 /h, and the supply alone 5e-7 /h.
CHA = tree("CHA", f"top = cpu or psu\ncpu = {repairable('1e-6 /h')}\npsu = {repairable('5e-7 /h')}")
CHB = tree("CHB", f"top = cpu or CHA.psu\ncpu = {repairable('1e-6 /h')}")
#: Like CHB, but with a supply of its own.
CHC = tree("CHC", f"top = cpu or psu\ncpu = {repairable('1e-6 /h')}\npsu = {repairable('5e-7 /h')}")

#: No SIL by Route 1H.
WEAK = (
    "architecture = 1oo1\nelement_type = B\nlambda_du = 20 FIT\nlambda_dd = 20 FIT\n"
    "lambda_sd = 0 FIT\nlambda_su = 0 FIT\nt1 = 1 year\nmttr = 8 h"
)
#: 5.1e-8 /h by the formula, and 2.0e-6 /h by the Markov model.
DISPUTED = (
    "architecture = 1oo2D\nedition = 2000\nk = 90 %\nlambda_du = 1e-7 /h\nlambda_dd = 1e-5 /h\n"
    "lambda_sd = 1e-6 /h\nbeta = 1 %\nbeta_d = 0.5 %\nt1 = 1 year\nmttr = 8 h"
)


def case_of(body, *others, method="formula", budget="1e-7 /h", root=None, thr=None, **settings):
    items = [*thread(budget, body, method, **(thr or {})), *others]
    return judge(items, root, **settings) if root else judge(items, **settings)


def said(case, rule):
    return [finding for finding in case.findings if finding.rule.label == rule]


def strength(case, rule):
    """How firmly a rule has spoken: "certain", "doubt" or None."""
    findings = said(case, rule)
    return ("doubt" if all(f.doubt for f in findings) else "certain") if findings else None


def pinned(case, folder, key="P", edit=None):
    """The item by which another case rests on this one."""
    data = as_data(case)
    data["project"]["version"] = "1"
    if edit:
        edit(data)
    path = folder / f"{key}.json"
    path.write_text(json.dumps(data), encoding="utf-8")
    return item("related-case", key, file=path.name, version="1", sha256=portable_digest(path))
