"""The rules that map a team's parts to models: which parts each selects, and which rule wins."""

from __future__ import annotations

import fnmatch
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from sphinx_safety.diagnostics import suggest
from sphinx_safety.methods.framework import Worksheet
from sphinx_safety.methods.rates.prediction.entries import Entry, EntryReader, entry_columns
from sphinx_safety.methods.rates.prediction.handbook.handbooks import Catalogue
from sphinx_safety.methods.rates.table_inputs import account_for
from sphinx_safety.readers.bill_of_materials import (
    IDENTITY,
    BillLine,
    designator_prefix,
    expand_references,
)
from sphinx_safety.readers.tables import (
    Column,
    Layout,
    Options,
    Place,
    Row,
    Spelling,
    key,
    open_table_file,
)

MAX_RULES = 20_000
#: The sheet that holds the rules, where a workbook has one of this name.
RULES_SHEET = "Rules"

_FIELDS = ("part_number", "value", "footprint", "description", "manufacturer", "assembly")
_REMARKS = ("note", "notes", "remark", "remarks")


class Reach(IntEnum):
    """How closely a rule selects. The closer rule wins, and of two alike the later."""

    ALL = 0
    KIND = 1
    FEATURE = 2
    DESIGNATOR = 3


def _normal(text: str) -> str:
    # Case folding also makes the micro sign a Greek mu.
    return text.strip().casefold()


@dataclass(frozen=True)
class Pattern:
    """Alternatives separated by ``|``, in which ``*`` and ``?`` are wildcards."""

    text: str

    @cached_property
    def alternatives(self) -> frozenset[str]:
        return frozenset(map(_normal, self.text.split("|"))) - {""}

    @cached_property
    def literal(self) -> bool:
        return "*" not in self.text and "?" not in self.text

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        parts = (fnmatch.translate(part.replace("[", "[[]")) for part in self.alternatives)
        return re.compile("|".join(parts))

    def matches(self, text: str) -> bool:
        return text in self.alternatives if self.literal else bool(self._regex.match(text))


@dataclass(frozen=True, eq=False)
class MappingRule:
    """``kinds`` are designator letters or names. ``designators`` holds what each designator
    or range in the cell stands for."""

    number: int
    where: Place
    entry: Entry
    selects: str
    kinds: frozenset[str]
    designators: Mapping[str, frozenset[str]]
    patterns: Mapping[str, Pattern]

    @cached_property
    def reach(self) -> Reach:
        if self.designators:
            return Reach.DESIGNATOR
        if self.patterns:
            return Reach.FEATURE
        return Reach.KIND if self.kinds else Reach.ALL

    @cached_property
    def references(self) -> frozenset[str]:
        return self.kinds.union(*self.designators.values())


class RuleBook:
    def __init__(self, rules: Iterable[MappingRule]) -> None:
        self.rules = tuple(rules)
        # Each rule is filed under one thing that a part must have, so that few are tried.
        self._filed: dict[tuple[str, str], list[MappingRule]] = defaultdict(list)
        for rule in self.rules:
            exact = next((name for name, it in rule.patterns.items() if it.literal), None)
            if exact is not None and not rule.designators:
                keys = [(exact, text) for text in rule.patterns[exact].alternatives]
            else:
                keys = [("reference", text) for text in rule.references] or [("", "")]
            for filed_under in keys:
                self._filed[filed_under].append(rule)
        self._fields = {name for rule in self.rules for name in rule.patterns}

    def select(self, line: BillLine) -> Iterator[tuple[str, tuple[MappingRule, ...]]]:
        """Each reference of the line with the rules that select it, the weakest first."""
        texts = {name: _normal(getattr(line, name)) for name in self._fields}

        def fitting(keys: Iterable[tuple[str, str]]) -> list[MappingRule]:
            return [
                rule
                for filed_under in keys
                for rule in self._filed.get(filed_under, ())
                if all(pattern.matches(texts[name]) for name, pattern in rule.patterns.items())
            ]

        general = fitting([("", ""), *texts.items()])
        for reference in line.references:
            names = {_normal(reference), _normal(designator_prefix(reference) or reference)}
            found = {r for r in general if not r.references or not r.references.isdisjoint(names)}
            found.update(fitting(("reference", name) for name in names))
            yield reference, tuple(sorted(found, key=lambda rule: (rule.reach, rule.number)))


def read_rules(sheet: Worksheet, name: str, catalogue: Catalogue) -> RuleBook:
    """The rules of all files of the input ``name``, in order."""
    selectors = (*IDENTITY, Column("assembly"))
    # Of a bill's loose synonyms, "Comment" would turn a remark into a condition.
    columns = (*(Column(c.name, synonyms=c.synonyms) for c in selectors), *entry_columns())
    required = [(selector.name, said) for selector in selectors for said in ("model", "parameters")]
    required += [(selector.name, said) for selector in selectors for said in ("rate", "mtbf")]
    layout = Layout("a table of rules", columns, tuple(required), keep_other_rows=True)
    rules: list[MappingRule] = []
    for file in sheet.files(name) if sheet.given(name) else ():
        opened = open_table_file(file.path, file.label)
        named = key(RULES_SHEET) in map(key, opened.sheets)
        table = opened.read(
            layout, Options(RULES_SHEET if named else None, spelling=Spelling.NOWHERE)
        )
        for header in (table.headers[index] for index in table.other_columns):
            if key(header) not in _REMARKS:
                hint = suggest(header, [*(column.name for column in columns), "notes"])
                raise table.where.error(
                    f'A table of rules has no column "{header}", and ignoring it '
                    f"could widen a rule. Rename it, or keep remarks under Notes.{hint}"
                )
        if len(rules) + len(table.rows) > MAX_RULES:
            raise table.where.error(f"There are more than {MAX_RULES:,} rules. Use fewer.")
        reader = EntryReader(table.columns, catalogue)
        for row in table.rows:
            if entry := reader.read(row):
                rules.append(_rule(len(rules) + 1, row, entry))
            elif any(not row.is_blank(selector.name) for selector in selectors):
                raise row.error("model", "is empty, and the rule says nothing else. Complete it.")
        account_for(sheet, name, table)
    return RuleBook(rules)


def _rule(number: int, row: Row, entry: Entry) -> MappingRule:
    texts = {name: row.text(name) for name in ("reference", *_FIELDS) if not row.is_blank(name)}
    if not texts:
        raise row.error("reference", "is empty, so the rule selects nothing. For all, write *.")
    texts = {name: text for name, text in texts.items() if text != "*"}
    kinds, designators = set(), {}
    for piece in filter(None, map(str.strip, re.split("[|,;]", texts.get("reference", "")))):
        if re.fullmatch(r"[A-Za-z]+\$?\*?", piece):
            kinds.add(_normal(piece.rstrip("*")))
            continue
        try:
            if "*" in piece or "?" in piece:
                raise ValueError(f'holds "{piece}". Write letters such as R, or "R10-R19".')
            designators[piece] = frozenset(map(_normal, expand_references(piece)))
        except ValueError as error:
            raise row.error("reference", str(error)) from None
    patterns = {name: Pattern(texts[name]) for name in _FIELDS if name in texts}
    rule = MappingRule(
        number,
        row.where,
        entry,
        "; ".join(f"{name.replace('_', ' ')} {text}" for name, text in texts.items()),
        frozenset(kinds),
        designators,
        patterns,
    )
    if "reference" in texts and not rule.references:
        raise row.error("reference", "names no part. For all, write *.")
    if rule.reach is Reach.ALL and (entry.models is not None or entry.rate is not None):
        raise row.where.error(
            "This rule selects every part, so it would hide a part that has no "
            "model. Say which parts it is for, or leave it only its parameters."
        )
    return rule
