"""What the extension knows during one run. None of it is pickled, so none of it can be stale."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx_needs.data import SphinxNeedsData

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.model.settings import Settings
from sphinx_safety.diagnostics import Location, Problem
from sphinx_safety.views.reports import Request

CACHE_FOLDER = "safety-cache"


@dataclass(frozen=True)
class Naming:
    """Our names as this project writes them.

    ``types`` and ``fields`` hold those that only we define. The project has the others itself.
    """

    renamed: dict[str, str] = field(default_factory=dict)
    types: frozenset[str] = frozenset()
    fields: frozenset[str] = frozenset()

    def written(self, name: str) -> str:
        return self.renamed.get(name, name)


@dataclass
class State:
    """``requests`` holds each report's request by its place, or None where it has an error."""

    settings: Settings = field(default_factory=Settings)
    problems: list[Problem] = field(default_factory=list)
    naming: Naming = field(default_factory=Naming)
    registered: bool = False
    case: Assessment | None = None
    #: Whether this application has resolved the needs, which changes them in place.
    resolved: bool = False
    requests: dict[tuple[str, Location], Request | None] = field(default_factory=dict)
    #: The text of the document being read, and of what it includes.
    texts: dict[Path, str] = field(default_factory=dict)
    #: The command line prints the findings itself.
    silent: bool = False
    cache: Path | None = None
    progress: Callable[[str], None] | None = None


def state_of(owner: Sphinx | BuildEnvironment) -> State:
    # Kept on the event manager, which the application and its environment share and never pickle.
    attributes = vars(owner.events)
    if "safety_state" not in attributes:
        attributes["safety_state"] = State()
    state: State = attributes["safety_state"]
    return state


def assessment_of(env: BuildEnvironment) -> Assessment:
    """The case, once every document has been read."""
    if state_of(env).case is None:
        SphinxNeedsData(env).get_needs_view()
    case = state_of(env).case
    assert case is not None, "sphinx-needs sealed its needs without telling"
    return case


def label_of(env: BuildEnvironment, path: str | os.PathLike[str]) -> str:
    """A file's path from the source root."""
    try:
        return Path(os.path.relpath(path, env.srcdir)).as_posix()
    except ValueError:  # On another drive
        return Path(path).as_posix()
