"""How many further faults each transition needs before it ends in a hazard."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping

from sphinx_safety.solvers.markov.chain import Chain, Transition

#: What comes this often in an hour is a demand or a repair, and no fault.
_NO_FAULT = 1e-3

_Steps = Mapping[str, list[tuple[str, int]]]


def further_faults(chain: Chain) -> list[int | None]:
    """For each transition, on the shortest way through it. None where it leads to no hazard."""
    onwards: _Steps = defaultdict(list)
    backwards: _Steps = defaultdict(list)
    for step in chain.transitions:
        if step.source not in chain.hazardous and step.target != chain.start:
            onwards[step.source].append((step.target, _faults(step)))
            backwards[step.target].append((step.source, _faults(step)))
    before, after = _fewest([chain.start], onwards), _fewest(chain.hazardous, backwards)
    sources, targets = before.keys() - chain.hazardous, after.keys() - {chain.start}
    return [
        before[step.source] + after[step.target]
        if step.source in sources and step.target in targets
        else None
        for step in chain.transitions
    ]


def _faults(step: Transition) -> int:
    return int(not step.periodic and step.value < _NO_FAULT)


def _fewest(starts: Iterable[str], steps: _Steps) -> dict[str, int]:
    found: dict[str, int] = {}
    queue = deque((state, 0) for state in starts)
    while queue:
        state, count = queue.popleft()
        if state not in found:
            found[state] = count
            for target, faults in steps[state]:
                (queue.append if faults else queue.appendleft)((target, count + faults))
    return found
