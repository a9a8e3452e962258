"""The inputs on channels, common cause, testing and repair that the architecture methods share."""

from sphinx_safety.language.formatting import format_percent
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.framework import Input, InputError, Kind, Rule, Worksheet
from sphinx_safety.methods.framework.plausibility import LOWEST_BETA

SHORTEST_TEST_INTERVAL = 1.0

BETA = Input("beta", Kind.FRACTION, "Share of undetected failures with a common cause")
BETA_D = Input("beta_d", Kind.FRACTION, "Share of detected failures with a common cause")
T1 = Input("t1", Kind.TIME, "Proof test interval", positive=True, symbol="T_1")
MTTR = Input("mttr", Kind.TIME, "Mean time to restoration after a detected failure")

UPKEEP = (
    BETA,
    BETA_D,
    T1,
    MTTR,
    Input("mrt", Kind.TIME, "Mean repair time after a proof test finds a fault", default="mttr"),
    Input(
        "k",
        Kind.FRACTION,
        "Chance that the switch-over of 1oo2D works",
        optional=True,
        symbol="K",
    ),
    Input(
        "proof_test_coverage",
        Kind.FRACTION,
        "Share of undetected faults that the proof test finds, where it is not all",
        optional=True,
        symbol=r"\mathrm{PTC}",
    ),
    Input(
        "t2",
        Kind.TIME,
        "Interval at which the faults that the proof test misses are found",
        optional=True,
        positive=True,
        symbol="T_2",
    ),
)


def channel_rates(safe_optional: bool) -> tuple[Input, ...]:
    meanings = {
        "du": "Dangerous undetected",
        "dd": "Dangerous detected",
        "sd": "Safe detected",
        "su": "Safe undetected",
    }
    return tuple(
        Input(
            f"lambda_{kind}",
            Kind.FAILURE_RATE,
            f"{meaning} failure rate: one for all channels, or one each",
            optional=safe_optional and kind.startswith("s"),
            many=True,
        )
        for kind, meaning in meanings.items()
    )


def read_channels(sheet: Worksheet, name: str, count: int) -> tuple[float, ...]:
    """A value for each channel, from a list or from one value that serves them all."""
    values = sheet.numbers(name)
    if len(values) not in (1, count):
        raise InputError(
            f"'{name}' lists {len(values)} values for {count} channel(s). Give one for each "
            "channel, or a single one for all.",
            line=sheet.line(name),
        )
    return values * (count // len(values))


def read_undetected(sheet: Worksheet, count: int) -> tuple[float, ...]:
    rates = read_channels(sheet, "lambda_du", count)
    if not all(rates):
        raise InputError(
            "'lambda_du' is zero, which no real channel has. Check the rates.",
            line=sheet.line("lambda_du"),
        )
    return rates


def read_common_cause(sheet: Worksheet) -> tuple[float, float]:
    beta, beta_d = sheet.number("beta"), sheet.number("beta_d")
    doubt_beta(sheet, "beta", beta)
    return beta, beta_d


def doubt_beta(sheet: Worksheet, name: str, beta: float) -> None:
    """``name`` is the input that gives the share of failures with a common cause."""
    if beta == 0:
        sheet.doubt(
            Rule.METHOD_CAUTION,
            name,
            "β is zero, which claims that the channels never fail from a common cause. "
            "Score it with method beta-annex-d.",
            sheet.line(name),
        )
    elif not at_most(LOWEST_BETA, beta):
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            name,
            f"β is {format_percent(beta)}, below the {format_percent(LOWEST_BETA)} that the best "
            "score of any checklist gives. Is it a fraction with a % sign too many?",
            sheet.line(name),
        )


def doubt_detected_common_cause(sheet: Worksheet, detects: bool) -> None:
    """For a model in which detected failures with a common cause are hazardous."""
    if detects and sheet.number("beta_d") == 0 < sheet.number("beta"):
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            "beta_d",
            "βD is zero, which claims that detected failures never have a common cause. "
            "Score it with method beta-annex-d.",
            sheet.line("beta_d"),
        )


def read_switch_over(sheet: Worksheet, detects: bool) -> float:
    k = sheet.number("k")
    if detects and k == 1:
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            "k",
            "K is 100 %, which claims that the switch-over never fails. Take it from an FMEA of "
            "the comparison and the switch.",
            sheet.line("k"),
        )
    return k


def read_test_interval(sheet: Worksheet) -> float:
    t1 = sheet.number("t1")
    if t1 < SHORTEST_TEST_INTERVAL:
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            "t1",
            "'t1' is under an hour. What tests that often is a diagnostic, and the proof test "
            "finds what the diagnostics miss. Check the unit: 'min' is not 'months'.",
            sheet.line("t1"),
        )
    return t1


def read_imperfect_test(sheet: Worksheet) -> tuple[float, float | None]:
    """The proof test's coverage and ``t2``, which is None for a perfect test."""
    if not sheet.given("proof_test_coverage"):
        if sheet.given("t2"):
            raise InputError(
                "'t2' belongs to an imperfect proof test, but 'proof_test_coverage' is missing. "
                "Add it, or remove 't2'.",
                line=sheet.line("t2"),
            )
        return 1.0, None
    coverage = sheet.number("proof_test_coverage")
    if coverage == 1 and not sheet.given("t2"):
        return 1.0, None
    if sheet.number("t2") < sheet.number("t1"):
        raise InputError(
            "'t2' is shorter than 't1', but the faults that a proof test misses are found later. "
            "Check both.",
            line=sheet.line("t2"),
        )
    return coverage, sheet.number("t2")
