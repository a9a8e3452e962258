"""The same architecture solved as a Markov model, free of the formulas' approximations."""

from sphinx_safety.language.quantities import RATE, Quantity
from sphinx_safety.methods.channels.inputs import read_imperfect_test
from sphinx_safety.methods.channels.voting import Architecture
from sphinx_safety.methods.framework import DataTable, Worksheet
from sphinx_safety.solvers.markov.chain import ModelError
from sphinx_safety.solvers.markov.cycle import long_run
from sphinx_safety.solvers.markov.logic import KooN, OnDetection, SwitchOver
from sphinx_safety.solvers.markov.voting import Channel, System, generate

# A mean frequency says little once the system is often failed already. The chance of that peaks
# at about twice its mean, and 0.1 is where other Markov results stop demonstrating.
_HIGHEST_MEAN_HAZARD = 0.05

_ASSUMPTIONS = (
    "The Markov model has proof tests at fixed times and repairs at constant rates, and is "
    "averaged over a test cycle in the long run. "
)
_VOTING = "Like the formula, it lets a detected fault of the last channel force the safe state."
_SWITCH_OVER = (
    "Unlike the formula, it counts a switch-over to a channel that has already failed undetected "
    "as hazardous."
)


def give(sheet: Worksheet, architecture: Architecture, formula_pfd: float | None) -> float | None:
    """Record the model's PFH and PFD, and return the PFD. It is also the ``pfd`` of 1oo2D."""
    if architecture.switches_over and not sheet.given("k"):
        return _withhold(sheet, architecture, "the Markov model of 1oo2D needs k.")
    try:
        chain = generate(_system(sheet, architecture))
        mean = long_run(chain)[1] if chain.intervals else None
    except ModelError as error:
        return _withhold(sheet, architecture, f"in the Markov model, {error}.")
    if mean is None:
        return _withhold(sheet, architecture, "the Markov model needs a lambda_du above zero.")
    hazardous = float(mean @ chain.is_hazardous)
    if hazardous > _HIGHEST_MEAN_HAZARD:
        reason = "the system is failed too much of the time for a mean frequency to be of use."
        return _withhold(sheet, architecture, reason)
    # No test leads into a hazardous state in these models, so the rates give the whole PFH.
    pfh = sheet.record("pfh_markov", float(mean @ chain.hazard_rates))
    # The KooN formula for the PFD takes no credit for shutting down, so neither does the model.
    down = 0.0 if architecture.switches_over else float(mean @ chain.mask(chain.down))
    pfd = sheet.record("pfd_markov", min(1.0, hazardous + down))
    if architecture.switches_over:
        sheet.step("pfd", "pfd_markov", "PFD, from the Markov model for want of a formula")
    formula_pfh = sheet.number("pfh")
    sheet.show(
        DataTable(
            f"Second opinion: a Markov model of {len(chain.states)} states",
            ("Measure", "Formula", "Markov model", "Model / formula"),
            (
                ("PFH", Quantity(formula_pfh, RATE), Quantity(pfh, RATE), pfh / formula_pfh),
                ("PFD", formula_pfd, pfd, pfd / formula_pfd if formula_pfd else None),
            ),
            note=_ASSUMPTIONS + (_SWITCH_OVER if architecture.switches_over else _VOTING),
            derived=True,
        )
    )
    return pfd


def _system(sheet: Worksheet, architecture: Architecture) -> System:
    switches_over, redundant = architecture.switches_over, architecture.hft > 0
    channel = Channel(
        sheet.number("lambda_du"),
        sheet.number("lambda_dd"),
        sheet.number("lambda_sd") if switches_over else 0.0,
    )
    voting = KooN(architecture.k, architecture.n, OnDetection.LAST_CHANNEL)
    coverage, t2 = read_imperfect_test(sheet)
    return System(
        logic=SwitchOver() if switches_over else voting,
        channels=[channel] * architecture.n,
        t1=sheet.number("t1"),
        mttr=sheet.number("mttr"),
        mrt=sheet.number("mrt"),
        beta=sheet.number("beta") if redundant else 0.0,
        beta_d=sheet.number("beta_d") if redundant else 0.0,
        k=sheet.number("k") if switches_over else 1.0,
        proof_test_coverage=coverage,
        t2=t2,
    )


def _withhold(sheet: Worksheet, architecture: Architecture, reason: str) -> float | None:
    for output in ("pfh_markov", "pfd_markov"):
        sheet.withhold(output, reason)
    if architecture.switches_over:
        sheet.withhold("pfd", f"1oo2D has no confirmed formula for it, and {reason}")
    sheet.assume(f"There is no second opinion: {reason}")
    return None
