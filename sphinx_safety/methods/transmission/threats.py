"""The threats to a transmission system and their defences.

The matrices are EN 50159's, as given in Tables 9.23 and 9.25 of Doğrugüven (2018).
"""

from typing import NamedTuple

from sphinx_safety.methods.framework import DataTable, Rule, Worksheet

DEFENCES = (
    "sequence-number",
    "time-stamp",
    "time-out",
    "identifiers",
    "feedback-message",
    "identification-procedure",
    "safety-code",
    "cryptography",
)
_NEEDS = {"-": "none", "+": "weak defence", "++": "strong defence"}


class Threat(NamedTuple):
    #: What categories 1, 2 and 3 need against it.
    needs: tuple[str, str, str]
    defences: tuple[str, ...]
    #: Defences that work only in some applications.
    conditional: tuple[str, ...] = ()


_DIALOGUE = ("feedback-message", "identification-procedure")
THREATS = {
    "repetition": Threat(("+", "++", "++"), ("sequence-number", "time-stamp")),
    "deletion": Threat(("+", "++", "++"), ("sequence-number",)),
    "insertion": Threat(("+", "++", "++"), ("sequence-number",), ("identifiers", *_DIALOGUE)),
    "re-sequence": Threat(("+", "+", "++"), ("sequence-number", "time-stamp")),
    "corruption": Threat(("++", "++", "++"), ("safety-code", "cryptography")),
    "delay": Threat(("+", "++", "++"), ("time-stamp", "time-out")),
    "masquerade": Threat(("-", "-", "++"), ("cryptography",), _DIALOGUE),
}


def check(sheet: Worksheet) -> int:
    """Report each threat of the category that has no defence, and return their number."""
    category, present = sheet.word("category"), sheet.words("defences")
    line = sheet.line("defences")
    rows = []
    for name, threat in THREATS.items():
        need = threat.needs[int(category) - 1]
        sure = [defence for defence in threat.defences if defence in present]
        conditional = [defence for defence in threat.conditional if defence in present]
        remedy = " or ".join(threat.defences)
        if need == "-":
            verdict = "negligible"
        elif sure:
            verdict = "defended"
        elif conditional:
            verdict = "depends on the application"
            message = (
                f"The only defence against {name} is {' and '.join(conditional)}, which works "
                f"only in some applications. Show that it does here, or add {remedy}."
            )
            sheet.report(Rule.METHOD_CAUTION, message, line)
        else:
            verdict = "undefended"
            message = (
                f"Nothing defends against {name} in a category {category} system. Add {remedy}."
            )
            sheet.report(Rule.THREAT_UNDEFENDED, message, line)
        rows.append((name, _NEEDS[need], ", ".join(sure + conditional), verdict))
    sheet.show(
        DataTable(
            f"Threats to a category {category} system",
            ("Threat", "Needs", "Defences in place", "Verdict"),
            tuple(rows),
            note="The check finds a missing defence. It does not judge how strong one is.",
        )
    )
    return sum(row[-1] == "undefended" for row in rows)
