"""The THRs sheet, whose verdicts follow the live calculations."""

from collections.abc import Iterable

from sphinx_safety.case.judgement.thr_verdicts import Comparison
from sphinx_safety.exports.workbook.book import INPUT, Book, Sheet, number_format
from sphinx_safety.exports.workbook.cells import Cells, operands_of
from sphinx_safety.exports.workbook.formulas import REBUILD, at_most, guarded, literal
from sphinx_safety.exports.workbook.limits import fits
from sphinx_safety.exports.workbook.rounding import NOISE
from sphinx_safety.exports.workbook.watching import unless_changed
from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.views.model import links
from sphinx_safety.views.status import level, status
from sphinx_safety.views.wording import for_assessor

NAME = "THRs"
_COLUMNS = (
    "THR",
    "Title",
    "Tolerable (/h)",
    "Achieved (/h)",
    "Margin",
    "Verdict",
    "As built",
    "Needs",
    "Scope",
    "From",
    "Belongs to",
    "Remark",
)
_MET = '"met"'
MARGIN = {"num_format": "0.000"}


def rate_format(thr: Comparison) -> dict[str, str]:
    return number_format(Quantity(1e-9, RATE), max(thr.digits, 3), unit=False) | {"align": "right"}


def write_verdicts(sheet: Sheet, cells: Cells) -> None:
    book, case = sheet.book, sheet.book.case
    sheet.head(_COLUMNS, (22, 38, 15, 15, 10, 16, 16, 9, 10, 24, 22, 36), len(case.thrs))
    for key, thr in case.thrs.items():
        item, word = case.items[key], status(thr.verdict).text
        parents = (*item.links.get("limits", ()), *item.links.get("apportions", ()))
        remark = "; ".join(map(for_assessor, thr.reasons)) or (
            "Achieved is sampled, and not live." if thr.spread else ""
        )
        row = (
            key,
            item.title,
            "",
            "",
            "",
            word,
            status(thr.verdict),
            level(case.integrity.levels.get(key)),
            thr.scope,
        )
        for column, cell in enumerate(
            (*row, links((p.item for p in thr.contributions), "\n"), links(parents, "\n"), remark)
        ):
            sheet.put(column, cell)
        names = {name: book.name(key, name) for name in ("thr", "achieved")}
        if thr.thr is not None:
            expression = case.evaluated[key].statements[0].expression
            assert expression is not None
            if operands_of(expression):
                live = cells.live(key, expression)
                formula = (
                    guarded(live) if live else cells.watched(key, expression, literal(thr.thr))
                )
                sheet.formula(2, formula, thr.thr, rate_format(thr))
            else:
                sheet.number(2, thr.thr, rate_format(thr), INPUT)
        if thr.achieved is not None and thr.margin is not None:
            sheet.formula(3, _achieved(book, cells, thr), thr.achieved, rate_format(thr))
            sheet.formula(4, guarded(f"{names['thr']}/{names['achieved']}"), thr.margin, MARGIN)
            sheet.formula(5, _verdict(book, cells, key, thr), word)
        for column, name in enumerate(("thr", "achieved", "margin", "verdict"), 2):
            sheet.call(column, key, name)
        sheet.next()
    sheet.colour_verdicts(5)


def _terms(book: Book, thr: Comparison) -> dict[str, float | str]:
    """The cell of each contribution, and what it holds."""
    case, terms = book.case, dict[str, float | str]()
    for part in thr.contributions:
        result = None if part.item in case.thrs else case.evaluated[part.item].result
        name, rate = ("pfh", result["pfh"]) if result else ("achieved", part.rate or 0)
        terms[book.name(part.item, name)] = rate
    return terms


def _achieved(book: Book, cells: Cells, thr: Comparison) -> str:
    terms = _terms(book, thr)
    formula = (
        f"MAX({','.join(f'{term}+0' for term in terms)})"
        if thr.scope == "each"
        else "+".join(terms)
    )
    if thr.spread:
        terms |= cells.counts_behind(part.item for part in thr.contributions)
    elif fits(formula) and fits(_all_above_zero(terms)):
        return guarded(formula)
    return unless_changed(cells.watch.changes(terms), literal(thr.achieved or 0))


def _all_above_zero(terms: Iterable[str]) -> str:
    """A rate that is not above zero demonstrates nothing, and must not offset another."""
    return f"MIN({','.join(terms)})>0"


def _verdict(book: Book, cells: Cells, key: str, thr: Comparison) -> str:
    achieved, budget = (f"({book.name(key, name)}+0)" for name in ("achieved", "thr"))
    tests = [f"{achieved}>0"]
    if len(thr.contributions) > 1 and fits(positive := _all_above_zero(_terms(book, thr))):
        tests.append(positive)
    children = book.case.graph.sources(key, "apportions") if thr.scope == "calculated" else []
    verdicts = {book.name(child, "verdict"): "met" for child in children}
    shown = f"AND({','.join([*tests, *(name + '=' + _MET for name in verdicts)])})"
    if not fits(shown):
        shown = f"AND({','.join(tests)},{cells.watch.changes(verdicts)}=0)"
    compared = f'IF({at_most(achieved, budget)},{_MET},"unmet")'
    if thr.margin and 1e-15 < abs(thr.margin - 1) < NOISE:
        # So close to the THR, the last digits of a spreadsheet's arithmetic must not decide.
        near = f"ABS({budget}/{achieved}-{literal(thr.margin)})<{literal(NOISE)}"
        compared = f'IF({near},"{thr.verdict}",{compared})'
    return f'IFERROR(IF({shown},{compared},"not demonstrated"),"{REBUILD}")'
