"""One case in both syntaxes, each slip of one line in it, and many of them in one real build.

``python -m tests.extension.accounting.mutants`` tries them all, which takes some minutes.
"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.support.projects import Project

#: The last lines of each item are those without which the rate would be lower, and nothing wrong.
#: ``@`` stands for the number of the copy.
ITEMS = [
    ("hazard", "Wrong-side failure", ["id: HAZ@", "severity: critical", "frequency: 1e-5 /h"], ""),
    ("thr", "Whole", ["id: TOP@", "value: 1e-5 /h", "limits: HAZ@"], ""),
    ("thr", "Logic", ["id: LOGIC@", "limits: HAZ@", "value: 3e-6 /h", "apportions: TOP@"], ""),
    ("thr", "Field", ["id: FIELD@", "value: 3e-6 /h", "apportions: TOP@", "percentile: 95"], "Outside."),
    ("calculation", "Relays", ["id: TREE@", "method: fault-tree", "demonstrates: LOGIC@"], """\
mission_time = 20 years
top = a and b
a = tested(rate = 2e-6 /h, interval = 1 year)
b = tested(rate = 2e-6 /h, interval = 1 year)

# From the checklist
cc = beta_factor(a, b,
    beta = 10 %)"""),
    ("calculation", "Watchdog", ["id: CHAIN@", "demonstrates: LOGIC@", "method: markov"], """\
start = ok
hazardous = [bad]
ok -> worn : 1e-5 /h
worn -> ok : 0.1 /h
worn -> bad : 1e-4 /h
bad -> ok : 0.1 /h

ok -> bad : 2e-8 /h"""),
    ("calculation", "Computer", ["id: VOTED@", "method: iec61508", "demonstrates: LOGIC@"], """\
architecture = 1oo2
lambda_du = 2000 FIT
lambda_dd = 9000 FIT
beta = 2 %
beta_d = 1 %
t1 = 1 year
mttr = 8 h
mrt = 200 h

proof_test_coverage = 60 %
t2 = 20 years"""),
    ("calculation", "Cable", ["id: CABLE@", "demonstrates: FIELD@"], """\
pfh = (cores
    + joints)
cores = uniform(10 FIT, 90 FIT)
joints = 5 FIT
require pfh < 900 FIT"""),
    ("calculation", "Lamp", ["id: LAMP@", "demonstrates: FIELD@"], "pfh = 30 FIT"),
]  # fmt: skip
THRS = ("TOP", "LOGIC", "FIELD")
_ANYWHERE = ["# Remark", "See the checklist.", "Common cause:", "x = 1", "- A point", "-------"]
_ANYWHERE += ["=======", "<<<<<<< HEAD", "||||||| base", ">>>>>>> theirs", "\tTabbed", ":note: so"]
FOREIGN = {
    "rst": [
        *(*_ANYWHERE, " One space", "..", ".. Remark", ".. note::", ".. note:: So", "::", "Thus::"),
        *(".. _label:", ".. code-block:: text", ".. math::", ".. only:: html", "| Line", ">>> 1"),
        *(".. [1] Footnote", ".. raw:: html", "Heading\n-------", "```", ".. index:: relay"),
    ],
    "md": [
        *(*_ANYWHERE, "```", "````", "~~~", ":::", "```text", "~~~text", "```python\nx = 1\n```"),
        *("```\nx\n```", "```{note}", ":::{note}", "```{math}", "% Remark", "<!--", "-->", "---"),
        *("<!-- Remark -->", "> Quoted", "$$", "````md", "(label)=", "<div>", "+++"),
    ],
}
CONF = """\
extensions = ["sphinx_safety", "myst_parser"]
myst_enable_extensions = ["colon_fence", "dollarmath"]
safety_samples = 1000
"""


def rst_lines():
    lines = ["Case", "====", ""]
    for kind, title, options, body in ITEMS:
        lines += [f".. {kind}:: {title}", *(f"   :{option}" for option in options), ""]
        lines += [*(f"   {line}".rstrip() for line in body.splitlines()), ""] if body else []
    return lines


def md_lines():
    """With each kind of fence, both ways to give options, and one item in a list."""
    lines = ["# Case", ""]
    for index, (kind, title, options, body) in enumerate(ITEMS):
        marks = ("```", "```", "~~~", "```", "```", ":::", "~~~", "```", "```")[index]
        head = ["---", *options, "---"] if index in (2, 6) else [f":{o}" for o in options]
        item = [f"{marks}{{{kind}}} {title}", *head, *(["", *body.splitlines()] if body else [])]
        if index == 4:
            lines += ["- In a list:", "", *(f"  {line}".rstrip() for line in (*item, marks)), ""]
        else:
            lines += [*item, marks, ""]
    return lines


CASES = {"rst": rst_lines(), "md": md_lines()}


def mutants(syntax):
    """What was done, and the text that it gives."""
    lines = CASES[syntax]
    for index, line in enumerate(lines[2:], 2):
        indent, above, below = len(line) - len(line.lstrip()), lines[:index], lines[index + 1 :]
        for depth in range(1, indent + 1):
            yield f"line {index + 1} dedented by {depth}", [*above, line[depth:], *below]
        if indent:
            yield f"line {index + 1} with a tab", [*above, f"\t{line.lstrip()}", *below]
        for foreign in FOREIGN[syntax]:
            yield f"{foreign!r} before line {index + 1}", [*above, foreign, line, *below]
            if line:
                padded = [*above, "", foreign, "", line, *below]
                yield f"{foreign!r} set off before line {index + 1}", padded


def outcomes(folder, syntax, chosen):
    """For each mutant, whether it lowers a rate, and the findings that the sound case lacks."""
    texts = ["\n".join(lines) for lines in (CASES[syntax], *(lines for _, lines in chosen))]
    files = {f"m{n}.{syntax}": f"{text}\n".replace("@", f"_{n}") for n, text in enumerate(texts)}
    index = "Cases\n=====\n\n.. toctree::\n   :glob:\n\n   m*\n"
    run = Project(folder, {"conf.py": CONF, "index.rst": index, **files}).check()
    assert run.status < 2, run.err[-2000:]
    data = run.data
    found = [set() for _ in texts]
    for finding in data["findings"]:
        if place := re.match(r"m(\d+)\.", finding["location"]):
            found[int(place[1])].add((finding["rule"], finding["severity"]))
    assert all(severity == "warning" for _, severity in found[0]), found[0]

    def achieved(thr, number):
        item = data["items"].get(f"{thr}_{number}")
        return item["values"].get("achieved") if item else 0

    for number, (what, _) in enumerate(chosen, 1):
        # Each copy draws its own samples, and no part is less than a tenth of FIELD's.
        rates = [
            (achieved(t, number), achieved(t, 0), 1e-9 if t == "LOGIC" else 0.03) for t in THRS
        ]
        lower = any(now is not None and now < was * (1 - noise) for now, was, noise in rates)
        yield what, lower, found[number] - found[0]


def verdict(lower, findings):
    if ("lost-item", "error") in findings:
        return "lost-item"
    if any(severity == "error" for _, severity in findings):
        return "another error"
    if ("lost-item", "warning") in findings:
        return "doubt"
    return "LOWER IN SILENCE" if lower else "no lower"


if __name__ == "__main__":
    for syntax in sys.argv[1:] or CASES:
        every, counts = list(mutants(syntax)), Counter()
        for start in range(0, len(every), 100):
            with tempfile.TemporaryDirectory() as folder:
                for what, *outcome in outcomes(Path(folder), syntax, every[start : start + 100]):
                    counts[verdict(*outcome)] += 1
                    print(syntax, verdict(*outcome), what, sorted(outcome[1]), sep="\t", flush=True)
        print(syntax, len(every), dict(counts), file=sys.stderr)
