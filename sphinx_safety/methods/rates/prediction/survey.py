"""Rating every line of a bill, and collecting all that stands in the way."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.entries import Entry
from sphinx_safety.methods.rates.prediction.handbook.handbooks import Catalogue
from sphinx_safety.methods.rates.prediction.handbook.part_conditions import Setting
from sphinx_safety.methods.rates.prediction.rating import Rating, Sources, markings, rate
from sphinx_safety.methods.rates.prediction.rules import MappingRule, Reach, RuleBook
from sphinx_safety.readers.bill_of_materials import BillLine, compress_references
from sphinx_safety.readers.tables import Place

_FAULTS_SHOWN = 12
_PARTS_SHOWN = 12
_REMEDY = "Remove it, or say it with a parameter that the manual lists for the model."

_Rules = tuple[MappingRule, ...]


class Listed(NamedTuple):
    """A line of the bill or of the calculation, with what it says itself."""

    line: BillLine
    place: Place | str
    entry: Entry | None = None


class Group(NamedTuple):
    """The references of one line that the same rules select."""

    listed: Listed
    references: tuple[str, ...]
    rules: _Rules
    rating: Rating

    @property
    def quantity(self) -> int:
        return len(self.references) * self.listed.line.each


class Omission(NamedTuple):
    """Parts that do not count. ``reason`` is None for those not fitted."""

    line: BillLine
    references: tuple[str, ...]
    reason: str | None


class Survey:
    """``inputs`` are the parameters that the calculation gives to every part."""

    def __init__(self, book: RuleBook, catalogue: Catalogue, inputs: Mapping[str, Setting]) -> None:
        self.book = book
        self.groups: list[Group] = []
        self.omissions: list[Omission] = []
        #: How many references each rule selects.
        self.selected: Counter[MappingRule] = Counter()
        self._catalogue = catalogue
        self._inputs = inputs
        self._sources: dict[_Rules, Sources] = {}
        self._ratings: dict[tuple[_Rules, object], Rating] = {}
        self._faults: dict[str, list[str]] = defaultdict(list)
        self._found: dict[MappingRule, set[str]] = defaultdict(set)
        self._accepted: dict[MappingRule, set[frozenset[str]]] = defaultdict(set)

    def run(self, lines: Iterable[Listed]) -> None:
        for listed in lines:
            alike: dict[_Rules, list[str]] = defaultdict(list)
            for reference, rules in self.book.select(listed.line):
                alike[rules].append(reference)
            for rules, references in alike.items():
                self._add(listed, tuple(references), rules)
        faults = [f"{_some(parts)}: {fault}" for fault, parts in self._faults.items()]
        faults += self._idle_rules()
        if len(faults) > _FAULTS_SHOWN:
            faults[_FAULTS_SHOWN:] = [f"There are {len(faults) - _FAULTS_SHOWN} more such faults."]
        if faults:
            raise InputError("\n".join(faults))

    def _add(self, listed: Listed, references: tuple[str, ...], rules: _Rules) -> None:
        line = listed.line
        for rule in rules:
            self.selected[rule] += len(references)
            if rule.designators:
                self._found[rule].update(map(str.casefold, references))
        if not line.fitted:
            self.omissions.append(Omission(line, references, None))
            return
        sources = self._combined(rules, listed.entry)
        if sources.exclusion is not None:
            self.omissions.append(Omission(line, references, sources.exclusion))
            return
        try:
            rating = self._rating(listed, rules, sources)
        except InputError as error:
            label = compress_references(references[:50])
            self._faults[error.message].append(f"{label} ({listed.place})")
        else:
            self.groups.append(Group(listed, references, rules, rating))

    def _combined(self, rules: _Rules, own: Entry | None) -> Sources:
        sources = self._sources.get(rules)
        if sources is None:
            sources = Sources(self._inputs)
            for rule in rules:
                reach = rule.reach
                sources = sources.then(rule.entry, reach is Reach.ALL, reach is Reach.DESIGNATOR)
            self._sources[rules] = sources
        if own is not None:
            sources = sources.then(own, particular=True)
        if sources.exclusion is None and (sources.models or sources.rates):
            for rule in rules:
                self._accepted[rule].add(sources.accepts)
        return sources

    def _rating(self, listed: Listed, rules: _Rules, sources: Sources) -> Rating:
        marked = markings(sources, listed.line.value, self._catalogue)
        if listed.entry is not None:
            rating = rate(sources, marked, self._catalogue)
            if idle := sorted(listed.entry.settings.keys() - sources.accepts):
                raise InputError(f"Its model takes no {' and no '.join(idle)}. {_REMEDY}")
            return rating
        if (rules, marked) not in self._ratings:
            self._ratings[rules, marked] = rate(sources, marked, self._catalogue)
        return self._ratings[rules, marked]

    def _idle_rules(self) -> Iterator[str]:
        """A rule that misses its mark would leave a part on a milder default unnoticed."""
        for rule in self.book.rules:
            # A range may have gaps, as designators do.
            found = self._found[rule]
            if lost := [text for text, keys in rule.designators.items() if found.isdisjoint(keys)]:
                yield (
                    f"{rule.where}: the rule selects no {', '.join(lost[:_PARTS_SHOWN])} in "
                    "the bill. Correct it, or remove what no longer applies."
                )
            if rule.reach is not Reach.ALL and rule in self._accepted:
                accepted = frozenset().union(*self._accepted[rule])
                if idle := sorted(rule.entry.settings.keys() - accepted):
                    yield (
                        f"{rule.where}: no part that the rule selects has a model that "
                        f"takes {' or '.join(idle)}. {_REMEDY}"
                    )


def _some(parts: list[str]) -> str:
    more = f" and {len(parts) - _PARTS_SHOWN} more rows" if len(parts) > _PARTS_SHOWN else ""
    return ", ".join(parts[:_PARTS_SHOWN]) + more
