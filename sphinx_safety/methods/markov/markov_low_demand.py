"""Method ``markov-low-demand``: a protection that is hazardous only when a demand finds it failed.

The four states are those of L. Tang, *Reliability assessments of railway signaling systems*, 2015,
section 3.5.2.
"""

from sphinx_safety.language.formatting import format_percent
from sphinx_safety.methods.channels.inputs import SHORTEST_TEST_INTERVAL
from sphinx_safety.methods.framework import Input, Kind, Method, Output, Rule, Worksheet
from sphinx_safety.methods.markov import working
from sphinx_safety.solvers.markov.chain import Chain, Transition

_TRANSITIONS = (
    ("ok", "dormant", "lambda_du"),
    ("ok", "demand met", "demand_rate"),
    ("dormant", "ok", "restore_rate"),
    ("dormant", "accident", "demand_rate"),
    ("accident", "ok", "recovery_rate"),
    ("demand met", "ok", "reset_rate"),
)


def _compute(sheet: Worksheet) -> None:
    transitions = tuple(
        Transition(source, target, sheet.number(rate)) for source, target, rate in _TRANSITIONS
    )
    chain = Chain(transitions, "ok", frozenset({"accident"}))
    sheet.tolerates(0)
    solution = working.solve_on(sheet, chain, None)
    ok, dormant = (solution.probabilities[chain.index[state]] for state in ("ok", "dormant"))
    _judge_reset(sheet, float(solution.probabilities[chain.index["demand met"]]))
    if sheet.number("restore_rate") * SHORTEST_TEST_INTERVAL > 2:
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            "restore_rate",
            "'restore_rate' claims that a dormant failure is found and repaired within half an "
            "hour. For a test every T, write 2 / T.",
            sheet.line("restore_rate"),
        )
    sheet.record("pfh", solution.pfh)
    sheet.record("pfd", dormant / (ok + dormant))
    sheet.step("pfh_approximate", "lambda_du * demand_rate / restore_rate")


def _judge_reset(sheet: Worksheet, share: float) -> None:
    """The protection cannot fail, nor meet a demand, while it waits to be reset."""
    if share <= working.OUT_OF_ACTION_LIMIT:
        return
    message = (
        f"The system waits for its reset {format_percent(share)} of the time, and those hours "
        "lower its PFH. Check 'reset_rate' and 'demand_rate'."
    )
    if share > working.DOWN_LIMIT:
        sheet.object_to_demonstration(message)
    else:
        sheet.doubt(Rule.MODEL_IN_DOUBT, "reset_rate", message, sheet.line("reset_rate"))


def _rate(name: str, meaning: str, symbol: str) -> Input:
    return Input(name, Kind.RATE, meaning, positive=True, symbol=symbol)


METHOD = Method(
    "markov-low-demand",
    "The hazard rate of a protection whose dormant failure matters only on a demand.",
    _compute,
    (
        Input("lambda_du", Kind.FAILURE_RATE, "Rate of dormant failures", positive=True),
        _rate("demand_rate", "Rate of demands", r"\lambda_{\text{I}}"),
        _rate(
            "restore_rate", "Rate of finding and repairing a dormant failure", r"\mu_{\text{SE}}"
        ),
        _rate("recovery_rate", "Rate of return to service after an accident", r"\mu_{\text{R}}"),
        _rate("reset_rate", "Rate of return to service after a demand is met", r"\mu_{\text{SR}}"),
    ),
    (
        Output("pfh", Kind.RATE, "Frequency of a demand on the failed protection"),
        Output("pfd", Kind.PROBABILITY, "Chance that a demand finds the protection failed"),
        Output(
            "pfh_approximate",
            Kind.RATE,
            "The usual approximation, for comparison",
            r"\mathrm{PFH}_{\text{approx}}",
        ),
    ),
)
