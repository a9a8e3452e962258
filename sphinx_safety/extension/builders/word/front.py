"""The cover and the contents."""

from collections.abc import Sequence
from pathlib import Path

from sphinx_safety.extension.builders.paper.content.volumes import Volume
from sphinx_safety.extension.builders.paper.pictures.sources import logo_of
from sphinx_safety.extension.builders.word.handlers.images import drawing
from sphinx_safety.extension.builders.word.handlers.translator import Heading, Translator
from sphinx_safety.extension.builders.word.markup import (
    FIELD_END,
    Block,
    Cell,
    Paragraph,
    Row,
    Table,
    field_start,
    run,
    tag,
)

#: In points.
LOGO_SIZE = (150, 54)
SIGNATURE_HEIGHT = 28
#: The levels of headings that the contents list.
DEPTH = 3

_APPROVAL_COLUMNS = {"Approval": 3, "Name": 4, "Date": 2.2, "Signature": 4}


def cover(translator: Translator, volume: Volume, project: str, logo: Path | None) -> list[Block]:
    control, matter, width = volume.control, volume.matter, translator.frame.width
    verdict = "Status Good" if matter.passed else "Status Bad"
    facts = {
        "Document number": run(control.number or "Not assigned"),
        "Revision": run(control.revision or "Not assigned"),
        "Date": run(control.date),
        "Classification": run(control.classification),
        "Stage": run(matter.stage.title()),
        "Rule set": run(str(matter.rule_set)),
        "Automatic checks": translator.run(matter.verdict, style=verdict, size=11),
    }
    rows = [
        Row(
            [
                Cell([Paragraph("Cover Text", text)])
                for text in (translator.run(name, style="Label"), fact)
            ]
        )
        for name, fact in facts.items()
        if fact
    ]
    return [
        *([Paragraph("Picture", _logo(translator, logo), align="right")] if logo else []),
        Paragraph("Cover Text", translator.run(control.organisation, style="Label")),
        Paragraph("Subtitle", run(project)),
        Paragraph("Title", run(control.title)),
        Table("Safety Fields", (0.3 * width, 0.7 * width), rows),
        Paragraph("Cover Gap"),
        *approvals(volume, width),
    ]


def approvals(volume: Volume, width: float) -> list[Block]:
    note = Paragraph("Small Print", run("Passing the automatic checks is not an approval."))
    if not volume.control.approvals:
        return [note]
    head = [Cell([Paragraph("Table Heading", run(name))]) for name in _APPROVAL_COLUMNS]
    rows = [Row(head, repeats=True)]
    for approval in volume.control.approvals:
        texts = (approval["role"], approval["name"], approval["date"], "")
        middle = tag("vAlign", val="center")
        cells = [Cell([Paragraph("Table Text", run(text))], look=middle) for text in texts]
        rows.append(Row(cells, may_break=False, height=SIGNATURE_HEIGHT))
    shares = _APPROVAL_COLUMNS.values()
    widths = [width * share / sum(shares) for share in shares]
    return [Table("Safety Table", widths, rows, has_head=True), note]


def _logo(translator: Translator, logo: Path) -> str:
    picture = logo_of(logo, translator.pictures.add, translator.warnings)
    factor = min(LOGO_SIZE[0] / picture.width, LOGO_SIZE[1] / picture.height)
    return drawing(translator, picture, factor, "Logo")


def contents(translator: Translator, headings: Sequence[Heading]) -> list[Block]:
    """A field that already lists the headings. Only Word can know their pages, and adds them."""
    entries = [
        Paragraph(f"toc {heading.level}", translator.links.link(heading.key, run(heading.text)))
        for heading in headings
        if heading.level <= DEPTH
    ]
    entries[0].content = field_start(f'TOC \\o "1-{DEPTH}" \\h \\z') + entries[0].content
    title = Paragraph("TOC Heading", run("Contents"), new_page=True)
    if translator.template.styles.is_numbered(title.style):
        title.numbering, title.indent = (0, 0), 0
    return [title, *entries, Paragraph("Table Gap", FIELD_END)]
