"""Our own record of each document. It outlives the reading, so a loss fails every build."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective

from sphinx_safety.case.assessment import Quote
from sphinx_safety.case.model.digests import digest_of
from sphinx_safety.case.model.items import Item, Lost
from sphinx_safety.case.model.sections import Section
from sphinx_safety.diagnostics import Location, Problem
from sphinx_safety.extension.state import label_of
from sphinx_safety.views.reports import Request


@dataclass(frozen=True)
class Written:
    """An item that one of our directives made.

    ``extras`` are its spreadsheet's other columns, and ``given`` the names of its options.
    ``imported`` is the item as its file has it, where that has a former reading. ``detail``
    only chooses what is printed, so it is no option of the item, and no review or diff sees it.
    """

    location: Location
    content_line: int
    text: str
    extras: dict[str, str] = field(default_factory=dict)
    given: tuple[str, ...] = ()
    imported: Item | None = None
    detail: str = ""


@dataclass(frozen=True)
class ReportUse:
    name: str
    request: Request
    filter: str


@dataclass(frozen=True)
class Extension:
    """A ``needextend``. ``line`` is the line as sphinx-needs counts it."""

    target: str
    options: tuple[str, ...]
    location: Location
    line: int
    complaints: tuple[str, ...]


@dataclass
class Record:
    """``doubts`` are losses that may not be ours: they count only where there is a safety case.

    ``suspects`` may be examples: they count only where they link to the case and are not in it.
    ``met`` holds the IDs that directives dealt with in any way. ``queries`` is whether the page
    shows what sphinx-needs draws from other pages, and ``sources`` the SHA-256 of each file read.
    ``implied`` holds the THRs that imports make of attributes, and ``yielded`` the IDs of those
    that were not made, since the project has its own.
    """

    written: dict[str, Written] = field(default_factory=dict)
    met: set[str] = field(default_factory=set)
    implied: dict[str, Item] = field(default_factory=dict)
    yielded: set[str] = field(default_factory=set)
    lost: list[Lost] = field(default_factory=list)
    doubts: list[Lost] = field(default_factory=list)
    suspects: list[Lost] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    quotes: list[Quote] = field(default_factory=list)
    reports: list[ReportUse] = field(default_factory=list)
    extensions: list[Extension] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    to_do: list[Location] = field(default_factory=list)
    queries: bool = False
    sources: dict[str, str] = field(default_factory=dict)


def records_of(env: BuildEnvironment) -> dict[str, Record]:
    records: dict[str, Record] = vars(env).setdefault("safety_records", {})
    return records


def current_record(env: BuildEnvironment) -> Record:
    records = records_of(env)
    if env.docname not in records:
        records[env.docname] = Record()
    return records[env.docname]


def place_of(directive: SphinxDirective) -> Location:
    source, line = directive.get_source_info()
    env = directive.env
    return Location(label_of(env, source or env.doc2path(env.docname)), line or directive.lineno)


def in_markdown(directive: SphinxDirective) -> bool:
    return type(directive.state).__module__.startswith("myst_parser")


def content_line_of(directive: SphinxDirective) -> int:
    line = place_of(directive).line
    if in_markdown(directive):
        return line + 1 + directive.content_offset
    return line + 1 + directive.content_offset - directive.lineno


def digest_or_nothing(path: Path) -> str:
    try:
        return digest_of(path)
    except OSError:
        return ""


def setup(app: Sphinx) -> None:
    app.connect("env-purge-doc", _purge)
    app.connect("env-merge-info", _merge)
    app.connect("source-read", _note_source)
    app.connect("doctree-read", _note_dependencies, priority=900)


def _purge(app: Sphinx, env: BuildEnvironment, docname: str) -> None:
    records_of(env).pop(docname, None)


def _merge(
    app: Sphinx, env: BuildEnvironment, docnames: Iterable[str], other: BuildEnvironment
) -> None:
    theirs = records_of(other)
    records_of(env).update({name: theirs[name] for name in docnames if name in theirs})


def _note_source(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    current_record(app.env).sources[label_of(app.env, path)] = digest_or_nothing(path)


def _note_dependencies(app: Sphinx, doctree: nodes.document) -> None:
    env = app.env
    recorded = getattr(doctree.settings.record_dependencies, "list", ())
    paths = [Path(env.srcdir, name) for name in env.dependencies.get(env.docname, ())]
    for path in [*paths, *(Path(name).absolute() for name in recorded)]:
        current_record(env).sources.setdefault(label_of(env, path), digest_or_nothing(path))
