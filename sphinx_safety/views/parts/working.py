"""A calculation's working: inputs with their sources, formulas, results and shares."""

import math
import re
from collections.abc import Iterator
from itertools import groupby

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Item
from sphinx_safety.language import syntax
from sphinx_safety.language.formatting import DIGITS, INPUT_DIGITS
from sphinx_safety.language.quantities import Quantity
from sphinx_safety.language.typesetting import symbol_for, typeset, upright
from sphinx_safety.methods.framework import Kind, Origin, Result, Value
from sphinx_safety.relations import grouped
from sphinx_safety.views.model import (
    Block,
    Cell,
    Code,
    FileLink,
    Folded,
    Link,
    Listing,
    Math,
    Number,
    Paragraph,
    Table,
    joined,
    links,
    without_empty_columns,
)
from sphinx_safety.views.parts.details import detail_blocks
from sphinx_safety.views.status import status
from sphinx_safety.views.wording import for_assessor

#: Values that come from other calculations get a digit more than results, to check them by.
CARRIED_DIGITS = DIGITS + 1
_MAX_SHARES = 12
_MAX_READERS = 6


def working(case: Assessment, item: Item) -> Iterator[Block]:
    outcome = case.evaluated[item.id]
    result = outcome.result
    if result is None:
        yield Listing(item.content)
        return
    sheet = Sheet(case, item, result)
    for table in (sheet.inputs(), sheet.steps(), sheet.results(), sheet.shares(), sheet.checks()):
        if table.rows:
            yield without_empty_columns(table)
    yield from (Paragraph(note, small=True) for note in result.notes)
    yield from objection(result)
    for reason, names in grouped((why, name) for name, why in result.absent.items()).items():
        yield Paragraph(("No ", *joined(map(Code, names)), f": {for_assessor(reason)}"), small=True)
    for detail in result.details:
        yield from detail_blocks(detail)
    shown = {value.line for value in result.values if value.origin is Origin.INPUT}
    model = (s for s in outcome.statements if not isinstance(s, syntax.Requirement))
    if remarks_in(item) or any(statement.line not in shown for statement in model):
        yield Folded("The model as written", [Listing(item.content)])


def objection(result: Result) -> Iterator[Block]:
    if result.objection:
        is_sound = "pfh" in result.outputs and "pfh" not in result.objected
        what = "A value here" if is_sound else "This result"
        yield Paragraph(f"{what} demonstrates no THR: {for_assessor(result.objection)}")


def remarks_in(item: Item) -> dict[int, str]:
    """The comments on lines of their own, by the line on which each run of them starts."""
    remarks: dict[int, str] = {}
    lines = enumerate(map(str.strip, item.content.split("\n")), item.content_line)
    for is_remark, run in groupby(lines, lambda line: line[1].startswith("#")):
        numbers, texts = zip(*run, strict=True)
        if is_remark and (text := " ".join(each.lstrip("# ") for each in texts).strip()):
            remarks[numbers[0]] = text
    return remarks


class Sheet:
    """The tables of a working."""

    def __init__(self, case: Assessment, item: Item, result: Result) -> None:
        self.case, self.item, self.result = case, item, result
        self.readers = grouped((name, v) for v in result.values for name in self._names_in(v))
        self.users: dict[str, list[str]] = {}
        for user in case.users.get(item.id, ()):
            for reference in case.evaluated[user].references:
                if reference.parts[0] == item.id:
                    self.users.setdefault(".".join(reference.parts[1:]), []).append(user)

    def _names_in(self, value: Value) -> list[str]:
        if value.expression is None or value.quantity is None:
            return []
        names = (
            node.name if isinstance(node, syntax.Name) else str(node)
            for node in syntax.walk(value.expression)
            if isinstance(node, syntax.Name | syntax.Reference)
        )
        return [name for name in dict.fromkeys(names) if name in self.result.named]

    def others_in(self, value: Value) -> list[str]:
        nodes = syntax.walk(value.expression) if value.expression else ()
        heads = (node.parts[0] for node in nodes if isinstance(node, syntax.Reference))
        if value.kind is Kind.CALCULATION:
            heads = (word.strip(' "[]') for word in value.text.split(","))
        return [head for head in dict.fromkeys(heads) if head in self.case.items]

    def is_formula(self, value: Value) -> bool:
        if value.origin is Origin.STEP:
            return True
        compound = not isinstance(value.expression, syntax.Reference)
        typed = value.origin is Origin.INPUT and value.quantity and not value.distribution
        return bool(typed) and compound and bool(self._names_in(value) or self.others_in(value))

    def symbol_of(self, name: str) -> str:
        return self.result.named[name].symbol if name in self.result.named else symbol_for(name)

    def _used_in(self, value: Value) -> Cell:
        if not value.used:
            return "not used by this method or architecture"
        readers = self.readers.get(value.name, [])
        shown = (Math(reader.symbol, reader.name) for reader in readers[:_MAX_READERS])
        more = [f"{len(readers) - _MAX_READERS} more here"] if len(readers) > _MAX_READERS else []
        return joined([*shown, *more, *links(self.users.get(value.name, ()))[::2]])

    def inputs(self) -> Table:
        rows = [
            [
                joined([Code(value.name), _meaning(value)], "\n"),
                Math(value.symbol, value.name) if self.readers.get(value.name) else None,
                self.input_value(value),
                self.source(value),
                self._used_in(value),
            ]
            for value in sorted(self.result.values, key=lambda value: value.line or math.inf)
            if value.origin in (Origin.INPUT, Origin.DEFAULT) and not self.is_formula(value)
        ]
        return Table(
            ("Input", "Symbol", "Value", "Source", "Used in"), rows, "Inputs", style="inputs"
        )

    def input_value(self, value: Value) -> Cell:
        others = self.others_in(value)
        if value.quantity is None:
            if value.kind is Kind.FILE:
                return joined(self._file(word) for word in _words(value))
            return links(others) or ", ".join(_words(value))
        if others:
            return number_of(value, CARRIED_DIGITS, item=others[0])
        if value.distribution:
            return joined(["mean", number_of(value, CARRIED_DIGITS)], " ")
        return number_of(value, INPUT_DIGITS, trim=True)

    def _file(self, written: str) -> Cell:
        tail = written.replace("\\", "/").rpartition("/")[2]
        labels = [f for f in self.case.evaluated[self.item.id].files if f.split("/")[-1] == tail]
        return FileLink(labels[0], text=written) if len(labels) == 1 else written

    def source(self, value: Value, separator: str = "\n") -> Cell:
        if value.origin is Origin.DEFAULT:
            return "default"
        written: Cell = None
        if value.quantity is not None:
            others = self.others_in(value)
            if others:
                written = Link(others[0], value.text.removesuffix(f".{value.name}"))
            elif value.text.replace(" ", "") != str(self.input_value(value)).replace(" ", ""):
                written = with_times_signs(value.text)
        return joined([written, value.comment or None], separator)

    def steps(self) -> Table:
        rows: list[list[Cell]] = []
        for value in self.result.values:
            if value.expression is not None and self.is_formula(value):
                latex = f"{value.symbol} = {typeset(value.expression, self.symbol_of)}"
                formula = Math(latex, f"{value.name} = {value.text}" if value.text else value.name)
                said = joined([value.meaning or None, value.comment or None], "\n")
                sources = links(self.others_in(value))
                about = joined([said or Code(value.name), sources], "\nfrom ")
                rows.append([about, formula, number_of(value, CARRIED_DIGITS)])
            elif value.origin is Origin.COMPUTED and not value.output:
                symbol = Math(value.symbol, value.name)
                rows.append([value.meaning or value.name, symbol, number_of(value, CARRIED_DIGITS)])
        return Table(("Step", "Formula", "Value"), rows, "Working", style="working")

    def results(self) -> Table:
        """Every name of a formula is an output, so only its last, and those in use, stand here."""
        outputs = [value for value in self.result.values if value.output]
        if self.result.method == "formula":
            outputs = [v for v in outputs if v.name in self.users and self.is_formula(v)]
        rows: list[list[Cell]] = [
            [
                Code(value.name),
                value.meaning,
                number_of(value, DIGITS),
                links(self.users.get(value.name, ())),
            ]
            for value in outputs
        ]
        return Table(("Output", "Meaning", "Value", "Used by"), rows, "Results")

    def shares(self) -> Table:
        result = self.result
        whole = result.named.get(result.shares_of)
        if whole is None or whole.quantity is None or not whole.quantity.value:
            return Table((), ())
        total = whole.quantity
        ordered = sorted(result.shares, key=lambda share: -share.value)
        parts = [(s.label, s.symbol, s.value) for s in ordered[:_MAX_SHARES]]
        if rest := ordered[_MAX_SHARES:]:
            parts.append((f"{len(rest):,} smaller ones", None, sum(s.value for s in rest)))
        rows: list[list[Cell]] = [
            [
                label,
                Math(symbol, label) if symbol else None,
                Number(total._replace(value=value)),
                Number(Quantity(value / total.value), percent=True),
            ]
            for label, symbol, value in parts
        ]
        return Table(("Part", "Term", "Value", "Share"), rows, f"Shares of {result.shares_of}")

    def checks(self) -> Table:
        rows: list[list[Cell]] = [
            [
                joined([Code(c.statement.text), c.statement.comment or None], "\n"),
                for_assessor(c.fault.message) if c.fault else c.numbers,
                status("holds" if c.holds else "error" if c.fault else "false"),
            ]
            for c in self.case.conditions.get(self.item.id, ())
        ]
        return Table(("Required", "Values", "Outcome"), rows, "Conditions")


def with_times_signs(expression: str) -> str:
    return re.sub(r"(?<!\*)\*(?!\*)", "×", expression)


def has_symbol(value: Value) -> bool:
    """Not just its name, set upright in whole or in part."""
    return not re.search(r"\\text\{[^}]{4}", value.symbol) and value.symbol != upright(value.name)


def _meaning(value: Value) -> str | None:
    """Of a choice, only what it is: the rest of its help lists the words to choose from."""
    is_choice = value.kind in (Kind.CHOICE, Kind.TEXT)
    return (re.split("[,;]", value.meaning)[0] if is_choice else value.meaning) or None


def _words(value: Value) -> list[str]:
    expression = value.expression
    items = expression.items if isinstance(expression, syntax.Items) else (expression,)
    simple = [item for item in items if isinstance(item, syntax.Text | syntax.Name)]
    return list(map(syntax.as_word, simple)) if len(simple) == len(items) else [value.text]


def number_of(value: Value, digits: int, trim: bool = False, item: str | None = None) -> Cell:
    if value.quantity is None:
        return None
    percent = value.kind is Kind.FRACTION or value.text.endswith("%")
    return Number(value.quantity, digits, percent, trim, item)
