"""A computed value as prose prints it."""

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.queries.values import read_reference, value_of
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import DIGITS
from sphinx_safety.methods.framework import Kind
from sphinx_safety.methods.sil_bands import sil_name
from sphinx_safety.views.model import Link, Number, Status, Text, Tone
from sphinx_safety.views.status import margin


def quoted(case: Assessment, text: str) -> Text:
    try:
        reference = read_reference(case, text)
        value = value_of(case, reference)
    except InputError:
        return Status(f"{text}: no value", Tone.BAD)
    key, name = reference.parts[0], ".".join(reference.parts[1:])
    if isinstance(value, str):
        return Link(key, value.replace("-", " "))
    outcome = case.evaluated.get(key)
    if outcome and outcome.result:
        named = outcome.result.named[name]
        thrs = case.graph.targets(key, "demonstrates") if name == "pfh" else []
        digits = max((case.thrs[thr].digits for thr in thrs), default=DIGITS)
        percent = named.kind is Kind.FRACTION or named.text.endswith("%")
        whole = named.kind is Kind.COUNT or not named.output
        return Number(value, digits, percent, trim=whole, item=key)
    if key in case.thrs:
        ratio = margin(case.thrs[key]) if name == "margin" else None
        return Number(value, ratio.digits if ratio else case.thrs[key].digits, item=key)
    if name.endswith("sil") and key not in case.providers:
        return Link(key, sil_name(int(value.value)))
    return Number(value, item=key)
