"""Findings as the author reads them, in a terminal or a CI service. Deliverables have no hints."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.judgement.answers import head_of, read_answers
from sphinx_safety.case.model.declaration import ANSWERS
from sphinx_safety.diagnostics import Finding


def hint(case: Assessment, finding: Finding) -> str:
    """The further lines that say how to answer a doubt, each after a line break."""
    item = case.items.get(finding.item or "")
    if not (finding.doubt and item and item.safety):
        return ""
    option, head = f":{case.settings.names.get(ANSWERS, ANSWERS)}:", head_of(finding)
    given = read_answers(item.options.get(ANSWERS, ""), [head])
    if given:
        is_begun = any(answer.head == head for answer in given)
        step = f"{'finish this in' if is_begun else 'add this to'} the {option} of {item.id}"
    else:
        is_alone = not any(f.doubt and f is not finding for f in case.findings_by_item[item.id])
        step = f"add this to {item.id}{'' if is_alone else ' (one option holds all its answers)'}"
    line = f"{head}: …" if given else f"{option} {head}: …"
    return f"\n  If it is right as it stands, {step}, with the reason for the dots:\n    {line}"


def told(case: Assessment, finding: Finding) -> str:
    return f"{finding.message} [{finding.rule.label}]{hint(case, finding)}"
