"""Method ``markov-diverse``: the 22-state model of a diverse 1oo2 computer.

The states and transitions are those of Table 9.17 in E. H. Doğrugüven, *Mission Critical Safe and
Reliable Controller Design*, 2018. Any detected fault forces the safe state.
"""

from sphinx_safety.methods.channels.inputs import (
    BETA,
    BETA_D,
    T1,
    channel_rates,
    read_channels,
    read_common_cause,
    read_test_interval,
    read_undetected,
)
from sphinx_safety.methods.channels.voting import Architecture, VotingDiagram
from sphinx_safety.methods.framework import (
    Input,
    InputError,
    Kind,
    Method,
    Output,
    Rule,
    Share,
    Worksheet,
)
from sphinx_safety.methods.markov import details, working
from sphinx_safety.solvers.markov.chain import Chain, Transition
from sphinx_safety.solvers.markov.solution import solve

_CONDITIONS = (
    "OK/OK", "OK/DD", "OK/DU", "OK/SD", "OK/DU&DD", "OK/DU&SD", "DD/OK", "DD/DD", "DD/DU",
    "DD/DU&DD", "DU/OK", "DU/DD", "DU/DU", "DU/SD", "DU/DU&DD", "DU/DU&SD", "SD/OK", "SD/DU",
    "SD/SD", "DU&DD/DU", "DU&SD/DU", "safe state",
)  # fmt: skip
_STATES = tuple(f"S{number} {condition}" for number, condition in enumerate(_CONDITIONS))
_HAZARDOUS, _SAFE = 12, 21

#: From each state, the rates that lead to each other state. 1 and 2 are the channels' independent
#: failures, C their common ones.
_PRINTED: dict[int, dict[int, tuple[str, ...]]] = {
    0: {
        1: ("λ2DD",), 2: ("λ2DU",), 3: ("λ2SD",), 6: ("λ1DD",), 10: ("λ1DU",), 16: ("λ1SD",),
        12: ("λCDU",), 7: ("λCDD",), 18: ("λCSD",), _SAFE: ("λSU",),
    },
    2: {
        1: ("μPR",), 4: ("λ2DD",), 5: ("λ2SD",), 8: ("λ1DD",), 12: ("λ1DU", "λCDU"),
        17: ("λ1SD",), 9: ("λCDD",),
    },
    10: {0: ("μPR",), 11: ("λ2DD",), 12: ("λ2DU",), 13: ("λ2SD",), 4: ("λ1DD",), 5: ("λ1SD",)},
    12: {0: ("μPR",), 14: ("λ2DD",), 15: ("λ2SD",), 19: ("λ1DD",), 20: ("λ1SD",)},
    _SAFE: {0: ("μFSR",)},
}  # fmt: skip
# The printed table treats S2 and S10, which mirror each other, differently in two places.
_MENDED = _PRINTED | {
    2: {0 if target == 1 else target: rates for target, rates in _PRINTED[2].items()},
    10: _PRINTED[10] | {12: ("λ2DU", "λCDU")},
}


def _compute(sheet: Worksheet) -> None:
    table = _MENDED if sheet.word("variant") == "mended" else _PRINTED
    rates = _read_rates(sheet)
    sheet.tolerates(1)
    transitions = tuple(
        Transition(
            _STATES[source],
            _STATES[target],
            sum(map(rates.__getitem__, terms)),
            False,
            " + ".join(terms),
        )
        for source in range(len(_STATES))
        for target, terms in table.get(source, {_SAFE: ("μOFS",)}).items()
    )
    hazardous, down = frozenset({_STATES[_HAZARDOUS]}), frozenset({_STATES[_SAFE]})
    chain = Chain(transitions, _STATES[0], hazardous, down).within()
    sheet.assume(
        "Two unlike channels, either of which can bring about the safe state (1oo2 as in "
        "IEC 61508, a railway 2oo2). Any detected fault forces the safe state. λ1 and λ2 are each "
        "channel's independent rates, and λC is β times the channels' mean. The proof test is a "
        "rate, μPR = 1/T1, which doubles the mean wait of a periodic one. Every return from the "
        "safe state renews both channels, so the repair must clear undetected faults too."
    )
    mission_time = working.read_mission_time(sheet)
    if mission_time is not None:
        working.doubt_short_mission(sheet, mission_time, sheet.number("t1"), "'t1'")
    solution = working.solve_on(sheet, chain, mission_time)
    working.judge_idling(sheet, solution, mission_time)
    sheet.record("pfh_model", solution.pfh)
    credit = _apply_credit(sheet)
    sheet.shares("pfh", (Share(s.label, s.value * credit) for s in details.shares(solution)))
    working.record_measures(sheet, solution, mission_time)
    working.record_availability(sheet, solution)
    with working.model_errors(sheet):
        at_t1 = solve(chain, sheet.number("t1")).final_hazardous
    meaning = "Chance of being in DU/DU at T1, from new"
    sheet.record("q_t1", at_t1, meaning, kind=Kind.PROBABILITY, symbol="Q(T_1)")
    sheet.step("probability_per_hour", "q_t1 / t1")


def _read_rates(sheet: Worksheet) -> dict[str, float]:
    channels = {"DU": read_undetected(sheet, 2)}
    channels |= {k: read_channels(sheet, f"lambda_{k.lower()}", 2) for k in ("DD", "SD", "SU")}
    beta, beta_d = read_common_cause(sheet)
    sheet.show(VotingDiagram(Architecture(1, 2), common_cause=bool(beta or beta_d)))
    rates = {
        "μPR": 1 / read_test_interval(sheet),
        "μOFS": 1 / sheet.number("shutdown_time"),
        "μFSR": 1 / sheet.number("mttr"),
    }
    for kind, (first, second) in channels.items():
        common = beta if kind.endswith("U") else beta_d
        rates[f"λ1{kind}"], rates[f"λ2{kind}"] = (1 - common) * first, (1 - common) * second
        rates[f"λC{kind}"] = common * (first + second) / 2
    return rates | {"λSU": sum(channels["SU"]) - rates["λCSU"]}


def _apply_credit(sheet: Worksheet) -> float:
    if not sheet.given("diagnostic_credit"):
        sheet.step("pfh", "pfh_model")
        return 1.0
    if not sheet.word("credit_justification").strip():
        raise InputError(
            "'credit_justification' is empty. Say why the diagnostics are an independent channel.",
            line=sheet.line("credit_justification"),
        )
    sheet.step("pfh", "diagnostic_credit * pfh_model")
    sheet.report(
        Rule.METHOD_CAUTION,
        "The PFH takes credit for the diagnostics as a further channel, although the undetected "
        "failures are those that the diagnostics miss. Have the assessor accept the "
        "justification, or remove 'diagnostic_credit'.",
        sheet.line("diagnostic_credit"),
    )
    return sheet.number("diagnostic_credit")


METHOD = Method(
    "markov-diverse",
    "Doğrugüven's 22-state model of two unlike channels whose diagnostics force the safe state.",
    _compute,
    (
        *channel_rates(safe_optional=False),
        BETA,
        BETA_D,
        T1,
        Input(
            "shutdown_time",
            Kind.TIME,
            "Mean time from a detected fault to the safe state, 1/μOFS",
            positive=True,
            symbol=r"t_{\text{off}}",
        ),
        Input("mttr", Kind.TIME, "Mean time to return from the safe state, 1/μFSR", positive=True),
        Input(
            "variant",
            Kind.CHOICE,
            "The thesis's table with its two asymmetries mended, or as printed",
            default="mended",
            choices=("mended", "printed"),
        ),
        Input(
            "diagnostic_credit",
            Kind.FRACTION,
            "Factor on the PFH, claimed for the diagnostics as a further channel",
            optional=True,
            positive=True,
            symbol=r"c_{\text{diag}}",
        ),
        Input("credit_justification", Kind.TEXT, "Why that credit holds", optional=True),
        working.MISSION_TIME,
    ),
    (
        Output("pfh", Kind.RATE, "Frequency of the hazard, after any credit"),
        Output(
            "pfh_model",
            Kind.RATE,
            "Mean frequency of entering DU/DU",
            r"\mathrm{PFH}_{\text{model}}",
        ),
        *working.MEASURES,
        *working.AVAILABILITY,
        Output(
            "probability_per_hour",
            Kind.RATE,
            "P(DU/DU) at T1, divided by T1. For comparison only: it is not a frequency",
            r"q_{T}",
        ),
    ),
)
