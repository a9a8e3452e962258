"""``junit.xml``: a test case for each THR and each rule, which fails just where the gate does."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.thr_verdicts import Verdict
from sphinx_safety.diagnostics import Finding, Rule, Severity
from sphinx_safety.exports.markup import fit_for_xml
from sphinx_safety.language.formatting import format_rate
from sphinx_safety.views.terminal import hint

FILE_NAME = "junit.xml"
_VERDICT_RULES = (Rule.THR_UNMET, Rule.THR_NOT_DEMONSTRATED)


def as_junit(case: Assessment) -> bytes:
    root = Element("testsuites", name=case.project.name)
    thrs = SubElement(root, "testsuite", name="tolerable hazard rates")
    for key, thr in case.thrs.items():
        place = case.items[key].location
        test = SubElement(
            thrs, "testcase", classname="thr", name=key, file=place.path, line=str(place.line)
        )
        own = [f for f in case.findings_by_item.get(key, ()) if f.rule in _VERDICT_RULES]
        if thr.verdict is Verdict.MET and thr.achieved and thr.thr:
            rates = (format_rate(rate, thr.digits) for rate in (thr.achieved, thr.thr))
            SubElement(test, "system-out").text = "achieved {}, tolerable {}".format(*rates)
        elif not _record(case, test, own):
            SubElement(test, "skipped", message=f"{thr.verdict}, and the rule is only a warning")
    rules = SubElement(root, "testsuite", name="rules")
    properties = SubElement(rules, "properties")
    SubElement(properties, "property", name="stage", value=case.settings.stage)
    SubElement(properties, "property", name="rule set", value=str(case.settings.rule_set))
    if case.answered:
        SubElement(properties, "property", name="answered doubts", value=str(len(case.answered)))
    for rule, severity in case.settings.rule_overrides.items():
        SubElement(properties, "property", name=f"changed rule {rule.label}", value=severity.value)
    for rule in Rule:
        test = SubElement(rules, "testcase", classname="rule", name=rule.label)
        _record(case, test, [finding for finding in case.findings if finding.rule is rule])
    for suite in (root, thrs, rules):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("skipped", "skipped")):
            suite.set(count, str(sum(1 for _ in suite.iter(tag))))
    ElementTree.indent(root)
    text = fit_for_xml(ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'.encode()


def _record(case: Assessment, test: Element, findings: list[Finding]) -> bool:
    """Whether the test failed."""
    lines = "\n".join(f"{f.location}: {f.severity}: {f.message}{hint(case, f)}" for f in findings)
    errors = [finding for finding in findings if finding.severity is Severity.ERROR]
    if errors:
        SubElement(test, "failure", message=errors[0].message).text = lines
    elif findings:
        SubElement(test, "system-out").text = lines
    return bool(errors)
