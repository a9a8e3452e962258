"""The report directives, and the check of each use before the verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from docutils import nodes
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx_needs.config import NeedsSphinxConfig
from sphinx_needs.exceptions import NeedsInvalidFilter
from sphinx_needs.filter_common import filter_single_need
from sphinx_needs.need_item import NeedItem
from sphinx_needs.utils import DummyOptionSpec

from sphinx_safety.case.assess import with_files, with_problems
from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.items import Lost
from sphinx_safety.diagnostics import InputError, Location, Problem, Rule, suggest
from sphinx_safety.extension.document_records import ReportUse, current_record, place_of, records_of
from sphinx_safety.extension.reading.items import lost_notice
from sphinx_safety.extension.reading.nodes import safety_report
from sphinx_safety.extension.state import state_of
from sphinx_safety.views.reports import Request, reports


class ReportDirective(SphinxDirective):
    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[Any] = DummyOptionSpec()
    report_name: ClassVar[str]

    def run(self) -> list[nodes.Node]:
        report, place = reports()[self.report_name], place_of(self)
        options = {name: (value or "").strip() for name, value in self.options.items()}
        known = {"filter", *report.options}
        faults = [f"It has no option :{o}:.{suggest(o, known)}" for o in options.keys() - known]
        if (self.arguments and not report.argument) or self.content:
            faults.append("It takes no text. Put its options right below it, between colons.")
        if faults:
            message = f"The {report.name} was not read. {min(faults)}"
            current_record(self.env).lost.append(Lost(place, message))
            return [lost_notice(message, self.block_text)]
        condition = options.pop("filter", "")
        request = Request(" ".join(self.arguments), options, place)
        use = ReportUse(report.name, request, condition)
        current_record(self.env).reports.append(use)
        return [safety_report(use=use, docname=self.env.docname)]


def check_reports(
    env: BuildEnvironment, case: Assessment, needs: Mapping[str, NeedItem]
) -> Assessment:
    """Settle every request now, so that each builder gives the same verdict."""
    requests, problems = state_of(env).requests, []
    files: list[str] = []
    for docname, record in sorted(records_of(env).items()):
        for use in record.reports:
            place = use.request.location
            try:
                request = replace(use.request, keep=_kept(env, use.filter, docname, needs))
                check = reports()[use.name].check
                files += (check(case, request) if check else None) or ()
                requests[docname, place] = request
            except InputError as error:
                requests[docname, place] = None
                at = place if error.file else Location(place.path, error.line or place.line)
                problems.append(Problem(Rule.UNKNOWN_VALUE, None, at, f"{use.name}: {error}"))
    return with_problems(with_files(case, files), problems)


def _kept(
    env: BuildEnvironment, condition: str, docname: str, needs: Mapping[str, NeedItem]
) -> frozenset[str] | None:
    if not condition:
        return None
    config = NeedsSphinxConfig(env.config)
    everything: Iterable[NeedItem] = list(needs.values())
    kept, complaints = set(), []
    for key, need in needs.items():
        try:
            if filter_single_need(need, config, condition, everything, origin_docname=docname):
                kept.add(key)
        except NeedsInvalidFilter as error:
            complaints.append(str(error))
    # A comparison with a field that a need lacks, such as a hazard's margin, only leaves it out.
    grave = [text for text in complaints if "NoneType" not in text]
    if grave or (complaints and len(complaints) == len(needs)):
        raise InputError(f"{(grave or complaints)[0].rstrip('.')}. Correct the :filter:.")
    return frozenset(kept)
