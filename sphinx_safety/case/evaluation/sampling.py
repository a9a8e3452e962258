"""Sampling the uncertain inputs through every calculation that rests on them."""

import hashlib
from collections.abc import Iterator

import numpy as np

from sphinx_safety.case.evaluation.evaluator import Evaluator
from sphinx_safety.case.evaluation.outcomes import Fault, downstream, users_of
from sphinx_safety.case.evaluation.sample_statistics import Spread
from sphinx_safety.case.evaluation.variation import Array, Chain, Key
from sphinx_safety.diagnostics import Location
from sphinx_safety.language import syntax
from sphinx_safety.methods.framework import Result, Value

#: A chain with an iterative method in it takes this many times fewer samples.
ITERATIVE_SHARE = 10
_SHOWN = ("pfh", "pfd", "probability", "availability", "lambda_du", "failure_rate")


def _generator(*names: object) -> np.random.RandomState:
    """Seeded by name, so that neither order nor other inputs change a draw. numpy froze this one."""
    return np.random.RandomState(
        np.frombuffer(hashlib.sha256(repr(names).encode()).digest(), "<u4")
    )


def draw(key: Key, value: Value, count: int) -> Array:
    """A Latin hypercube sample: one draw from the middle of each of ``count`` equal chances."""
    distribution = value.distribution
    assert distribution is not None
    samples = distribution.quantiles((np.arange(count) + 0.5) / count)
    if distribution.name in ("lognormal", "gamma") and samples.mean() > 0:
        # The far tail carries part of the mean, which a finite sample would leave out.
        samples *= distribution.mean / samples.mean()
    return _generator(*key).permutation(samples)


def sample_case(base: Evaluator) -> tuple[dict[str, dict[str, Spread]], dict[str, Fault]]:
    """The spread of each uncertain output, and the calculations whose sampling fails."""
    results = {key: outcome.result for key, outcome in base.done.items() if outcome.result}
    uncertain = {(key, v.name): v for key, r in results.items() for v in r.values if v.distribution}
    spreads: dict[str, dict[str, Spread]] = {}
    faults: dict[str, Fault] = {}
    users = users_of(base.done)
    for group in _groups(users, sorted({key for key, _ in uncertain})):
        members = sorted(group & results.keys())
        inputs = {key: value for key, value in uncertain.items() if key[0] in group}
        chain = Chain(
            base, inputs, [(key, name) for key in members for name in _shown(results[key])]
        )
        total = base.settings.samples
        count = total if chain.is_closed_form else total // ITERATIVE_SHARE
        nested = next(
            (key for key, value in inputs.items() if _is_nested(results, key[0], value, inputs)),
            None,
        )
        varied = chain.at({key: draw(key, value, count) for key, value in inputs.items()})
        if nested or varied.complaint:
            why = (
                f"the arguments of '{nested[1]}' are uncertain themselves."
                if nested
                else varied.complaint
            )
            message = (
                f"Its uncertain inputs cannot be sampled: {why} Narrow or change the distribution."
            )
            for (key, _), value in inputs.items():
                faults.setdefault(
                    key, Fault(Location(base.graph.items[key].location.path, value.line), message)
                )
            continue
        places = _generator(*members).permutation(total) % count
        for (key, name), values in varied.values.items():
            if values.min() < values.max():
                spreads.setdefault(key, {})[name] = Spread(values[places], count)
    return spreads, faults


def _shown(result: Result) -> list[str]:
    names = [name for name in result.outputs if name in _SHOWN]
    if result.method == "iec61508":
        return ["pfh"]
    return names or list(result.outputs)[-1:]


def _groups(users: dict[str, list[str]], starts: list[str]) -> Iterator[set[str]]:
    """Sets of calculations that share no uncertain input with each other."""
    groups: list[set[str]] = []
    for start in starts:
        reached = downstream(users, [start])
        touching = [group for group in groups if not group.isdisjoint(reached)]
        groups = [group for group in groups if group not in touching] + [reached.union(*touching)]
    return iter(groups)


def _is_nested(
    results: dict[str, Result], key: str, value: Value, inputs: dict[Key, Value]
) -> bool:
    """Whether a distribution's arguments may rest on another distribution."""
    queue, seen = [(key, value)], set()
    for home, current in queue:
        if current.expression is None and any(other == home for other, _ in inputs):
            return True
        for node in syntax.walk(current.expression) if current.expression else ():
            if isinstance(node, syntax.Name | syntax.Reference):
                parts = (node.name,) if isinstance(node, syntax.Name) else node.parts
                local = ".".join(parts) in results[home].named
                used = (home, ".".join(parts)) if local else (parts[0], ".".join(parts[1:]))
                if used in inputs:
                    return True
                if used not in seen and used[0] in results and used[1] in results[used[0]].named:
                    seen.add(used)
                    queue.append((used[0], results[used[0]].named[used[1]]))
    return False
