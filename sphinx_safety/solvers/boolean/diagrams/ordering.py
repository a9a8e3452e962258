"""Variable orders for a module. The order decides a diagram's size, and none is always best.

Each is a depth-first walk; they differ in which input of a gate they visit first.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from sphinx_safety.solvers.boolean.tree import post_order

#: The inputs of each node of a module, inputs first. Variables have none.
Graph = Mapping[int, tuple[int, ...]]
_Rank = Callable[[int], float]


def _by_influence(graph: Graph) -> _Rank:
    """Most influential first: the top's weight is shared out evenly at each gate."""
    weight = dict.fromkeys(graph, 0.0)
    weight[next(reversed(weight))] = 1.0
    for node in reversed(weight):
        for child in graph[node]:
            weight[child] += weight[node] / len(graph[node])
    return lambda node: -weight[node]


def _by_size(graph: Graph) -> _Rank:
    """The input with most variables under it first."""
    support: dict[int, int] = {}
    for position, (node, inputs) in enumerate(graph.items()):
        support[node] = 0 if inputs else 1 << position
        for child in inputs:
            support[node] |= support[child]
    return lambda node: -support[node].bit_count()


def _by_use(graph: Graph) -> _Rank:
    """Gates before variables, and the most widely used first."""
    uses = Counter(child for inputs in graph.values() for child in inputs)
    return lambda node: -uses[node] - (len(graph) if graph[node] else 0)


def _smallest_first(graph: Graph) -> _Rank:
    rank = _by_size(graph)
    return lambda node: -rank(node)


def variable_orders(graph: Graph) -> Iterator[list[int]]:
    """Distinct orders, the top variable first, starting with the one that most often wins."""
    root = list(graph)[-1]
    seen = []
    for ranking in (_by_influence, _by_size, _by_use, _smallest_first):
        rank = ranking(graph)
        ranked = {node: sorted(inputs, key=rank) for node, inputs in graph.items()}
        order = [node for node in post_order([root], ranked.__getitem__) if not graph[node]]
        if order not in seen:
            seen.append(order)
            yield order
