"""Items that never reached their directive, found in what the parser made of them instead."""

import difflib
import logging
import re
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx_needs.config import NeedsSphinxConfig
from sphinx_needs.nodes import Need

from sphinx_safety.case.model.items import Lost
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import Location
from sphinx_safety.extension.document_records import current_record
from sphinx_safety.extension.needs.shared_fields import shared_names
from sphinx_safety.extension.state import label_of, state_of
from sphinx_safety.views.reports import reports

#: Code blocks in these languages are examples, and may show items.
_EXAMPLES = {"rst", "rest", "restructuredtext", "md", "markdown", "myst", "text", "console"}
#: Directives of others through which items arrive.
CARRIERS = ("include", "toctree", "needimport", "needextend")
#: As an option, or in the YAML block of a MyST directive.
_ID = re.compile(r"(?:(?:^|\s):|---\n(?:[^:\n]*:.*\n)*?\s*)id:[ \t]+(\S+)", re.I)
_OPENING = re.compile(r"^\s*(?:(?:`{3,}|~{3,}|:{3,})\s*\{?|\.+\s*)?([\w-]+)(\}|\s?::?)", re.M)
_REMEDY = (
    "Check the directive's name, its two colons, the indent and the blank lines around it. "
    "To leave it out on purpose, put it inside a safety-ignore directive."
)
#: Warnings of Sphinx and sphinx-needs that mean a whole file's items, or a value, are missing.
_LOGGERS = (
    "sphinx.sphinx.directives.other",
    "sphinx.sphinx_needs.directives.needimport",
    "sphinx.sphinx_needs.api.need",
)
_reading: ContextVar[BuildEnvironment | None] = ContextVar("reading", default=None)


def setup(app: Sphinx) -> None:
    app.connect("source-read", _begin)
    app.connect("doctree-read", _end, priority=400)
    app.connect("build-finished", _end)


def _begin(app: Sphinx, docname: str, source: list[str]) -> None:
    _reading.set(app.env)
    for name in _LOGGERS:
        logging.getLogger(name).addFilter(_note_warning)


def _end(app: Sphinx, result: object) -> None:
    _reading.set(None)
    for name in _LOGGERS:
        logging.getLogger(name).removeFilter(_note_warning)


def _note_warning(entry: logging.LogRecord) -> bool:
    """A logging filter, which sees a warning before ``suppress_warnings`` can drop it."""
    env, subtype = _reading.get(), getattr(entry, "subtype", None)
    if env and env.docname and subtype in ("excluded", "not_readable", "empty_glob", "import_need"):
        line = getattr(getattr(entry, "location", None), "line", 0) or 0
        place = Location(label_of(env, env.doc2path(env.docname)), line)
        message = f"Items may be missing: {entry.getMessage()}. Correct or remove the entry."
        current_record(env).doubts.append(Lost(place, message))
    if env and env.docname and subtype == "undeclared_for_type":
        _note_ignored_value(env, entry.getMessage())
    return True


def _note_ignored_value(env: BuildEnvironment, warning: str) -> None:
    """Such as of an imported item, where the project has the field for other need types only."""
    naming, (name, kind, key, *_) = state_of(env).naming, re.findall(r"'([^']*)'", warning)
    typed = {naming.written(link.name) for link in LINK_TYPES.values() if link.target}
    if name in shared_names(naming, kind) and (kind in naming.types or name in typed):
        message = (
            f"The :{name}: of {key} was not read, since the project has it for other need types "
            "only. Declare it in needs_fields or needs_links."
        )
        place = Location(label_of(env, env.doc2path(env.docname)))
        current_record(env).doubts.append(Lost(place, message))


class Scanner:
    def __init__(self, env: BuildEnvironment) -> None:
        self.env, self.record = env, current_record(env)
        naming = state_of(env).naming
        self.ours = {*naming.types, *reports(), "safety-import", "safety-section"}
        self.theirs = {kind["directive"] for kind in NeedsSphinxConfig(env.config).types}
        self.theirs -= naming.types
        self.shared = set(map(naming.written, ITEM_TYPES))
        self.links = naming.fields.intersection(map(naming.written, LINK_TYPES))
        self.only_ours = naming.fields
        #: The options that are known to stand astray.
        self.strays: set[str] = set()

    def scan(self, doctree: nodes.document) -> None:
        stack: list[nodes.Element] = [doctree]
        while stack:
            node = stack.pop()
            if type(node).__module__.startswith("sphinx_needs") and not isinstance(node, Need):
                self.record.queries = True
            if not self._inspect(node):
                stack += [c for c in node.children[::-1] if isinstance(c, nodes.Element)]

    def _inspect(self, node: nodes.Element) -> bool:
        """Whether the node has been dealt with as a whole."""
        if isinstance(node, nodes.system_message):
            self._rejected(node)
        elif isinstance(node, nodes.comment | nodes.raw):
            self._hidden(node, node.astext())
        elif isinstance(node, nodes.literal_block):
            self._literal(node)
        elif isinstance(node, nodes.field_list):
            lines = (f":{field[0].astext()}: {field[1].astext()}" for field in _parts(node))
            return self._loose(node, "\n".join(lines))
        else:
            if isinstance(node, nodes.paragraph | nodes.term | nodes.title):
                own = (c if isinstance(c, nodes.Text) else "`…`" for c in node.children)
                self._loose(node, "".join(own))
            return False
        return True

    def _rejected(self, node: nodes.system_message) -> None:
        reason = " ".join(node.children[0].astext().split()) if node.children else ""
        text = "\n".join(child.astext() for child in node.children[1:])
        opening = _OPENING.match(text)
        name = opening[1].lower() if opening else ""
        carrier = re.search(rf"""["'“‘](?:{"|".join(CARRIERS)})["'”’]""", reason)
        if carrier and re.search("codec can.t decode", reason):
            message = "The file that is included here is not UTF-8 text. Save it as UTF-8."
            self.record.lost.append(Lost(self._place(node), message))
        elif (
            carrier
            or "line-length-limit" in reason
            or self.resembles(name)
            or self._holds_item(name, text)
        ):
            self._lose(node, name, text, f"The parser rejected it ({reason[:200].rstrip('.')}).")

    def _hidden(self, node: nodes.Element, text: str) -> None:
        opening = _OPENING.match(text.removeprefix("<!--"))
        name = opening[1].lower() if opening else ""
        misspelt = opening and opening[2].endswith("::") and self.resembles(name)
        if name in self.ours or name in CARRIERS or self._holds_item(name, text) or misspelt:
            self._lose(node, name, text, "It is a comment.")

    def _literal(self, node: nodes.literal_block) -> None:
        text, language = node.astext(), str(node.get("language", "")).lower().strip("{}")
        if language in _EXAMPLES or not _ID.search(text):
            return
        names = [language, *(match[1] for match in _OPENING.finditer(text))]
        if name := next((name for name in names if self.resembles(name)), None):
            why = "It is a code block (give an example the language rst or md)."
            self._lose(node, name, text, why)

    def _loose(self, node: nodes.Element, text: str) -> bool:
        """Options and directives that have become running text."""
        if ":" not in text:
            return False
        names = set(re.findall(r"^\s*:([\w-]+):(?:\s|$)", text, re.M))
        opening = re.search(r"^\s*(?:\.+\s*([\w-]+)\s?::|:{3,}\s*\{([\w-]+)\})", text, re.M)
        name = opening[opening.lastindex or 0].lower() if opening else ""
        if "id" in names and self._is_their_pattern(node, text):
            return True
        if name in self.ours or ("id" in names and self._holds_item(name, text)):
            self._lose(node, name, text, "It has become ordinary text.")
            return True
        stray = sorted(names & self.links - self.strays)
        if stray:
            message = (
                f"The option :{stray[0]}: stands outside its directive's options, and was not "
                "read. Put it right below the other options, with the same indent."
            )
            self.record.doubts.append(Lost(self._place(node), message, None, text))
        return bool(stray)

    def _is_their_pattern(self, node: nodes.Element, text: str) -> bool:
        """A need of a type that only the project has, shown as text for others to copy."""
        if isinstance(node.parent, nodes.definition) and node.parent.index(node) == 0:
            text = f"{node.parent.parent[0].astext()}\n{text}"
        names = {name.lower() for name in re.findall(r"(?<![\w-])([\w-]+)::(?:\s|$)", text)}
        only_theirs = self.theirs - self.shared
        is_one = len(_ID.findall(text)) == 1
        return is_one and bool(names) and names <= only_theirs and not self.uses_ours(text)

    def resembles(self, name: str, cutoff: float = 0.8) -> bool:
        close = difflib.get_close_matches(name, self.ours, 1, cutoff)
        return bool(close) and name not in self.theirs

    def uses_ours(self, text: str) -> bool:
        return not self.only_ours.isdisjoint(re.findall(r"^\s*:([\w-]+):", text, re.M))

    def _holds_item(self, name: str, text: str) -> bool:
        """A need of the project's own that is commented out is the project's own affair."""
        return bool(_ID.search(text)) and (name not in self.theirs or self.uses_ours(text))

    def _lose(self, node: nodes.Element, name: str, text: str, why: str) -> None:
        found = _ID.search(text)
        self.note(self._place(node), name, text, why, found[1] if found else None)

    def note(self, place: Location, name: str, text: str, why: str, key: str | None) -> None:
        what = f"The item {key}" if key else f"The directive {name}".strip()
        entry = Lost(place, f"{what} was not read. {why} {_REMEDY}", key, text)
        (self.record.lost if name in self.ours else self.record.doubts).append(entry)

    def _place(self, node: nodes.Element) -> Location:
        lines = (n.get("line") or n.line for n in (*node.findall(nodes.Element), *_above(node)))
        source = node.get("source") or node.source or self.env.doc2path(self.env.docname)
        line = next((line for line in lines if line), 0)
        if isinstance(node, nodes.comment):
            line = self._comment_line(Path(source), node.astext()) or line
        return Location(label_of(self.env, source), line)

    def _comment_line(self, path: Path, text: str) -> int:
        """docutils gives a comment the number of its last line."""
        source = state_of(self.env).texts.get(path, "")
        pattern = r"\s+".join(map(re.escape, text.split()[:12]))
        found = re.search(pattern, source)
        return source.count("\n", 0, found.start()) + 1 if found else 0


def _parts(node: nodes.Element) -> Iterator[nodes.Element]:
    return (child for child in node.children if isinstance(child, nodes.field))


def _above(node: nodes.Element) -> Iterator[nodes.Element]:
    while node.parent is not None:
        node = node.parent
        yield node
