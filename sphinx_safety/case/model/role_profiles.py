"""Which roles must be kept apart, as data that a project can replace.

The profiles summarise secondary sources (Doğrugüven 2018, section 3.2), not the standards' text.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from sphinx_safety.case.model.items import folded
from sphinx_safety.case.model.types.process.vv_role import ROLES
from sphinx_safety.diagnostics import InputError, suggest

RELATIONS = ("person", "line", "organisation")
EXCUSES = ("approval", "reviewer")


@dataclass(frozen=True)
class Separation:
    """From ``sil`` up, each of ``roles`` is kept apart from each of ``others``.

    ``by`` "person" forbids one person in both, "line" also a report to the other, and
    "organisation" one employer. ``unless`` names the option that lifts the rule.
    """

    roles: tuple[str, ...]
    others: tuple[str, ...]
    by: str = "person"
    sil: int = 0
    unless: str | None = None


@dataclass(frozen=True)
class RoleProfile:
    name: str
    required: tuple[str, ...]
    separations: tuple[Separation, ...]


_MANAGER = ("project manager",)
_CHECKERS = ("verifier", "validator")
_TESTERS = ("integrator", "tester")
_NOT_ASSESSOR = tuple(role for role in ROLES if role != "assessor")
_PROJECT = tuple(role for role in _NOT_ASSESSOR if role not in ("customer", "other"))
_REQUIRED = ("project manager", "designer", "verifier", "validator", "assessor")

_EN_50129 = (
    Separation(("assessor",), _NOT_ASSESSOR),
    Separation(("assessor",), _MANAGER, by="line"),
    Separation(("assessor",), _PROJECT, by="organisation", unless="approval"),
    Separation(_CHECKERS, ("designer", "implementer"), sil=1),
    Separation(("validator",), _MANAGER, by="line", sil=3),
)
_DESIGNER = Separation(("designer",), (*_TESTERS, *_CHECKERS))
_SOFTWARE = (
    Separation(("requirements manager", "implementer"), (*_TESTERS, *_CHECKERS)),
    Separation(_CHECKERS, _TESTERS, sil=1),
    Separation(("validator",), ("verifier",), sil=3, unless="reviewer"),
)
_HARMONISED = (
    replace(_DESIGNER, others=("tester", *_CHECKERS)),
    Separation(("safety responsible",), _MANAGER, by="line"),
    Separation(("safety responsible",), ("validator",)),
)
PROFILES = {
    "en50129": RoleProfile("EN 50129", _REQUIRED, _EN_50129),
    "en50128": RoleProfile("EN 50128", _REQUIRED, (*_EN_50129, _DESIGNER, *_SOFTWARE)),
    "harmonised": RoleProfile(
        "harmonised", (*_REQUIRED, "safety responsible"), (*_EN_50129, *_SOFTWARE, *_HARMONISED)
    ),
}


def read_profile(setting: Any) -> RoleProfile:
    if isinstance(setting, str):
        if profile := PROFILES.get(folded(setting).replace(" ", "")):
            return profile
        raise InputError(f"There is no profile '{setting}'.{suggest(setting, PROFILES)}")
    if not (
        isinstance(setting, Mapping)
        and set(setting) == {"required", "separations"}
        and isinstance(setting["separations"], list | tuple)
    ):
        raise InputError("Give a profile's name, or a dict of the lists 'required', 'separations'.")
    separations = tuple(map(_read_separation, setting["separations"]))
    return RoleProfile("project's own", _read_roles(setting["required"]), separations)


def _read_separation(entry: Any) -> Separation:
    keys = {"roles", "others", "by", "sil", "unless"}
    if not isinstance(entry, Mapping) or not {"roles", "others"} <= set(entry) <= keys:
        raise InputError("A separation has 'roles' and 'others', and may have by, sil and unless.")
    roles = {key: _read_roles(entry[key]) for key in ("roles", "others")}
    separation = Separation(**{**entry, **roles})
    for key, allowed in (("by", RELATIONS), ("sil", range(5)), ("unless", (None, *EXCUSES))):
        if getattr(separation, key) not in allowed:
            raise InputError(f"A separation's '{key}' is one of: {', '.join(map(str, allowed))}.")
    return separation


def _read_roles(names: Any) -> tuple[str, ...]:
    roles = tuple(folded(str(n)) for n in (names if isinstance(names, list | tuple) else [names]))
    for role in roles:
        if role not in ROLES:
            raise InputError(f"There is no role '{role}'.{suggest(role, ROLES)}")
    return roles
