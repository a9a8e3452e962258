"""The parts of an EN 50129 safety case, and the sections of its technical safety report."""

from dataclasses import dataclass

from sphinx_safety.diagnostics import Location

#: After Tang 2015, chapters 4 and 5.
PARTS = {
    "definition-of-system": "Definition of system",
    "quality-management-report": "Quality management report",
    "safety-management-report": "Safety management report",
    "technical-safety-report": "Technical safety report",
    "related-safety-cases": "Related safety cases",
    "conclusion": "Conclusion",
}
REPORT_SECTIONS = {
    "introduction": "Introduction",
    "correct-functional-operation": "Assurance of correct functional operation",
    "effects-of-faults": "Effects of faults",
    "external-influences": "Operation with external influences",
    "application-conditions": "Safety-related application conditions",
    "safety-qualification-tests": "Safety qualification tests",
}
SECTIONS = PARTS | REPORT_SECTIONS


@dataclass(frozen=True)
class Section:
    name: str
    location: Location
    empty: bool
