"""Doubts about the numbers of any calculation: those with two readings, and impossible rates."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sphinx_safety.diagnostics import InputError, Rule, listed
from sphinx_safety.language import syntax
from sphinx_safety.language.distributions import DISTRIBUTIONS
from sphinx_safety.language.formatting import format_percent, format_rate
from sphinx_safety.language.quantities import PLAIN, RATE, point_of
from sphinx_safety.language.separators import GROUPED, Point, either_reading
from sphinx_safety.methods.framework.context import Context
from sphinx_safety.methods.framework.declaration import Kind
from sphinx_safety.methods.framework.results import Caution, Origin, Result, Value

#: 0.001 FIT. The best connection in MIL-HDBK-217F, a solderless wrap, has 0.0068 FIT.
LOWEST_RATE = 1e-12
#: The best score of Humphreys' checklist. That of IEC 61508-6 Annex D gives five times as much.
LOWEST_BETA = 0.001
#: A smaller number of failures in a million hours is likelier a rate per hour.
_LOWEST_IN_FPMH = 2e-5 / 1e6
_MONTH = 730
#: Beyond so many, the doubts of one kind have one cause and become one.
_MOST_DOUBTS = 3

#: A strict target flatters nothing.
_TARGET = re.compile(r"(?:.*_)?(?:thr|target|budget)(?:_.*)?", re.IGNORECASE)
#: A channel may well lack these kinds of failure, and a group these causes. A ``pfh`` of zero
#: is judged where it is used.
_MAY_BE_ZERO = re.compile(
    r"(?:.*[._])?(?:(?:lambda|λ|l)?_?(?:dd|sd|su|s|ne|safe|op|sw)|lethal|common|software_rate)"
    r"(?:_.*|\d+)?|pfh",
    re.IGNORECASE,
)
_OWN_FACTORS = ("formula", "markov")
_BETA = re.compile("beta|β|beta_ccf|ccf_beta", re.IGNORECASE)
_COVERAGE = re.compile("dc|coverage|diagnostic_coverage", re.IGNORECASE)
_DECIMAL = re.compile(r"([0-9]*\.[0-9]+)\s*([^0-9eE].*)")
_FIT_SCALES = (("*", 1e-9), ("/", 1e9))


def with_doubts(result: Result, statements: Sequence[syntax.Statement], context: Context) -> Result:
    """Where the method has a doubt of its own about a value or its event, that one stands."""
    typed = [
        value
        for value in result.values
        if value.origin in (Origin.INPUT, Origin.ARGUMENT) and value.quantity and value.used
    ]
    _refuse_grouped_counts(typed)
    raised = {caution.doubt for caution in result.cautions}
    doubts = _few(list(_two_readings(statements)), "numbers")
    if not result.method.startswith("thr-"):
        rates = _implausible(typed, result, context)
        new = [d for d in rates if raised.isdisjoint((d.doubt, d.doubt.partition(".")[0]))]
        doubts += _few(new, "rates")
    return replace(result, cautions=(*result.cautions, *doubts)) if doubts else result


def too_small(rate: float) -> str:
    """The rest of a sentence that begins with what has this rate."""
    return (
        f"{format_rate(rate)}, which is below the {format_rate(LOWEST_RATE)} that no real part "
        "reaches. Check the exponent and the unit, and that no scale such as FIT is applied twice."
    )


def is_too_small(rate: float, floor: float = LOWEST_RATE) -> bool:
    return 0 < rate < floor * (1 - 1e-9)


def _few(doubts: list[Caution], about: str) -> list[Caution]:
    if len(doubts) <= _MOST_DOUBTS:
        return doubts
    first, *others = doubts
    names = listed((other.doubt for other in others), 8)
    return [replace(first, message=f"{first.message} Check {names} too.", doubt=about)]


def _numbers(expression: syntax.Expression | None) -> list[syntax.Number]:
    if isinstance(expression, syntax.Number):
        return [expression]
    nodes = syntax.walk(expression) if expression else ()
    return [node for node in nodes if isinstance(node, syntax.Number)]


def _refuse_grouped_counts(values: Sequence[Value]) -> None:
    for value in values:
        number = value.expression if value.kind is Kind.COUNT else None
        if isinstance(number, syntax.Number) and GROUPED.fullmatch(number.text):
            raise InputError(
                f"'{value.name}' is {number.text}, which can be read two ways. "
                f"{either_reading(number.text, '')}",
                line=value.line,
            )


def _two_readings(statements: Sequence[syntax.Statement]) -> Iterator[Caution]:
    settled: set[str] | None = None
    for statement in statements:
        if not GROUPED.search(statement.text):
            continue
        for number in _numbers(statement.expression):
            grouped = GROUPED.match(number.text)
            if not grouped:
                continue
            digits, unit = grouped[0], number.text[grouped.end() :].strip()
            if re.match(r"[×·⋅x]", unit):
                continue
            point = point_of(digits, unit)
            if point is Point.UNSETTLED:
                settled = _units_with_decimals(statements) if settled is None else settled
                point = Point.DECIMAL if unit in settled else Point.DOUBTFUL
            if point is Point.DOUBTFUL:
                message = (
                    f"'{number.text}' can be read two ways, and is taken as the smaller. "
                    f"{either_reading(digits, unit)}"
                )
                yield Caution(
                    Rule.VALUE_IMPLAUSIBLE,
                    message,
                    statement.line,
                    syntax.subject_of(statement, "."),
                )
                break


def _units_with_decimals(statements: Sequence[syntax.Statement]) -> set[str]:
    """The units in which some number has a point that can only be a decimal one."""
    texts = (number.text for s in statements for number in _numbers(s.expression))
    matches = filter(None, map(_DECIMAL.fullmatch, texts))
    return {match[2].strip() for match in matches if not GROUPED.fullmatch(match[1])}


def _implausible(values: Sequence[Value], result: Result, context: Context) -> Iterator[Caution]:
    """Each slip is reported where it is typed, and not again where its value is used."""
    explained: set[str] = set()
    for value in values:
        assert value.quantity and value.expression
        nodes = list(syntax.walk(value.expression))
        size, is_rate = value.quantity.value, value.quantity.dimension == RATE
        fault = next(filter(None, (_fault_in(node, result, context) for node in nodes)), None)
        if value.kind is Kind.QUANTITY and result.method in _OWN_FACTORS:
            fault = fault or _perfection(value)
        if not fault and not (is_rate and (size == 0 or is_too_small(size))):
            continue
        inherited = not explained.isdisjoint(map(_named, nodes))
        ordinary = inherited or (size == 0 and _MAY_BE_ZERO.fullmatch(value.name))
        if _TARGET.fullmatch(value.name) or (ordinary and not fault):
            explained.add(value.name)
        elif fault := fault or _fault_of_rate(value, size, result):
            explained.add(value.name)
            message = f"'{value.name}' {fault}"
            yield Caution(Rule.VALUE_IMPLAUSIBLE, message, value.line, value.name)


def _fault_in(node: syntax.Expression, result: Result, context: Context) -> str | None:
    if isinstance(node, syntax.Reference):
        # A zero that stands next to a THR demonstrates nothing, but a sum would hide it.
        foreign = node.parts[-1] == "pfh" and str(node) not in result.named
        if foreign and context.quantity(node).value == 0:
            return f"uses {node}, which is zero, as no real system's is. Enter its rate."
    if not isinstance(node, syntax.Number) or node.quantity.dimension != RATE:
        return None
    rate = node.quantity.value
    if is_too_small(rate):
        return f"has a rate of {too_small(rate)}"
    if 0 < rate < _LOWEST_IN_FPMH and node.text.casefold().endswith("fpmh"):
        return f"has {node.text}, which looks like a rate per hour. Check the unit."
    if rate and rate % _MONTH == 0 and node.text.endswith("h"):
        return (
            f"has {node.text}, which looks like a time in hours. For a wait that long, write "
            f"1 / {rate:g} h."
        )
    return None


def _perfection(value: Value) -> str | None:
    """In the author's own formulas, only its name tells what a factor is."""
    assert value.quantity
    size = value.quantity.value if value.quantity.dimension == PLAIN else None
    if size is not None and 0 <= size < LOWEST_BETA and _BETA.fullmatch(value.name):
        return (
            f"is {format_percent(size)}, which claims that channels next to never fail from a "
            "common cause. Check the % sign, or score it with method beta-annex-d."
        )
    if size == 1 and _COVERAGE.fullmatch(value.name):
        return "is 100 %, which claims that the diagnostics miss nothing. Check it."
    return None


def _fault_of_rate(value: Value, rate: float, result: Result) -> str | None:
    """For a rate that is zero or tiny, though no number in it is."""
    assert value.expression
    if rate == 0 and _is_own(value, result):
        return (
            "is zero, which claims that it never happens. Enter the rate, and check any share or "
            "coverage in it."
        )
    if rate and (_is_scaled(value.expression) or _is_one_typed_rate(value, result)):
        return f"is {too_small(rate)}"
    return None


def _named(node: syntax.Expression) -> str:
    if isinstance(node, syntax.Reference):
        return str(node)
    return node.name if isinstance(node, syntax.Name) else ""


def _nodes_behind(value: Value, result: Result) -> Iterator[syntax.Expression]:
    """A value's expression, with this calculation's own names replaced by theirs."""
    waiting, seen = [value], {value.name}
    while waiting:
        expression = waiting.pop().expression
        for node in syntax.walk(expression) if expression else ():
            if (name := _named(node)) not in result.named:
                yield node
            elif name not in seen:
                seen.add(name)
                waiting.append(result.named[name])


def _is_own(value: Value, result: Result) -> bool:
    """Whether it is a product of numbers typed here. A difference, such as a reserve, may be 0."""
    if isinstance(value.expression, syntax.Sum):
        return False
    return not any(isinstance(node, syntax.Reference) for node in _nodes_behind(value, result))


def _is_one_typed_rate(value: Value, result: Result) -> bool:
    """Whether a failure rate is one typed number, scaled. A redundant system's has more in it."""
    if value.kind is not Kind.FAILURE_RATE and not value.name.startswith(("lambda", "λ")):
        return False
    united = 0
    for node in _nodes_behind(value, result):
        is_function = isinstance(node, syntax.Call) and node.function not in DISTRIBUTIONS
        if is_function or isinstance(node, syntax.Reference | syntax.Power):
            return False
        united += isinstance(node, syntax.Number) and node.quantity.dimension != PLAIN
    return united == 1


def _is_scaled(expression: syntax.Expression) -> bool:
    """Whether a number that is per hour already may have been multiplied by the size of a FIT."""
    return isinstance(expression, syntax.Product) and any(
        isinstance(factor, syntax.Number)
        and (operator, factor.quantity.value) in _FIT_SCALES
        and (factor.quantity.dimension == PLAIN or "fit" in factor.text.casefold())
        for operator, factor in expression.factors
    )
