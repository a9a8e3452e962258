"""Common-cause groups (Doğrugüven 2018, section 4.3).

Each model gives ``Shares``: for each k, the part of one member's rate or probability that belongs
to the event that fails one particular set of k members.
"""

import itertools
import math
from collections.abc import Callable, Sequence

from sphinx_safety.diagnostics import InputError
from sphinx_safety.solvers.boolean.events import EventModel
from sphinx_safety.solvers.boolean.tree import Described, Event, Gate, Operator, Tree

Shares = dict[int, float]

#: Members of a group that has an event for every subset, of which there are 2^n − 1.
MAX_MEMBERS = 10
#: How far fractions that must add up to 1 may miss it, as when typed to four decimals.
SUM_TOLERANCE = 1e-4
#: A fifth of the lowest beta of IEC 61508-6. Less is likelier a fraction that was given a % sign.
LEAST_COMMON = 1e-3


def beta_factor(size: int, beta: float) -> Shares:
    return {1: 1 - beta, size: beta}


def c_factor(size: int, factor: float) -> Shares:
    """The member's own rate is here the independent one, and the common cause comes on top."""
    return {1: 1.0, size: factor}


def multiple_greek_letter(size: int, letters: Sequence[float]) -> Shares:
    """β, γ, δ…: given that k members have failed together, the chance that more have."""
    check_count(letters, size - 1, size)
    rho = [1.0, *letters, 0.0]
    return {
        k: math.prod(rho[:k]) * (1 - rho[k]) / math.comb(size - 1, k - 1)
        for k in range(1, size + 1)
    }


def modified_beta(size: int, betas: Sequence[float]) -> Shares:
    """β, β2…: given that k particular members have failed, the chance that a further one has."""
    check_count(betas, size - 1, size)
    shares = {
        k: math.fsum(
            (-1) ** more * math.comb(size - k, more) * math.prod(betas[: k - 1 + more])
            for more in range(size - k + 1)
        )
        for k in range(1, size + 1)
    }
    for k, share in shares.items():
        if share < -1e-15:
            raise InputError(
                f"These factors give a negative rate for exactly {k} of {size} members failing. "
                "Lower the first factor, or raise the later ones."
            )
    return {k: max(share, 0.0) for k, share in shares.items()}


def alpha_factor(size: int, alphas: Sequence[float]) -> Shares:
    """α_k is the fraction of failure events that hit k members (tests not staggered)."""
    check_fractions(alphas, size)
    mean = sum(k * alpha for k, alpha in enumerate(alphas, 1))
    return {k: k * alpha / mean / math.comb(size - 1, k - 1) for k, alpha in enumerate(alphas, 1)}


def phi_factor(size: int, phis: Sequence[float]) -> Shares:
    """Open-PSA's direct assignment: φ_k is the share of each event that hits k members."""
    check_fractions(phis, size)
    return dict(enumerate(phis, 1))


def binomial_rates(size: int, shock_rate: float, p: float, lethal_rate: float) -> Shares:
    """Rates, not shares: a shock fails each member with chance p, and a lethal one fails all."""
    rates = {k: shock_rate * p**k * (1 - p) ** (size - k) for k in range(1, size + 1)}
    rates[size] += lethal_rate
    return rates


def claims_perfection(factors: Sequence[float], shares: Shares) -> bool:
    """Whether a factor is zero, or leaves the members next to nothing in common."""
    size = max(shares)
    common = sum(math.comb(size - 1, k - 1) * share for k, share in shares.items() if k > 1)
    return not all(factors) or common < LEAST_COMMON * (1 - 1e-9)


def check_count(factors: Sequence[float], needed: int, size: int) -> None:
    if size > MAX_MEMBERS:
        raise InputError(
            f"A group of this model may have {MAX_MEMBERS} members, not {size}. Use a beta factor."
        )
    if len(factors) != needed:
        raise InputError(
            f"A group of {size} members needs {needed} value(s) in its list, not {len(factors)}."
        )


def check_fractions(fractions: Sequence[float], size: int) -> None:
    check_count(fractions, size, size)
    if abs(sum(fractions) - 1) > SUM_TOLERANCE:
        raise InputError(f"The factors must add up to 1, but add up to {sum(fractions):g}.")


def expand(
    tree: Tree,
    name: str,
    group: Described,
    members: Sequence[str],
    sizes: Sequence[int],
    model_of: Callable[[tuple[str, ...]], EventModel],
) -> None:
    """Make each member the OR of every event that hits it, for subsets of the given ``sizes``."""
    if sum(math.comb(len(members), size) for size in sizes if size > 1) > 2**MAX_MEMBERS:
        raise InputError(f"A group of this model may have {MAX_MEMBERS} members at most.")
    causes: dict[str, list[str]] = {member: [] for member in members}
    for size in sorted(sizes):
        for subset in itertools.combinations(members, size):
            place = tree.nodes[subset[0]] if size == 1 else group
            if size == 1:
                event_name, label = f"{subset[0]} (independent)", place.label
            else:
                who = "all" if size == len(members) else ", ".join(subset)
                event_name, label = f"{name} ({who})", group.label or "Common cause"
            tree.nodes[event_name] = Event(
                model_of(subset),
                size > 1,
                place.justification if isinstance(place, Event) else "",
                label=label,
                line=place.line,
                file=place.file,
            )
            for member in subset:
                causes[member].append(event_name)
    for member, inputs in causes.items():
        own = tree.nodes[member]
        tree.nodes[member] = Gate(
            Operator.OR, tuple(inputs), group=name, label=own.label, line=own.line, file=own.file
        )
