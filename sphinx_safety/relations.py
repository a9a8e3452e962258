"""Relations between things: pairs gathered by their first member, and all that steps lead to."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


def grouped(pairs: Iterable[tuple[K, V]]) -> dict[K, list[V]]:
    groups: dict[K, list[V]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def reached(starts: Iterable[K], step: Callable[[K], Iterable[K]]) -> list[K]:
    """The starts, and all that any number of steps lead to, the nearest first and each once."""
    queue = list(dict.fromkeys(starts))
    seen = set(queue)
    for current in queue:
        for found in step(current):
            if found not in seen:
                seen.add(found)
                queue.append(found)
    return queue
