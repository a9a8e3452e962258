"""What a failure mode does, and how much of it the diagnostics detect."""

import re

from sphinx_safety.diagnostics import subject_of, suggest
from sphinx_safety.language.formatting import format_percent
from sphinx_safety.methods.framework import InputError, Rule, Worksheet
from sphinx_safety.methods.rates.fmeda.plausibility import listing
from sphinx_safety.methods.rates.fmeda.result import Diagnostic, Effect, FmedaRow, divided
from sphinx_safety.methods.rates.fmeda.rows.columns import DIAGNOSTICS
from sphinx_safety.methods.rates.fmeda.rows.modes import Mode
from sphinx_safety.methods.rates.fmeda.rows.names import fold, listed
from sphinx_safety.methods.rates.table_inputs import read_side_table
from sphinx_safety.readers.tables import Answer, CellRef, Question, Row, key

# Each word gives an effect, and some a coverage too.
_EFFECTS = {
    key(word): meaning
    for words, meaning in {
        "S, safe, safe failure, right-side, sicher, güvenli": (Effect.SAFE, None),
        "D, dangerous, dangerous failure, unsafe, hazardous, wrong-side, gefährlich, tehlikeli": (
            Effect.DANGEROUS,
            None,
        ),
        "NE, no effect, none, no part, NP, don't care": (Effect.NONE, 0.0),
        "SD, safe detected": (Effect.SAFE, 1.0),
        "SU, safe undetected": (Effect.SAFE, 0.0),
        "DD, dangerous detected": (Effect.DANGEROUS, 1.0),
        "DU, dangerous undetected": (Effect.DANGEROUS, 0.0),
    }.items()
    for word in words.split(", ")
}
_NO_DIAGNOSTIC = frozenset(map(key, ("none", "no", "not detected", "undetected")))
_RELATED = {
    key(word): related
    for words, related in (
        ("yes, y, x, true, 1, ja, oui, SR, safety related", True),
        ("no, n, false, 0, nein, non, NSR, not safety related", False),
    )
    for word in words.split(", ")
}
#: In words. A longer cell describes what happens, and is no class.
_LONGEST_EFFECT = 4
_EFFECT_REMEDY = 'Write S (safe), D (dangerous) or "no effect".'


def effect_in(row: Row) -> tuple[Effect, float | None]:
    text = row.text("effect")
    # "Safe?", "S/D" and "S, D" are doubts, and must not read as "safe" and "SD".
    doubt = re.search(r"[?/]|^\W*\w(?![.-]\w)\W+\w\W*$", text)
    meaning = None if doubt else _EFFECTS.get(key(text))
    if meaning is not None:
        return meaning
    problem = f'is "{text[:60]}". {_EFFECT_REMEDY}'
    if len(text.split()) > _LONGEST_EFFECT:
        problem = (
            f"cell {row.cell('effect').address} {problem} If another column holds that, name it."
        )
        raise row.table.which_column("effect", row.where, problem)
    raise row.unknown_word("effect", f"{problem} Or say in values which it is.", "safe")


def is_safety_related(row: Row | None) -> bool:
    """It is, unless its row plainly says that it is not."""
    if row is None or row.is_blank("safety_related"):
        return True
    text = row.text("safety_related")
    related = None if "?" in text else _RELATED.get(key(text))
    if related is None:
        problem = f'is "{text[:60]}". Write yes or no, or say in values which it is.'
        raise row.unknown_word("safety_related", problem, "yes")
    return related


def unrelated_yet_dangerous(row: Row) -> InputError:
    return row.error(
        "safety_related",
        "says that the part is not safety related, but its row has dangerous failures. "
        "Correct one of them.",
    )


class Judge:
    """Turns failure modes into the rows of an FMEDA."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self._blank_is_zero = sheet.given("blank_coverage") and bool(sheet.word("blank_coverage"))
        self.diagnostics = _read_diagnostics(sheet) if sheet.given("diagnostics") else {}
        self._unbacked: list[Row] = []
        self._dismissed: list[str] = []

    def report(self) -> None:
        if self._dismissed:
            self._sheet.doubt(
                Rule.MODEL_IN_DOUBT,
                subject_of(self._dismissed, "safety_related"),
                f"{listing(self._dismissed)}: the part is marked as not safety related, so the "
                "failures that the distributions call dangerous are not counted. Correct the "
                'mark, or write "no effect" as the effect in its row.',
                self._sheet.line("table"),
            )
        if self._unbacked:
            others = len(self._unbacked) - 1
            self._sheet.report(
                Rule.METHOD_CAUTION,
                f"{self._unbacked[0].where}{f' (and {others} more)' if others else ''} claims "
                "coverage of a dangerous failure, but names no diagnostic. Name the one that "
                "detects it.",
                self._sheet.line("diagnostics"),
            )

    def row(self, mode: Mode) -> FmedaRow:
        component, cells = mode.component, mode.cells()
        if is_safety_related(mode.row):
            effect_row = mode.needing("effect", _EFFECT_REMEDY)
            effect, implied = effect_in(effect_row)
            cells["effect"] = effect_row.cell("effect")
        else:
            effect_row, effect, implied = mode.blamed, Effect.NONE, None
            if not effect_row.is_blank("effect") and effect_in(effect_row)[0] is Effect.DANGEROUS:
                raise unrelated_yet_dangerous(effect_row)
            if any(map(effect_row.optional_number, ("lambda_dd", "lambda_du", "lambda_d"))):
                raise unrelated_yet_dangerous(effect_row)
            typical = mode.giving("effect")
            if typical is not None and effect_in(typical)[0] is Effect.DANGEROUS:
                self._dismissed.append(component.name)
            cells["effect"] = effect_row.cell("safety_related")
        coverage, diagnostic = 0.0, ""
        if effect is not Effect.NONE:
            row = _detection_row(mode, effect_row)
            coverage, diagnostic, cell = self._detection(mode, row, implied)
            if cell is not None:
                cells["coverage"] = cell
            if implied == 0 < coverage:
                raise effect_row.error(
                    "effect", "says undetected, but the row claims coverage. Correct one of them."
                )
            if self.diagnostics and coverage and not diagnostic and effect is Effect.DANGEROUS:
                self._unbacked.append(row)
        return FmedaRow(
            component.module,
            component.name,
            component.functions,
            component.quantity,
            divided(mode.rate * mode.fraction, effect, coverage),
            cells,
            mode.name,
            mode.rate,
            mode.fraction,
            effect,
            coverage,
            diagnostic,
        )

    def _detection(
        self, mode: Mode, row: Row, implied: float | None
    ) -> tuple[float, str, CellRef | None]:
        """The coverage, the diagnostic that gives it, and the cell that states it."""
        text = "" if row.is_blank("diagnostic") else row.text("diagnostic")
        claimed = row.optional_number("coverage")
        if key(text) in _NO_DIAGNOSTIC:
            if claimed:
                raise row.error("coverage", f'claims coverage, but the diagnostic is "{text}".')
            return 0.0, "", row.cell("diagnostic")
        if text and self.diagnostics:
            # Several diagnostics may detect the same failures, so they are never combined.
            names = listed(row.lines("diagnostic"), self.diagnostics) or (text,)
            best = max((self._named(n, mode, row) for n in names), key=lambda d: d.coverage)
            if claimed is None:
                return best.coverage, best.name, best.cell
            if claimed > best.coverage * (1 + 1e-12):
                raise row.error(
                    "coverage",
                    f'claims {format_percent(claimed, trim=True)}, but "{best.name}" gives only '
                    f"{format_percent(best.coverage, trim=True)}. Lower it, or clear the cell.",
                )
            text = best.name
        if claimed is not None:
            return claimed, text, row.cell("coverage")
        if implied is None and not self._blank_is_zero:
            raise _no_coverage(row)
        return implied or 0.0, text, None

    def _named(self, name: str, mode: Mode, row: Row) -> Diagnostic:
        diagnostic = self.diagnostics.get(fold(name))
        if diagnostic is None:
            hint = suggest(name, [known.name for known in self.diagnostics.values()])
            raise row.error("diagnostic", f'names "{name}", which the diagnostics lack.{hint}')
        module = mode.component.module
        if diagnostic.modules and fold(module) not in map(fold, diagnostic.modules):
            raise row.error(
                "diagnostic",
                f'claims "{diagnostic.name}" for "{mode.component.name}" in module "{module}", but '
                f"it covers only {', '.join(diagnostic.modules)}. Correct one of the two tables.",
            )
        return diagnostic


def _no_coverage(row: Row) -> InputError:
    """Taking a blank as undetected can only raise λDU, so that may be proposed."""
    remedy = "If nothing detects a failure without a coverage, add 'blank_coverage = undetected'."
    answer = Answer("blank_coverage", offer="undetected")
    if row.table.has("coverage"):
        return Question(row.error("coverage", f"is empty. Enter it. {remedy}"), answer)
    problem = f"this row needs a coverage, but the table has no such column. {remedy}"
    error = row.table.which_column("coverage", row.where, problem)
    return error if isinstance(error, Question) and error.answers else Question(error, answer)


def _detection_row(mode: Mode, effect_row: Row) -> Row:
    """A part type's coverage holds only for the effect that the part type was given."""
    row, typical = mode.row, mode.typical
    if row is None or typical is None:
        return effect_row
    if not (row.is_blank("coverage") and row.is_blank("diagnostic")):
        return row
    if typical.is_blank("coverage") and typical.is_blank("diagnostic"):
        return row
    agrees = typical.is_blank("effect") or effect_in(typical) == effect_in(effect_row)
    return typical if agrees else row


def _read_diagnostics(sheet: Worksheet) -> dict[str, Diagnostic]:
    found: dict[str, Diagnostic] = {}
    for row in read_side_table(sheet, "diagnostics", DIAGNOSTICS).rows:
        name = row.text("diagnostic")
        if row.is_blank("diagnostic"):
            raise row.error("diagnostic", "is empty. Name the diagnostic.")
        if fold(name) in found:
            raise row.error("diagnostic", f'gives "{name}" again. Keep one row.')
        modules = listed(row.lines("modules"))
        found[fold(name)] = Diagnostic(
            name,
            row.number("coverage"),
            () if "all" in map(fold, modules) else modules,
            row.text("source"),
            row.cell("coverage"),
        )
    return found
