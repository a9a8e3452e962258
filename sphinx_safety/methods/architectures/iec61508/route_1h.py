"""Route 1H of IEC 61508-2: the highest SIL for a safe failure fraction and a fault tolerance."""

from sphinx_safety.language.quantities import at_most
from sphinx_safety.methods.channels.voting import Architecture
from sphinx_safety.methods.framework import Rule, Worksheet

_SFF_EDGES = (0.60, 0.90, 0.99)
#: A row for each SFF band and a column for HFT 0, 1 and 2. Zero means not allowed.
_HIGHEST_SIL = {
    "A": ((1, 2, 3), (2, 3, 4), (3, 4, 4), (3, 4, 4)),
    "B": ((0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4, 4)),
}


def highest_sil(element_type: str, sff: float, hft: int) -> int:
    """The standard's tables end at HFT 2, so more tolerance earns nothing further."""
    band = sum(at_most(edge, sff) for edge in _SFF_EDGES)
    return _HIGHEST_SIL[element_type][band][min(hft, 2)]


def _in_words(element_type: str) -> str:
    bands = [f"below {_SFF_EDGES[0] * 100:g} %", *(f"from {edge * 100:g} %" for edge in _SFF_EDGES)]
    rows = zip(bands, _HIGHEST_SIL[element_type], strict=True)
    levels = "; ".join(f"{', '.join(map(str, row))} with an SFF {band}" for band, row in rows)
    return f"At HFT 0, 1 and 2, Route 1H allows an element of type {element_type} SIL {levels}."


def assess(sheet: Worksheet, architecture: Architecture) -> None:
    sheet.record("hft", architecture.hft)
    if missing := [name for name in ("lambda_sd", "lambda_su") if not sheet.given(name)]:
        needs = " and ".join(missing)
        sheet.withhold("sff", f"it needs {needs}.")
        sheet.withhold("sil_by_architecture", f"Route 1H needs the SFF, which needs {needs}.")
        if sheet.given("element_type"):
            sheet.report(
                Rule.METHOD_CAUTION,
                f"'element_type' is given, but Route 1H is not assessed without {needs}. "
                "Add the safe failure rates.",
                sheet.line("element_type"),
            )
        return
    sff = sheet.step("sff", "1 - lambda_du / (lambda_sd + lambda_su + lambda_dd + lambda_du)")
    if sheet.given("element_type"):
        level = highest_sil(sheet.word("element_type"), sff, architecture.hft)
        sheet.record("sil_by_architecture", level)
        sheet.assume(_in_words(sheet.word("element_type")))
    else:
        sheet.withhold("sil_by_architecture", "Route 1H needs element_type.")
