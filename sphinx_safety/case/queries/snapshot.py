"""The assessment as plain data, unrounded, in hours, per hour and plain fractions."""

from itertools import chain
from typing import Any

from sphinx_safety import __version__
from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.digests import digests_as_read
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.standing import plain, standing_of, units_in
from sphinx_safety.diagnostics import Finding
from sphinx_safety.readers.baseline import FORMAT


def as_data(case: Assessment) -> dict[str, Any]:
    traced = {key for item in case.items.values() for ids in item.links.values() for key in ids}
    overrides = sorted((rule.label, s.value) for rule, s in case.settings.rule_overrides.items())
    return {
        "format": FORMAT,
        "tool": {"name": "sphinx-safety", "version": __version__},
        "project": {"name": case.project.name, "version": case.project.version},
        "passed": case.passed,
        "kind": case.settings.kind,
        "stage": case.settings.stage,
        "rule_set": case.settings.rule_set,
        "changed_rules": dict(overrides),
        "settings": _settings(case),
        "items": {
            key: _item(case, item)
            for key, item in case.items.items()
            if item.safety or item.links or key in traced
        },
        "findings": [_finding(f) | {"severity": f.severity.value} for f in case.findings],
        "answered_doubts": [_finding(a.doubt) | {"answer": a.answer} for a in case.answered],
        "reviews": [
            {"item": review.item, "by": review.by, "date": review.date, "changed": changed}
            for review, changed in chain.from_iterable(case.review_states.values())
        ],
        **_files(case),
    }


def _finding(finding: Finding) -> dict[str, Any]:
    return {
        "rule": finding.rule.label,
        "item": finding.item,
        **({"doubt": finding.doubt} if finding.doubt else {}),
        "location": str(finding.location),
        "message": finding.message,
    }


def _files(case: Assessment) -> dict[str, Any]:
    """The same for a checkout with LF and one with CRLF, so that a pin on it holds for both."""
    root, hashes, others = case.project.root, {}, {}
    for label, exact in case.files.items():
        found = digests_as_read(root / label, exact)
        hashes[label] = found.lf
        if more := sorted({found.crlf, found.exact} - {found.lf}):
            others[label] = more
    return {"files": hashes, "other_line_ends": others}


def _settings(case: Assessment) -> dict[str, Any]:
    """Those that decide findings, besides the stage and the rules."""
    matrix, profile = case.settings.risk_matrix, case.settings.role_profile
    separations = [
        [list(s.roles), list(s.others), s.by, s.sil, s.unless] for s in profile.separations
    ]
    return {
        "risk_matrix": {
            "severities": list(matrix.severities),
            "frequencies": {row.name: [row.lowest_rate, *row.risks] for row in matrix.frequencies},
        },
        "role_profile": {"required": list(profile.required), "separations": separations},
        "samples": case.settings.samples,
    }


def _item(case: Assessment, item: Item) -> dict[str, Any]:
    standing = standing_of(case, item)
    values = standing.values()
    return {
        "type": item.type,
        "title": item.title,
        "location": str(item.location),
        "safety": item.safety,
        "options": dict(sorted(item.options.items())),
        "extras": dict(sorted(item.extras.items())),
        "content": item.content,
        "links": {link: list(targets) for link, targets in sorted(item.links.items())},
        "verdict": standing.verdict(),
        "values": plain(values),
        "units": units_in(values),
        **standing.stored(),
    }
