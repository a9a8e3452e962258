"""Rules on reviews, and on who checks whose work."""

from collections.abc import Iterator
from itertools import chain

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.evidence.review_file import FILE_NAME
from sphinx_safety.case.judgement.independence import name_key
from sphinx_safety.case.queries.review_states import made_by
from sphinx_safety.diagnostics import Location, Problem, Rule, suggest

_MAX_NAMED = 8


def check_reviews(case: Assessment) -> Iterator[Problem]:
    if fault := case.reviews.fault:
        place = Location(FILE_NAME, fault.line or 0)
        yield Problem(Rule.REVIEWS_UNREADABLE, None, place, f"{FILE_NAME}: {fault.message}")
    for review, changed in chain.from_iterable(case.review_states.values()):
        key, place = review.item, Location(FILE_NAME, review.line)
        if key not in case.items:
            message = f"{key} was reviewed by {review.by}, and is gone. If that is meant, delete this line."
            yield Problem(Rule.REVIEW_SUSPECT, key, place, message)
            continue
        if changed:
            more = " and more" if len(changed) > _MAX_NAMED else ""
            yield case.items[key].problem(
                Rule.REVIEW_SUSPECT,
                f"Since {review.by} reviewed {key} on {review.date}, this has changed: "
                f"{', '.join(changed[:_MAX_NAMED])}{more}. Review it again, then run "
                f"'sphinx-safety review {key} --by NAME'.",
            )
        if why := made_by(case, case.items[key], review.by):
            message = f"{review.by} reviewed {key}, but is {why}. Have someone else review it."
            yield Problem(Rule.OWN_WORK, key, place, message)


def check_verifiers(case: Assessment) -> Iterator[Problem]:
    for item in case.graph.of_kind("evidence"):
        author = item.options.get("author")
        for key in case.graph.targets(item.id, "supports") if author else ():
            target = case.items[key]
            checks = target.kind in ("safety-requirement", "safety-function", "calculation")
            if author and checks and (why := made_by(case, target, author)):
                message = (
                    f"{author} checks {key} in {item.id}, but is {why}. Have someone else do it."
                )
                yield item.problem(Rule.OWN_WORK, message)


def check_people_are_known(case: Assessment) -> Iterator[Problem]:
    """A name that is spelt in two ways would hide that it is one person."""
    holders = case.organisation.holders
    named = [
        (i.options["author"], i.id, i.location)
        for i in case.items.values()
        if "author" in i.options
    ]
    named += [(r.by, r.item, Location(FILE_NAME, r.line)) for r in case.reviews.records]
    seen = {holder.person for holder in holders}
    for name, key, place in named if holders else ():
        if name_key(name) not in seen:
            seen.add(name_key(name))
            hint = suggest(name, (holder.name for holder in holders))
            message = f"{name} holds no role. Correct the name, or write a vv-role.{hint}"
            yield Problem(Rule.PERSON_UNKNOWN, key, place, message)
