"""A second, plainer opinion on what the assessor may read of the findings."""

import re

from sphinx_safety.views.model import Heading, Paragraph, plain
from sphinx_safety.views.reports import Request
from sphinx_safety.views.reports.overview.lists import lists
from sphinx_safety.views.reports.overview.open_points import kinds_of
from sphinx_safety.views.wording import for_assessor

ADVICE = re.compile(
    r"(?<![\w:]):[a-z_]+:|sphinx-safety \w|[Tt]o paste|Did you mean|"
    r"[.?] (Add|Check|Choose|Correct|Give|Keep|Mend|Put|Raise|Remove|Save|Say|Set|Use|Write) |"
    r"\. (If|To|Once) "
)


def assert_fit_for_the_assessor(case):
    """No advice is left, no first fact is lost, and the lists account for every finding."""
    for finding in (*case.findings, *(entry.doubt for entry in case.answered)):
        facts = for_assessor(finding)
        assert not ADVICE.search(facts), facts
        opening = re.split(r"\. |\n", finding.message)[0]
        assert set(re.findall(r"[A-Z]{2,}\w*|\d+", opening)) <= set(
            re.findall(r"[A-Z]{2,}\w*|\d+", facts)
        )
    under = {}
    for block in lists(case):
        if isinstance(block, Heading):
            texts = under[block.name] = []
        elif isinstance(block, Paragraph):
            texts.append(plain(block.text))
    kinds = kinds_of(case, Request())
    assert sorted(id(f) for kind in kinds for f in kind.findings) == sorted(map(id, case.findings))
    for kind in kinds:
        text = " ".join(under[kind.name])
        for finding in kind.findings:
            assert (finding.item or "") in text
            facts = for_assessor(finding).removeprefix(finding.item or "").lstrip(": ")
            assert finding.bare or facts in text
