"""Method ``en50159``: the hazard rate of a safety-related transmission, and its defences.

The formulas are EN 50159's, as given in section 9.4 of Doğrugüven (2018).
"""

from sphinx_safety.methods.framework import Input, Kind, Method, Output, Rule, Worksheet
from sphinx_safety.methods.transmission import threats

MAX_CODE_BITS = 512
_LONGEST_CYCLE = 1 / 60
_STEPS = (
    (
        "p_us",
        "2^(-safety_code_bits)",
        "Chance that the safety code misses an error",
        r"p_{\text{US}}",
    ),
    ("p_ut", "2^(-transmission_code_bits)", "The same for the transmission code", r"p_{\text{UT}}"),
    ("k1", "corrupted_messages * safety_margin", "Factor for hardware faults", "k_1"),
    ("window", "corrupted_messages * cycle", "Time until the safe fallback", "T"),
    ("r_h1", "hardware_rate * p_us * k1", "Faults of the transmission hardware", r"R_{\text{H1}}"),
    ("r_h2", "p_ut * p_us * wrong_message_rate", "Interference", r"R_{\text{H2}}"),
    ("r_h3", "k2 * p_us / window", "Faults of the transmission code's checker", r"R_{\text{H3}}"),
)


def _compute(sheet: Worksheet) -> None:
    for name, formula, meaning, symbol in _STEPS:
        sheet.step(name, formula, meaning, symbol=symbol)
    sheet.step("pfh", "r_h1 + r_h2 + r_h3")
    if sheet.number("cycle") > _LONGEST_CYCLE:
        sheet.doubt(
            Rule.VALUE_IMPLAUSIBLE,
            "cycle",
            "'cycle' is over a minute, and so few messages lower the rate. Check its unit.",
            sheet.line("cycle"),
        )
    if sheet.given("target"):
        sheet.step("bits_needed", "max(1, ceil(log2(pfh / (p_us * target))))")
    else:
        sheet.withhold("bits_needed", "it needs target.")
    sheet.record("undefended_threats", threats.check(sheet))
    sheet.assume(
        "A code of c bits misses an error with a chance of 2⁻ᶜ only if it is a proper code for the "
        "message length, and independent of the transmission code. That must be shown separately."
    )


METHOD = Method(
    "en50159",
    "The rate of accepted corrupt messages, the code length needed, and each threat's defence.",
    _compute,
    (
        Input(
            "category", Kind.CHOICE, "Category of the transmission system", choices=("1", "2", "3")
        ),
        Input("defences", Kind.WORDS, "The defences in place", choices=threats.DEFENCES),
        Input(
            "safety_code_bits",
            Kind.COUNT,
            "Length of the safety code",
            positive=True,
            maximum=MAX_CODE_BITS,
            symbol="c",
        ),
        Input(
            "transmission_code_bits",
            Kind.COUNT,
            "Bits of the transmission code that are credited",
            maximum=64,
            symbol="b",
        ),
        Input(
            "hardware_rate",
            Kind.FAILURE_RATE,
            "Failure rate of the untrusted transmission hardware",
            symbol=r"R_{\text{HW}}",
        ),
        Input(
            "cycle", Kind.TIME, "Time between messages", positive=True, symbol=r"t_{\text{cycle}}"
        ),
        Input(
            "corrupted_messages",
            Kind.COUNT,
            "Corrupt messages in a row until the safe fallback",
            positive=True,
            symbol="n",
        ),
        Input(
            "safety_margin",
            Kind.NUMBER,
            "Margin for faults that are not random",
            default="5",
            minimum=5,
            symbol="m",
        ),
        Input(
            "k2",
            Kind.FRACTION,
            "Share of hardware faults that disable the transmission code's checker",
            default="1e-4",
            positive=True,
            symbol="k_2",
        ),
        Input(
            "wrong_message_rate",
            Kind.RATE,
            "Rate of corrupt messages; at worst, every message",
            default="1 / cycle",
            positive=True,
            symbol=r"f_{\text{W}}",
        ),
        Input(
            "target",
            Kind.FAILURE_RATE,
            "The THR for which to find the code length",
            optional=True,
            positive=True,
            symbol=r"\mathrm{THR}",
        ),
    ),
    (
        Output("pfh", Kind.RATE, "Rate of corrupt messages that are accepted"),
        Output(
            "bits_needed",
            Kind.COUNT,
            "Shortest safety code that meets the target",
            r"c_{\text{min}}",
        ),
        Output(
            "undefended_threats",
            Kind.COUNT,
            "Threats of the category with no defence",
            r"n_{\text{undefended}}",
        ),
    ),
)
