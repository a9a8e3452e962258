"""The formulas and assumptions of each method, numbered once for all the calculations that use it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.one_item import method_name
from sphinx_safety.case.model.items import Item
from sphinx_safety.language.typesetting import typeset
from sphinx_safety.methods.framework import Origin, Result, Value
from sphinx_safety.methods.framework.registry import find_method
from sphinx_safety.views.model import (
    Block,
    Cell,
    ListLink,
    Math,
    Paragraph,
    Table,
    Text,
    joined,
    links,
)
from sphinx_safety.views.parts.working import Sheet, has_symbol

_ACRONYMS = re.compile(r"\b(iec|en|fmeda|fmeca|rbd|pds|thr|cbtc|modurban|d)\b")


@dataclass
class _Entry:
    """``formulas`` are the number of each, by its meaning and its LaTeX."""

    formulas: dict[tuple[str, str], int] = field(default_factory=dict)
    #: The meaning of each symbol that no formula gives.
    symbols: dict[str, str] = field(default_factory=dict)
    assumptions: dict[str, int] = field(default_factory=dict)
    #: The numbers of the formulas and of the assumptions of each calculation.
    uses: dict[str, tuple[list[int], list[int]]] = field(default_factory=dict)

    def add(self, sheet: Sheet) -> None:
        formulas, result = [], sheet.result
        for value in result.values:
            if value.origin is Origin.STEP and value.expression is not None:
                latex = f"{value.symbol} = {typeset(value.expression, sheet.symbol_of)}"
                formula = (value.meaning or value.name, latex)
                formulas.append(self.formulas.setdefault(formula, len(self.formulas) + 1))
            elif value.meaning and value.origin is not Origin.ARGUMENT and _is_symbol(value):
                self.symbols.setdefault(value.symbol, value.meaning)
        known = self.assumptions
        assumed = [known.setdefault(note, len(known) + 1) for note in _assumptions(result)]
        self.uses[sheet.item.id] = formulas, assumed


def _is_symbol(value: Value) -> bool:
    return value.quantity is not None and value.used and has_symbol(value)


def _assumptions(result: Result) -> list[str]:
    return [note for note in result.notes if note in result.assumptions]


@lru_cache(maxsize=1)
def _entries(case: Assessment) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    for item in case.graph.of_kind("calculation"):
        if (result := case.evaluated[item.id].result) and result.method != "formula":
            entries.setdefault(result.method, _Entry()).add(Sheet(case, item, result))
    return dict(sorted(entries.items()))


def explains_symbols(case: Assessment, result: Result) -> bool:
    """Whether the method is used so often that only the appendix says what its symbols mean."""
    entry = _entries(case).get(result.method)
    return entry is not None and len(entry.uses) > 2


def list_name(method: str) -> str:
    return f"method-{method}"


def title_of(method: str) -> str:
    """Its name as words: "Fault tree", "IEC 61508"."""
    words = re.sub(r"(?<=[a-z])(?=\d{4})", " ", method).replace("-", " ")
    words = _ACRONYMS.sub(lambda word: word[0].upper(), words).replace("koon", "KooN")
    return words[:1].upper() + words[1:]


def pointer_to_method(case: Assessment, item: Item) -> Text:
    name = method_name(item)
    entry = _entries(case).get(name)
    if entry is None or item.id not in entry.uses:
        return "" if name == "formula" else name
    kinds = zip(("formula", "assumption"), entry.uses[item.id], strict=True)
    used = (f"; {noun}{'s' * (len(n) > 1)} {_ranges(n)}" for noun, n in kinds if n)
    return ListLink(list_name(name), title_of(name)), *used


def _ranges(numbers: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])
    found = ([number for _, number in run] for _, run in runs)
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in found)


def methods_in_use(case: Assessment) -> dict[str, list[Block]]:
    return {name: list(_blocks(case, name, entry)) for name, entry in _entries(case).items()}


def _blocks(case: Assessment, name: str, entry: _Entry) -> Iterator[Block]:
    # Any further sentence tells the author how to write one.
    purpose = find_method(name, case.settings.methods).summary.partition(". ")[0].rstrip(".")
    yield Paragraph(f"{purpose}.")
    yield Paragraph(("Used by ", *links(entry.uses), "."), small=True)
    for text, number in entry.assumptions.items():
        yield Paragraph(f"Assumption {number}. {text}", small=len(entry.assumptions) > 5)
    rows: list[list[Cell]] = [
        [str(number), meaning, Math(latex, latex)]
        for (meaning, latex), number in entry.formulas.items()
    ]
    if rows:
        yield Table(("No.", "Quantity", "Formula"), rows, f"{title_of(name)}: formulas", (1, 8, 13))
    symbols = (
        (Math(symbol, symbol), f": {text.rstrip('.')}") for symbol, text in entry.symbols.items()
    )
    if legend := joined(symbols, ". "):
        yield Paragraph((*legend, "."), small=True)
