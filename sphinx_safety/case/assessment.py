"""The evaluated case. Every output and the exit status only render it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from sphinx_safety.case.evaluation.evaluator import Evaluator, Provider
from sphinx_safety.case.evaluation.outcomes import Evaluated, users_of
from sphinx_safety.case.evaluation.sample_statistics import Spreads
from sphinx_safety.case.evidence.checking import Checked
from sphinx_safety.case.evidence.related_cases import RelatedCase
from sphinx_safety.case.evidence.review_file import Review, Reviews
from sphinx_safety.case.evidence.support import Support
from sphinx_safety.case.judgement.answers import Answered
from sphinx_safety.case.judgement.hazard_risks import HazardRisk
from sphinx_safety.case.judgement.independence import Organisation
from sphinx_safety.case.judgement.require_lines import Condition
from sphinx_safety.case.judgement.second_opinions import second_opinions
from sphinx_safety.case.judgement.sil_levels import Integrity
from sphinx_safety.case.judgement.thr_verdicts import Comparison, compare_alternative
from sphinx_safety.case.lineage.tracing import Tracer
from sphinx_safety.case.model.items import Graph, Item
from sphinx_safety.case.model.sections import Section
from sphinx_safety.case.model.settings import Settings
from sphinx_safety.diagnostics import Finding, Location, Severity
from sphinx_safety.relations import grouped


@dataclass(frozen=True)
class Quote:
    """A value that prose prints, written as ``ID.name``."""

    reference: str
    location: Location


@dataclass(frozen=True)
class Project:
    """``sources`` holds the SHA-256 of each document by its path from ``root``.

    ``cache`` is a folder that outlives the build, and ``progress`` shows a line on long work.
    """

    root: Path = Path()
    name: str = ""
    version: str = ""
    conf: str = "conf.py"
    sources: Mapping[str, str] = field(default_factory=dict)
    quotes: tuple[Quote, ...] = ()
    sections: tuple[Section, ...] = ()
    to_do: tuple[Location, ...] = ()
    cache: Path | None = None
    progress: Callable[[str], None] | None = None


@dataclass(frozen=True, eq=False)
class Assessment:
    """``evaluated`` holds calculations and THR values; ``files`` every input file's SHA-256.

    ``review_states`` holds each item's reviews, with what has changed since each. The ``answered``
    doubts are not among the ``findings``.
    """

    project: Project
    settings: Settings
    graph: Graph
    evaluator: Evaluator
    evaluated: Mapping[str, Evaluated]
    lineage: Tracer
    conditions: Mapping[str, tuple[Condition, ...]]
    thrs: Mapping[str, Comparison]
    hazards: Mapping[str, HazardRisk]
    integrity: Integrity
    organisation: Organisation
    files: Mapping[str, str]
    related: Mapping[str, RelatedCase]
    evidence: Mapping[str, Checked]
    reviews: Reviews
    review_states: Mapping[str, list[tuple[Review, list[str]]]] = field(default_factory=dict)
    spreads: Spreads = field(default_factory=dict)
    support: Mapping[str, Support] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    answered: tuple[Answered, ...] = ()

    @property
    def items(self) -> Mapping[str, Item]:
        return self.graph.items

    @property
    def providers(self) -> Mapping[str, Provider]:
        return self.evaluator.providers

    @cached_property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity is Severity.ERROR]

    @property
    def passed(self) -> bool:
        return not self.errors

    @cached_property
    def empty(self) -> bool:
        """Whether the project holds no safety item at all."""
        return not any(item.safety for item in self.items.values())

    @cached_property
    def users(self) -> dict[str, list[str]]:
        return users_of(self.evaluated)

    @cached_property
    def findings_by_item(self) -> dict[str | None, list[Finding]]:
        return grouped((finding.item, finding) for finding in self.findings)

    @cached_property
    def answered_by_item(self) -> dict[str | None, list[Answered]]:
        return grouped((answered.doubt.item, answered) for answered in self.answered)

    def alternative(self, calculation: str, thr: str) -> Comparison:
        return compare_alternative(calculation, thr, self.lineage, self.spreads)

    @cached_property
    def second_opinions(self) -> Mapping[str, Mapping[str, float]]:
        return second_opinions(self.evaluator, self.related, self.thrs)

    def reported_at(self, key: str) -> Item:
        """The item that answers for a calculation: itself, or the related case that holds it."""
        return self.items[key if key in self.evaluated else key.partition(".")[0]]
