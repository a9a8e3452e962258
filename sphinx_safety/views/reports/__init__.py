"""The report directives. Each module of this folder with a ``REPORT`` becomes one."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.discovery import modules_in
from sphinx_safety.case.model.items import Item
from sphinx_safety.diagnostics import Location
from sphinx_safety.views.model import Block, Paragraph, Table


@dataclass(frozen=True)
class Request:
    """One use of a report. ``keep`` holds the IDs that pass its filter, or is None for all."""

    argument: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    location: Location = field(default_factory=lambda: Location(""))
    keep: frozenset[str] | None = None

    def keeps(self, item: str | None) -> bool:
        return self.keep is None or item in self.keep

    def select(self, case: Assessment, kind: str) -> list[Item]:
        return [item for item in case.graph.of_kind(kind) if self.keeps(item.id)]


@dataclass(frozen=True)
class Report:
    """``options`` and ``argument`` say what each means, where the report takes it.

    ``check`` runs before the verdict, for every builder. It raises ``InputError`` for any request
    that ``build`` could not serve, and returns the labels of the files that the report reads.
    """

    name: str
    meaning: str
    build: Callable[[Assessment, Request], Iterable[Block]]
    options: Mapping[str, str] = field(default_factory=dict)
    argument: str = ""
    check: Callable[[Assessment, Request], Iterable[str] | None] | None = None

    @property
    def caption(self) -> str:
        """On paper, it stands over a table that has no title."""
        words = self.name.removeprefix("safety-").replace("-", " ").capitalize()
        return re.sub(r"^(Thr|Srac)\b", lambda acronym: acronym[0].upper(), words)


@cache
def reports() -> dict[str, Report]:
    found = [module.REPORT for module in modules_in(__name__) if hasattr(module, "REPORT")]
    return {report.name: report for report in found}


def or_nothing(table: Table, nouns: str) -> Block:
    return table if table.rows else Paragraph(f"There are no {nouns} to list.")
