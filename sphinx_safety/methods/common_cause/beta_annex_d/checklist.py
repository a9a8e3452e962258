"""The checklist for a logic subsystem, and the reading of its answers.

The points are those of IEC 61508-6 Table D.1 as given in Table 9.9 of Doğrugüven (2018). The
items are short paraphrases: the standard's own questions decide what earns them.
"""

from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import PLAIN, at_most


class Item(NamedTuple):
    measure: str
    x: float
    y: float


LOGIC = {
    "separate_signal_cables": Item("Each channel's signal cables take their own route", 1.5, 1.5),
    "separate_boards": Item("No circuit board is shared between channels", 3, 1),
    "separate_cabinets": Item("The channels stand well apart, as in two cabinets", 2.5, 0.5),
    "diverse_electrical": Item("Unlike electrical technology, such as relay and electronic", 8, 0),
    "diverse_electronic": Item("Unlike electronics, such as hard-wired and programmable", 6, 0),
    "low_diversity": Item("Low diversity: diagnostics built in the same technology", 2, 1),
    "medium_diversity": Item("Medium diversity: diagnostics built in another technology", 3, 2),
    "separate_designers": Item("Each channel had its own designers, kept apart", 1.5, 1.5),
    "separate_commissioning": Item(
        "Each channel has its own commissioning staff and tests", 1, 0.5
    ),
    "separate_maintenance": Item("Each channel has its own maintainers and service dates", 3, 0),
    "limited_cross_links": Item("Only diagnostic and voting data pass between channels", 0.5, 0.5),
    "proven_techniques": Item("The design techniques have over five years of good service", 0.5, 1),
    "proven_hardware": Item("This hardware has over five years in like conditions", 1, 1.5),
    "simple_system": Item("A simple system: about ten inputs or outputs a channel at most", 0, 1),
    "protected_io": Item("Inputs and outputs withstand excess voltage and current", 1.5, 0.5),
    "derating": Item("Every part is derated, by about two or more", 2, 0),
    "causes_designed_out": Item("Common causes found by FMEA or fault tree are designed out", 0, 3),
    "design_reviews": Item("Recorded design reviews acted on common causes", 0, 3),
    "field_feedback": Item("A recorded process takes every field failure back to design", 0.5, 3.5),
    "root_cause_procedure": Item(
        "Written rules find each fault's cause and check like parts", 0, 1.5
    ),
    "staggered_maintenance": Item(
        "Channels are serviced in turn, with diagnostics between", 1.5, 0.5
    ),
    "no_relocation": Item("Maintenance rules forbid moving parts that must stay apart", 0.5, 0.5),
    "off_site_repair": Item("A qualified centre repairs boards, tested before refitting", 0.5, 1),
    "low_coverage": Item("Coverage of 60 to 90 %, naming the module to replace", 0.5, 0),
    "medium_coverage": Item("Coverage of 90 to 99 %, naming the module to replace", 1.5, 1),
    "high_coverage": Item("Coverage above 99 %, naming the module to replace", 2.5, 1.5),
    "trained_designers": Item("Designers have recorded training on common causes", 2, 3),
    "trained_maintainers": Item("Maintainers have recorded training on common causes", 0.5, 4.5),
    "limited_access": Item("Few people can get at the equipment", 0.5, 2.5),
    "within_tested_range": Item("Conditions stay in the tested range without outside help", 3, 1),
    "separate_power_cables": Item("Power cables are kept from signal cables throughout", 2, 1),
    "environmental_tests": Item(
        "Immunity to every relevant influence is tested to standards", 10, 10
    ),
}
#: Items that exclude each other, from the lowest coverage to the highest.
COVERAGE_ITEMS = ("low_coverage", "medium_coverage", "high_coverage")
#: No item of the checklist is worth more than this for X or for Y.
OWN_ITEM = Item("", 10, 10)


def points(answer: syntax.Assignment, item: Item) -> tuple[float, float]:
    """X and Y for ``yes``, ``no``, a share such as ``40 %``, or points written as ``[x, y]``."""
    own = item is OWN_ITEM
    match answer.expression:
        case syntax.Name(word) if word.casefold() == "no":
            return 0.0, 0.0
        case syntax.Name(word) if word.casefold() == "yes" and not own:
            return item.x, item.y
        case syntax.Number(share, text) if "%" in text and share.value <= 1 and not own:
            return share.value * item.x, share.value * item.y
        case syntax.Items((syntax.Number(x), syntax.Number(y))) if (
            x.dimension == y.dimension == PLAIN
        ):
            if at_most(x.value, item.x) and at_most(y.value, item.y):
                return x.value, y.value
            raise InputError(
                f"'{answer.name}' can earn at most [{item.x:g}, {item.y:g}]. Lower its points.",
                line=answer.line,
            )
    forms = "no, or its points" if own else "yes, no, a share such as 40 %, or its points"
    raise InputError(f"Answer '{answer.name}' with {forms} as [x, y].", line=answer.line)
