"""The types of link. An item type names those that it may carry."""

from sphinx_safety.case.model.declaration import LinkType, Rests

_LINKS = (
    LinkType("limits", "limits", "limited by", "hazard"),
    LinkType("apportions", "apportions", "apportioned to", "thr", acyclic=True),
    LinkType(
        "mitigates", "mitigates", "mitigated by", meant=("hazard",), reviews=Rests.NEITHER,
        values=Rests.SOURCE,
        headers=("hazard", "hazards", "hazard id", "related hazard", "related hazards"),
    ),
    LinkType(
        "allocated_to", "allocated to", "SIL allocation", "safety-function",
        values=Rests.TARGET | Rests.SOURCE,
    ),
    LinkType(
        "derived_from", "derived from", "basis of", "thr", reviews=Rests.SOURCE,
        values=Rests.SOURCE,
    ),
    LinkType(
        "refines", "refines", "refined by", meant=("safety-function", "safety-requirement"),
        acyclic=True, values=Rests.SOURCE,
        headers=("parent", "parent id", "function", "safety function"),
    ),
    LinkType("demonstrates", "demonstrates", "demonstrated by", "thr"),
    LinkType(
        "compares_with", "compared with", "alternatives", "thr", reviews=Rests.NEITHER,
        values=Rests.NEITHER,
    ),
    LinkType("supports", "supports", "supported by", acyclic=True),
    LinkType("covers", "covers", "covered by", reviews=Rests.NEITHER, values=Rests.NEITHER),
    LinkType(
        "assumes", "assumes", "assumed by", "assumption", reviews=Rests.SOURCE,
        values=Rests.NEITHER,
    ),
    LinkType("closes", "closes", "closed by", values=Rests.NEITHER),
)  # fmt: skip
LINK_TYPES = {link.name: link for link in _LINKS}
