"""Whether the whole of a rate lies behind some values, or only a part of it, or none."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from sphinx_safety.case.lineage import models
from sphinx_safety.case.lineage.causes import Key, Source
from sphinx_safety.case.lineage.tracing import ACHIEVED, Tracer
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import RATE
from sphinx_safety.methods.framework import Result, Value
from sphinx_safety.relations import grouped

#: Each of these stands for all of its model. A prefix names a hazard or a sequence.
_WHOLE = (
    *("pfh", "pfh_markov", "pfh_model", "pfh_approximate", "pfd_markov"),
    *("frequency", "rating", *models.CHANCES, *models.OF_SERVICE),
)


class Coverage:
    """All that raises the ``roots``. Data that is reached only by way of ``others`` is theirs."""

    def __init__(self, tracer: Tracer, roots: Iterable[Key], others: Collection[Key] = ()) -> None:
        self._tracer, self._roots, self._others = tracer, list(roots), others
        self.behind = tracer.behind(self._roots)
        self.reached = {key for key, raises in self.behind.items() if raises}

    @cached_property
    def _causes(self) -> set[str]:
        return {name for root in self._roots for name in self._tracer[root].up.causes}

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        return grouped(self.reached)

    def left_out(self, calculation: str) -> list[str] | None:
        """The events or terms of its pfh that are not reached, or None if none of it is."""
        result, names = self._tracer.result(calculation), self._names.get(calculation, ())
        if result is None or "pfh" not in result.outputs:
            return [] if names else None
        whole = ("pfh", "pfd") if result.method == "formula" else _WHOLE
        by_sequence = result.method == "event-tree"
        if any((models.output_of(name) if by_sequence else name) in whole for name in names):
            return []
        if result.method == "formula":
            parts = {
                ".".join(key): key in self.reached if key[0] == calculation else self._holds(key)
                for key in self._terms(calculation)
            }
        elif terms := _terms_of_method(result, names):
            parts = {f"{calculation}.{name}": name in names for name in terms}
        else:
            causes = self._tracer[calculation, "pfh"].up.causes
            own = (
                n
                for n, c in causes.items()
                if c.item == calculation and c.source is not Source.DATA
            )
            parts = {name: name in self._causes for name in own}
        return [name for name in parts if not parts[name]] if any(parts.values()) else None

    @cached_property
    def _directly(self) -> Mapping[Key, bool]:
        return self._tracer.behind(self._roots, ends=self._others) if self._others else self.behind

    def _holds(self, key: Key) -> bool:
        """A rate from another item, which counts as well where that item's tree is reached."""
        result = self._tracer.result(key[0])
        if result and key[1] == "pfh" and result.reliances:
            return self.left_out(key[0]) == []
        return self._directly.get(key, False)

    def _terms(self, calculation: str) -> list[Key]:
        """The rates that a formula's pfh is made of. One with a typed term has none but itself."""
        tracer, found = self._tracer, []
        queue = [(calculation, "pfh")]
        for key in queue:
            value = tracer.value(key)
            used = [k for k in tracer[key].up.values if k not in queue and self._is_rate(k)]
            is_own = key[0] == calculation and key not in self.reached
            if is_own and used and value and not typed_rates(value):
                queue += sorted(used)
            else:
                found.append(key)
                queue += sorted(used) if is_own else ()
        return found

    def _is_rate(self, key: Key) -> bool:
        value = self._tracer.value(key)
        return value is None or (value.quantity is not None and value.quantity.dimension == RATE)

    def holds_thr(self, thr: str) -> bool:
        """Whether its budget is reached, or all that demonstrates it."""
        pending = [(thr, ACHIEVED)]
        for key in pending:
            if key in self.reached:
                continue
            if key[1] != ACHIEVED:
                if self.left_out(key[0]) != []:
                    return False
            elif parts := self._tracer.contributors(key[0]):
                pending += [part for part in parts if part not in pending]
            else:
                return False
        return True


def _terms_of_method(result: Result, reached: Collection[str]) -> list[str]:
    """The steps that a method adds up to its pfh or its pfd, where one of them is reached."""
    for whole in filter(None, map(result.named.get, ("pfh", "pfd"))):
        nodes = syntax.walk(whole.expression) if isinstance(whole.expression, syntax.Sum) else ()
        names = (node.name for node in nodes if isinstance(node, syntax.Name))
        terms = [name for name in names if name.startswith(whole.name)]
        if any(name in reached for name in terms):
            return terms
    return []


def typed_rates(value: Value) -> list[float]:
    nodes = syntax.walk(value.expression) if value.expression else ()
    numbers = (node.quantity for node in nodes if isinstance(node, syntax.Number))
    return [number.value for number in numbers if number.dimension == RATE]
