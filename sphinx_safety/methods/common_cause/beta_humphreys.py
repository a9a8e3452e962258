"""Method ``beta-humphreys``: β from eight graded defences.

The scores are Humphreys's, as given in Table 4.1 of Doğrugüven (2018).
"""

from sphinx_safety.methods.framework import Input, Kind, Method, Output, Share, Worksheet

_GRADES = ("a", "b", "c", "d", "e")
_DIVISOR = 50_000
_DEFENCES = {
    "separation": ("Separation of the channels", (2400, 580, 140, 35, 8)),
    "similarity": ("Freedom from likeness between the channels", (1750, 425, 100, 25, 6)),
    "complexity": ("Simplicity and maturity of the design", (1750, 425, 100, 25, 6)),
    "analysis": ("Analysis of the design for common causes", (1750, 425, 100, 25, 6)),
    "procedures": ("Operating and maintenance procedures", (3000, 720, 175, 40, 10)),
    "training": ("Training of the staff", (1500, 360, 90, 20, 5)),
    "control": ("Control of the environment", (1750, 425, 100, 25, 6)),
    "tests": ("Environmental tests", (1200, 290, 70, 15, 4)),
}


def _compute(sheet: Worksheet) -> None:
    grades = {name: sheet.word(name) for name in _DEFENCES}
    scores = {name: _DEFENCES[name][1][_GRADES.index(grade)] for name, grade in grades.items()}
    sheet.step(
        "score",
        " + ".join(map(str, scores.values())),
        f"Sum of the scores for {', '.join(scores)}",
    )
    sheet.step("beta", f"score / {_DIVISOR}")
    sheet.shares("beta", (Share(f"{n} ({grades[n]})", s / _DIVISOR) for n, s in scores.items()))
    sheet.assume("Grade a is the weakest defence and scores highest; grade e is the strongest.")


METHOD = Method(
    "beta-humphreys",
    "β by Humphreys's method, from eight defences graded a (weakest) to e (strongest).",
    _compute,
    tuple(
        Input(name, Kind.CHOICE, meaning, choices=_GRADES)
        for name, (meaning, _) in _DEFENCES.items()
    ),
    (
        Output("beta", Kind.FRACTION, "Share of failures with a common cause"),
        Output("score", Kind.NUMBER, "Sum of the scores", "S"),
    ),
)
