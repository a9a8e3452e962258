"""Rules on options, links and quoted values."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evaluation.outcomes import UpstreamError
from sphinx_safety.case.model.items import Item, may_carry
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.settings import CONF
from sphinx_safety.case.model.vocabulary import HAZARD_COLUMNS, ITEM_TYPES
from sphinx_safety.case.queries.values import read_reference, value_of
from sphinx_safety.diagnostics import InputError, Problem, Rule, suggest

#: Looking for a near miss among thousands of IDs is slow, and helps only with the first few.
_MAX_HINTS = 20


def check_not_empty(case: Assessment) -> Iterator[Problem]:
    if not case.hazards:
        yield Problem(Rule.EMPTY_CASE, None, CONF, "The case holds no hazard. Write one.").as_bare()


def check_hazard_columns(case: Assessment) -> Iterator[Problem]:
    known = {
        *HAZARD_COLUMNS,
        *(name for item in case.graph.of_kind("hazard") for name in item.extras),
    }
    for name in (name for name in case.settings.hazard_columns if name not in known):
        message = f"safety_hazard_columns: There is no column '{name}'.{suggest(name, known)}"
        yield Problem(Rule.INVALID_SETTING, None, CONF, message)


def check_options(case: Assessment) -> Iterator[Problem]:
    for item in case.items.values():
        if item.safety:
            for fault in _option_faults(item):
                yield item.problem(Rule.INVALID_OPTION, f"{item.id}: {fault}")


def _option_faults(item: Item) -> Iterator[str]:
    kind = ITEM_TYPES[item.type]
    for name in sorted(item.options.keys() - kind.option_names):
        yield f"A {kind.name} has no option :{name}:. Remove it."
    for option in kind.options:
        written = item.options.get(option.name)
        choices = f" Choose from: {', '.join(option.choices)}." if option.choices else ""
        if not written and option.required and item.kind != "thr":
            yield f"It has no :{option.name}:. Add one.{choices}"
        elif written and option.choices and item.choice(option.name) is None:
            yield f"The :{option.name}: '{written}' is not known.{choices}"


def check_links(case: Assessment) -> Iterator[Problem]:
    hints = 0
    for item in case.items.values():
        for link, targets in item.links.items():
            if not may_carry(item, link):
                carriers = " or ".join(k.name for k in ITEM_TYPES.values() if link in k.links)
                message = f"{item.id} is a {item.type}, but :{link}: belongs on a {carriers}."
                yield item.problem(Rule.WRONG_LINK, f"{message} Move or remove the link.")
                continue
            for target in (key for key in targets if not case.graph.accepts(link, key)):
                said = f"{item.id} has ':{link}: {target}', but"
                if target in case.items:
                    wanted, found = LINK_TYPES[link].target, case.items[target].type
                    message = f"{said} that is a {found}. Point it to a {wanted}."
                    yield item.problem(Rule.WRONG_LINK, message)
                else:
                    hints += 1
                    hint = suggest(target, case.items) if hints <= _MAX_HINTS else ""
                    remedy = hint if "mean" in hint else " Check the ID; commas separate IDs."
                    yield item.problem(Rule.DANGLING_LINK, f"{said} no item has that ID.{remedy}")


def check_link_meaning(case: Assessment) -> Iterator[Problem]:
    """Links that may point to any need of the project still have one meaning among our items."""
    meant = {link.name: link.meant for link in LINK_TYPES.values() if link.meant}
    for item in (item for item in case.items.values() if item.safety):
        for link, kinds in meant.items():
            for key in case.graph.targets(item.id, link):
                if case.items[key].kind not in (None, *kinds):
                    yield item.problem(
                        Rule.WRONG_LINK,
                        f"{item.id} has ':{link}: {key}', but that is a {case.items[key].type}. "
                        f"Point it to a {' or '.join(kinds)}, or to a need of the project's own.",
                    )


def check_circles(case: Assessment) -> Iterator[Problem]:
    for link in (link.name for link in LINK_TYPES.values() if link.acyclic):
        _, blocked = case.graph.ordered_by(link)
        seen: set[str] = set()
        for start in sorted(blocked):
            # Every blocked item has a blocked source, so walking back must come round.
            path, key = [], start
            while key not in seen:
                seen.add(key)
                path.append(key)
                key = next(source for source in case.graph.sources(key, link) if source in blocked)
            circle = [key, *reversed(path[path.index(key) :])] if key in path else []
            if any(case.items[member].safety for member in circle):
                message = f"The :{link}: links lead in a circle: {' → '.join(circle)}. Remove one."
                yield case.items[key].problem(Rule.CIRCULAR_LINK, message)


def check_quotes(case: Assessment) -> Iterator[Problem]:
    for quote in case.project.quotes:
        try:
            value_of(case, read_reference(case, quote.reference))
        except UpstreamError as error:
            if not _has_own_finding(case, error.cause):
                message = f"The text quotes {quote.reference}, which has no value. Complete it."
                yield Problem(Rule.UNKNOWN_VALUE, None, quote.location, message)
        except InputError as error:
            message = f"The text quotes {quote.reference}. {error}"
            yield Problem(Rule.UNKNOWN_VALUE, None, quote.location, message)


def _has_own_finding(case: Assessment, key: str) -> bool:
    return key in case.evaluated or key in case.providers
