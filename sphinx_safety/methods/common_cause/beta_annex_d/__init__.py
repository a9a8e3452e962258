"""Method ``beta-annex-d``: β and βD from the scored checklist of IEC 61508-6 Annex D."""

import math

from sphinx_safety.diagnostics import suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.channels.voting import read_architecture
from sphinx_safety.methods.common_cause.beta_annex_d import checklist, tables
from sphinx_safety.methods.framework import (
    DataTable,
    Input,
    InputError,
    Kind,
    Method,
    Output,
    Rule,
    Worksheet,
)

_HIGHEST_TOTAL = 100


def _compute(sheet: Worksheet) -> None:
    subsystem = sheet.word("subsystem")
    multiplier, architecture = _multiplier(sheet)
    answers = _answers(sheet, subsystem)
    _z(sheet, subsystem)
    if answers:
        _score(sheet, subsystem, answers)
    elif not sheet.given("x"):
        raise InputError(
            "There is nothing to score. Answer the checklist, as in 'separate_boards = yes', or "
            "give its totals as 'x' and 'y'."
        )
    scores = {"": sheet.step("score", "x + y"), "_d": sheet.step("score_d", "x * (z + 1) + y")}
    sheet.step("multiplier", f"{multiplier:g}", f"Multiplier for {architecture}", symbol="m")
    for suffix, score in scores.items():
        sheet.record(
            f"beta{suffix}_int",
            tables.beta_for(subsystem, score),
            f"β{suffix[1:].upper()} of a pair of channels, from the score's band",
            kind=Kind.FRACTION,
            symbol=rf"\beta_{{\text{{{'D,' if suffix else ''}int}}}}",
        )
        sheet.step(f"beta{suffix}", f"multiplier * beta{suffix}_int")


def _multiplier(sheet: Worksheet) -> tuple[float, str]:
    architecture = read_architecture(sheet)
    if not architecture.hft or architecture.n not in tables.MULTIPLIERS:
        raise InputError(
            f"Annex D has no multiplier for {architecture}. It covers MooN with M below N and "
            "up to five channels.",
            line=sheet.line("architecture"),
        )
    return tables.MULTIPLIERS[architecture.n][architecture.k - 1], str(architecture)


def _z(sheet: Worksheet, subsystem: str) -> None:
    if not sheet.given("z"):
        z = tables.z_for(subsystem, sheet.number("dc"), sheet.number("diagnostic_interval"))
        sheet.record("z", z, "Credit for the diagnostics' coverage and speed", symbol="Z")
    elif sheet.given("diagnostic_interval"):
        raise InputError(
            "'z' and 'diagnostic_interval' are both given, and could disagree. Keep one.",
            line=sheet.line("z"),
        )


def _answers(sheet: Worksheet, subsystem: str) -> dict[str, syntax.Assignment]:
    answers = {}
    for statement in sheet.model:
        if not isinstance(statement, syntax.Assignment):
            raise InputError("Method beta-annex-d takes no transitions.", line=statement.line)
        if subsystem == "logic" and statement.name not in checklist.LOGIC:
            known = [*checklist.LOGIC, *(declared.name for declared in METHOD.inputs)]
            raise InputError(
                f"'{statement.name}' is neither an input nor an item of the checklist."
                + (suggest(statement.name, known) or " The manual lists the items."),
                line=statement.line,
            )
        if sheet.given("x") or sheet.given("y"):
            raise InputError(
                f"'{statement.name}' is scored, but so are the totals 'x' and 'y'. Give either "
                "the answers or their totals.",
                line=statement.line,
            )
        answers[statement.name] = statement
    missing = [name for name in checklist.LOGIC if name not in answers]
    if answers and subsystem == "logic" and missing:
        raise InputError(
            f"The checklist is not complete. Answer, if only with no: {', '.join(missing)}."
        )
    return answers


def _score(sheet: Worksheet, subsystem: str, answers: dict[str, syntax.Assignment]) -> None:
    logic = subsystem == "logic"
    items = checklist.LOGIC if logic else dict.fromkeys(answers, checklist.OWN_ITEM)
    earned = {name: checklist.points(answers[name], item) for name, item in items.items()}
    credited = [name for name, points in earned.items() if any(points)]
    if logic:
        _check_coverage(sheet, credited)
    if bare := [name for name in credited if not answers[name].comment]:
        sheet.report(
            Rule.METHOD_CAUTION,
            f"Points are claimed without a justification: {', '.join(bare)}. Give it after a # "
            "on the answer's line.",
            answers[bare[0]].line,
        )
    rows: tuple[tuple[str | float, ...], ...] = tuple(
        (
            item.measure or name,
            *([f"{item.x:g}, {item.y:g}"] if logic else []),
            *earned[name],
            answers[name].comment,
        )
        for name, item in items.items()
    )
    columns = ("Measure", *(["Possible X, Y"] if logic else []), "X", "Y", "Justification")
    sheet.show(DataTable("Checklist", columns, rows))
    x, y = map(math.fsum, zip(*earned.values(), strict=True))
    if not at_most(max(x, y), _HIGHEST_TOTAL):
        raise InputError(
            f"The points add up to X = {x:g} and Y = {y:g}, but no checklist gives more than "
            f"{_HIGHEST_TOTAL} of either. Check them."
        )
    sheet.record("x", x, "Points that diagnostics make more effective", symbol="X")
    sheet.record("y", y, "Points that they do not", symbol="Y")


def _check_coverage(sheet: Worksheet, credited: list[str]) -> None:
    claimed = [name for name in checklist.COVERAGE_ITEMS if name in credited]
    if len(claimed) > 1:
        raise InputError(
            f"{' and '.join(claimed)} exclude each other. Claim only one.",
            line=sheet.line(claimed[-1]),
        )
    for name, edge in zip(checklist.COVERAGE_ITEMS, tables.COVERAGE_EDGES, strict=True):
        if name in claimed and sheet.given("dc") and not at_most(edge, sheet.number("dc")):
            raise InputError(
                f"'{name}' is claimed, but 'dc' is under {edge * 100:g} %. Correct one of them.",
                line=sheet.line(name),
            )


def _total(name: str, meaning: str, maximum: float) -> Input:
    return Input(
        name, Kind.NUMBER, meaning, optional=True, minimum=0, maximum=maximum, symbol=name.upper()
    )


METHOD = Method(
    "beta-annex-d",
    "β and βD from the checklist of IEC 61508-6 Annex D, with each answer's justification.",
    _compute,
    (
        Input(
            "subsystem",
            Kind.CHOICE,
            "Logic, or field for sensors and final elements",
            choices=("logic", "field"),
        ),
        Input("architecture", Kind.TEXT, "MooN as in IEC 61508, for the multiplier"),
        Input("dc", Kind.FRACTION, "Diagnostic coverage"),
        Input(
            "diagnostic_interval",
            Kind.TIME,
            "Time between diagnostic tests",
            positive=True,
            symbol=r"T_{\text{D}}",
        ),
        _total("z", "Z itself, instead of dc and diagnostic_interval", 2),
        _total("x", "Total of the X points, instead of the answers", _HIGHEST_TOTAL),
        _total("y", "Total of the Y points, instead of the answers", _HIGHEST_TOTAL),
    ),
    (
        Output("beta", Kind.FRACTION, "Share of undetected failures with a common cause"),
        Output("beta_d", Kind.FRACTION, "Share of detected failures with a common cause"),
        Output("score", Kind.NUMBER, "Score for undetected failures", "S"),
        Output("score_d", Kind.NUMBER, "Score for detected failures", r"S_{\text{D}}"),
    ),
    model=True,
)
