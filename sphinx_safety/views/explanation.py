"""An item, and the chain of calculations behind it."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.readers.tables.questions import INDENT
from sphinx_safety.views.cards import blocks_of, card_of
from sphinx_safety.views.model import Block, Heading, Listing, Paragraph
from sphinx_safety.views.parts.remedies import remedy_blocks


def explanation(case: Assessment, key: str) -> Iterator[Block]:
    queue = [key]
    for current in queue:
        item = case.items[current]
        card, blocks = card_of(case, item), blocks_of(case, item)
        yield Heading(f"{current}: {item.title}" + (f" [{card.status}]" if card.status else ""))
        yield card.fields
        # The fields wrap, and options to paste must stay whole.
        messages = (finding.message for finding in case.findings if finding.item == current)
        if lines := [n.strip() for m in messages for n in m.splitlines() if n.startswith(INDENT)]:
            yield Listing("\n".join(lines))
        if current in case.thrs and case.thrs[current].verdict is Verdict.UNMET:
            remedies = remedy_blocks(case, current)
            blocks = [
                b for b in blocks if b not in remedies and not isinstance(b, Paragraph)
            ] + remedies
        yield from blocks
        links = ("limits", "apportions", "demonstrates")
        behind = [other for link in links for other in case.graph.sources(current, link)]
        behind += case.evaluated[current].uses if current in case.evaluated else []
        queue += [
            other for other in dict.fromkeys(behind) if other in case.items and other not in queue
        ]
