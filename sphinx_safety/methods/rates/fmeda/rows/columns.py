"""The columns of an FMEDA and of the tables beside it, under the headers that teams give them."""

from sphinx_safety.readers.tables import Column, ColumnKind, Layout


def headers(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


_NAMES = ("component", "reference")
#: Headings under which a figure is that of some failures only, or is not the design's own.
_A_PART = "safe|dangerous|(?:un)?detected|residual|latent|spf|mpf|rf|transient|soft|seu|mt[bt]fd?"
_A_WISH = "target|required|(?<!safety )goal|limit|budget|old|previous|proposed|improvements?"

PART_TYPE = Column(
    "part_type",
    synonyms=headers("component type, part family, part category, distribution name, bauteilart"),
    fallbacks=headers("type, family"),
    continues=_NAMES,
)
FAILURE_MODE = Column(
    "failure_mode",
    synonyms=headers("failure modes, potential failure mode, fault mode, ausfallart, hata modu"),
    fallbacks=headers("mode, failure, fault"),
)
FRACTION = Column(
    "fraction",
    ColumnKind.FRACTION,
    headers(
        "failure mode fraction, mode fraction, failure mode ratio, mode ratio, alpha, fmd, "
        "failure mode distribution, failure distribution, mode distribution, distribution, "
        "failure mode probability, mode probability, failure prob, failure probability, share, "
        "failure mode share, anteil, verteilung"
    ),
    headers("ratio, percentage, probability, percent"),
    unless=f"{_A_PART}|{_A_WISH}",
    decides=True,
)
#: What an FMEDA and an FMECA both say about their components.
COMPONENT_COLUMNS = (
    Column(
        "module",
        synonyms=headers("module name, modul, baugruppe"),
        fallbacks=headers("block, subsystem, assembly, board, functional block"),
        continues=("module",),
    ),
    Column(
        "function",
        synonyms=headers("functions, safety function, safety functions"),
        continues=(*_NAMES, "module"),
    ),
    Column(
        "component",
        synonyms=headers("components, component name, part name, bauteil, komponente, bileşen"),
        fallbacks=headers("part, item, item name, element, device, name"),
        continues=_NAMES,
    ),
    Column(
        "reference",
        synonyms=headers("references, ref des, designator, designators, reference designator"),
        fallbacks=headers("ref"),
        continues=_NAMES,
    ),
    PART_TYPE,
    Column(
        "quantity",
        ColumnKind.COUNT,
        headers("qty, qnty, count, pcs, number of parts, anzahl, menge, stück, adet, quantité"),
        headers("n, amount"),
        signs="off|pieces|no of|number of|stuckzahl|multiplicity|instances",
        decides=True,
        continues=(*_NAMES, "module"),
    ),
    Column(
        "rate",
        ColumnKind.RATE,
        headers(
            "failure rate, lambda, lambda p, lambda part, part failure rate, base failure rate, "
            "component failure rate, unit failure rate, fit, fit rate, fpmh, fr, ausfallrate"
        ),
        headers("total failure rate, lambda total, total lambda, total rate, lambda tot"),
        unless=f"{_A_PART}|{_A_WISH}",
        decides=True,
        continues=_NAMES,
    ),
    FAILURE_MODE,
    FRACTION,
    Column(
        "mode_rate",
        ColumnKind.RATE,
        headers("failure mode rate, mode failure rate, lambda mode, lambda fm, mode fit"),
        unless=f"{_A_PART}|{_A_WISH}",
        decides=True,
    ),
)

_COVERAGE = Column(
    "coverage",
    ColumnKind.FRACTION,
    headers("dc, diagnostic coverage, detection coverage, diagnosedeckungsgrad, deckungsgrad"),
    also=(
        "d|dangerous|residual|single point|spfm?|rf|failures?|faults?|mode|of|for|claimed|"
        "wrt|violation|the|safety goal"
    ),
    unless=(
        r"(?<!dangerous )safe(?! dangerous| and)|s|sd|sicher\w?|non dangerous|right side|spurious|trips?|"
        r"latent\w*|lfm?|[md]pf|(?:multi|multiple|dual) ?point|transient|proof|voltage|current|"
        f"{_A_WISH}"
    ),
    signs="cov|fmc",
    strict=True,
    decides=True,
)
_DIAGNOSTIC = Column(
    "diagnostic",
    synonyms=headers(
        "diagnostics, diagnostic measure, diagnostic test, safety mechanism, detected by, "
        "detection method, diagnose"
    ),
    fallbacks=headers("detection, name"),
)
JUDGEMENT_COLUMNS = (
    Column(
        "effect",
        synonyms=headers(
            "classification, failure classification, effect class, failure class, safe/dangerous, "
            "dangerous/safe, safe or dangerous, s/d, d/s, failure category"
        ),
        fallbacks=headers("effect, failure effect, class, auswirkung"),
        unless="latent|[md]pf|(?:multi|multiple|dual) ?point",
        signs=r"violat\w+|dangerous|hazardous|unsafe|safety critical",
        looks="[sd][du]?|ne|no effect|safe|unsafe|dangerous(?: (?:un)?detected)?|sicher|gefahrlich",
        decides=True,
    ),
    _COVERAGE,
    _DIAGNOSTIC,
)

_RATE_WORDS = {
    "sd": "safe detected",
    "su": "safe undetected",
    "dd": "dangerous detected",
    "du": "dangerous undetected",
    "ne": "no effect",
    "s": "safe",
    "d": "dangerous",
}
_RATE_COLUMNS = tuple(
    Column(
        f"lambda_{short}",
        ColumnKind.RATE,
        (f"lambda {words}", f"{words} rate", f"{words} failure rate", f"l{short}", f"rate {short}"),
        (short, words) if len(short) == 2 else (),
        unless=f"transient|{_A_WISH}",
        decides=short in ("dd", "du"),
    )
    for short, words in _RATE_WORDS.items()
)

FMEDA = Layout(
    "an FMEDA",
    (
        *COMPONENT_COLUMNS,
        *JUDGEMENT_COLUMNS,
        Column(
            "safety_related",
            synonyms=headers("safety related component, safety relevant, sr, sicherheitsrelevant"),
            unless="not|non",
            signs="safety relevance",
            decides=True,
            continues=_NAMES,
        ),
        *_RATE_COLUMNS,
        Column("sff", ColumnKind.FRACTION, ("safe failure fraction",)),
    ),
    required=(
        *((name, rate, "effect") for name in _NAMES for rate in ("rate", "mode_rate")),
        *((name, "lambda_dd", "lambda_du") for name in ("module", *_NAMES)),
    ),
    quantity="quantity",
    share="fraction",
)

DIAGNOSTICS = Layout(
    "a table of diagnostics",
    (
        _DIAGNOSTIC,
        _COVERAGE,
        Column("modules", synonyms=headers("module, covers, covered modules, applies to")),
        Column("source", synonyms=headers("justification, basis"), fallbacks=("description",)),
    ),
    required=(("diagnostic", "coverage"),),
)
