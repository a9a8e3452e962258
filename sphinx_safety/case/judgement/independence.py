"""Who holds which role over which items, and whether they are independent enough."""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sphinx_safety.case.model.items import Graph, Item
from sphinx_safety.case.model.role_profiles import RoleProfile, Separation
from sphinx_safety.methods.sil_bands import BASIC, sil_name
from sphinx_safety.relations import reached

#: Covering an item covers all that hangs below it through these links.
_DOWNWARDS = (
    "limits",
    "apportions",
    "mitigates",
    "allocated_to",
    "refines",
    "demonstrates",
    "supports",
    "closes",
)


def name_key(name: str) -> str:
    """A name without regard to case, spacing, punctuation or accents."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if letter.isalnum())


@dataclass(frozen=True)
class Holder:
    """A ``vv-role`` item. ``person`` is a name key; ``covered`` is None for the whole case."""

    item: Item
    role: str
    person: str
    covered: frozenset[str] | None

    @property
    def name(self) -> str:
        return self.item.options["person"]

    def key(self, option: str) -> str:
        return name_key(self.item.options.get(option, ""))

    def covers(self, item: str) -> bool:
        return self.covered is None or item in self.covered


@dataclass(frozen=True)
class Breach:
    role: str
    other: str
    message: str


@dataclass(frozen=True)
class Organisation:
    """``superiors`` holds, by name key, all to whom a person reports in any number of steps."""

    holders: tuple[Holder, ...]
    superiors: Mapping[str, frozenset[str]]
    breaches: tuple[Breach, ...]

    def independent(self, item: str) -> bool:
        valid = any(holder.item.id == item for holder in self.holders)
        return valid and not any(item in (b.role, b.other) for b in self.breaches)


def assess_roles(graph: Graph, levels: Mapping[str, int], profile: RoleProfile) -> Organisation:
    holders = tuple(
        Holder(item, role, person, _covered(graph, item))
        for item in graph.of_kind("vv-role")
        if (role := item.choice("role")) and (person := name_key(item.options.get("person", "")))
    )
    organisation = Organisation(holders, _superiors(holders), ())
    breaches: dict[tuple[str, str], Breach] = {}
    for breach in _breaches(organisation, levels, profile):
        if (breach.other, breach.role) not in breaches:
            breaches.setdefault((breach.role, breach.other), breach)
    return Organisation(holders, organisation.superiors, tuple(breaches.values()))


def _covered(graph: Graph, item: Item) -> frozenset[str] | None:
    targets = graph.targets(item.id, "covers")
    if not targets:
        return None
    return frozenset(key for target in targets for key in graph.below(target, *_DOWNWARDS))


def _superiors(holders: tuple[Holder, ...]) -> dict[str, frozenset[str]]:
    direct: dict[str, set[str]] = {holder.person: set() for holder in holders}
    for holder in holders:
        if superior := holder.key("reports_to"):
            direct[holder.person].add(superior)
    above = dict(direct)
    return {p: frozenset(reached(above[p], lambda other: above.get(other, ()))) for p in above}


def _breaches(
    organisation: Organisation, levels: Mapping[str, int], profile: RoleProfile
) -> Iterator[Breach]:
    highest = max(levels.values(), default=BASIC)
    for rule in profile.separations:
        for holder in (h for h in organisation.holders if h.role in rule.roles):
            for other in (h for h in organisation.holders if h.role in rule.others):
                conflict = holder is not other and _conflict(organisation, rule, holder, other)
                if not conflict or _excused(organisation, rule, holder, other):
                    continue
                level = _shared_level(holder, other, levels, highest)
                if level is not None and level >= rule.sil:
                    fact, remedy = conflict
                    message = f"{fact}, which the {profile.name} profile forbids"
                    when = f"at {sil_name(level)}" if rule.sil else "at every level"
                    yield Breach(holder.item.id, other.item.id, f"{message} {when}. {remedy}")


def _shared_level(
    first: Holder, second: Holder, levels: Mapping[str, int], highest: int
) -> int | None:
    """The highest SIL that both cover. An item without a SIL counts as the case's highest."""
    scopes = [holder.covered for holder in (first, second) if holder.covered is not None]
    if not scopes:
        return highest
    shared = scopes[0].intersection(*scopes)
    return max(
        (levels[key] for key in shared if key in levels), default=highest if shared else None
    )


def _conflict(
    organisation: Organisation, rule: Separation, holder: Holder, other: Holder
) -> tuple[str, str] | None:
    who, whom = f"The {holder.role} {holder.name}", f"the {other.role} {other.name}"
    excuse = f", or record an :{rule.unless}:" if rule.unless == "approval" else ""
    if rule.unless == "reviewer":
        excuse = ", or name a :reviewer: outside the project manager's line"
    if holder.person == other.person:
        fact = f"{holder.name} is both {holder.role} and {other.role} ({other.item.id})"
        return fact, f"Give one of the roles to someone else{excuse}."
    if rule.by == "line" and other.person in organisation.superiors[holder.person]:
        return f"{who} reports to {whom}", f"Change the reporting line or the person{excuse}."
    employer = holder.key("organisation")
    if rule.by == "organisation" and employer and employer == other.key("organisation"):
        return f"{who} is in one organisation with {whom}", f"Appoint someone outside it{excuse}."
    return None


def _excused(organisation: Organisation, rule: Separation, holder: Holder, other: Holder) -> bool:
    if rule.unless == "approval":
        return bool(holder.key("approval"))
    if rule.unless != "reviewer":
        return False
    reviewer = holder.key("reviewer") or other.key("reviewer")
    managers = {h.person for h in organisation.holders if h.role == "project manager"}
    return (
        reviewer in organisation.superiors
        and reviewer != holder.person
        and managers.isdisjoint({reviewer, *organisation.superiors[reviewer]})
    )
