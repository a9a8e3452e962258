"""Each file that a document is read from, line by line against what its directives took."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.parsers.rst import directives, languages
from sphinx.application import Sphinx

from sphinx_safety.case.model.declaration import ItemType
from sphinx_safety.case.model.items import Lost
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import ITEM_TYPES, OPTION_NAMES
from sphinx_safety.diagnostics import Location, Problem, Rule
from sphinx_safety.extension.accounting.lost_items import CARRIERS, Scanner
from sphinx_safety.extension.accounting.lost_lines import Remains, Remnant, Taken
from sphinx_safety.extension.accounting.outline import COMMENT, Block, Outline
from sphinx_safety.extension.document_records import current_record
from sphinx_safety.extension.host.foreign_directives import accepts
from sphinx_safety.extension.host.private_names import needs_so_far
from sphinx_safety.extension.host.source_root import text_of
from sphinx_safety.extension.state import label_of, state_of

#: Without its label, a marker could underline a title, as the marker of seven = does.
_CONFLICT = re.compile(r"^[ \t]*(?:<{7,}|\|{7,}|>{7,}) +[^\s<|>](?!.*[<|>]{7}$)", re.M)
_BARE_CONFLICT = re.compile(r"^<{7}\n(?:(?!<{7}\n).*\n)*?={7}\n(?:(?!<{7}\n).*\n)*?>{7}$", re.M)
_ID = re.compile(r"^\s*:?id:[ \t]+[\"']?([^\s\"']+)", re.M)
_PARTIAL = {"start-line", "end-line", "start-after", "end-before"}
_MARKUP = {"rst", "rest", "restructuredtext", "md", "markdown", "myst"}


def setup(app: Sphinx) -> None:
    # Late, to see the text as the parser will.
    app.connect("source-read", _note_document, priority=900)
    app.connect("include-read", _note_included, priority=900)
    # Before sphinx-needs removes hidden needs and Sphinx the document's own fields.
    app.connect("doctree-read", _account, priority=400)


def _note_document(app: Sphinx, docname: str, source: list[str]) -> None:
    state_of(app).texts = {Path(app.env.doc2path(docname)): source[0]}


def _note_included(app: Sphinx, path: Path, docname: str, source: list[str]) -> None:
    state_of(app).texts[Path(app.srcdir, path)] = source[0]


def _account(app: Sphinx, doctree: nodes.document) -> None:
    scanner, ledgers = Scanner(app.env), []
    includes: dict[str, dict[str, str]] = {}
    markdown = False
    for path, text in state_of(app).texts.items():
        options = includes.get(path.name, {})
        if {"literal", "code"} & options.keys():
            continue
        if parser := app.config.source_suffix.get(path.suffix, options.get("parser")):
            markdown = "markdown" in parser or "myst" in parser
        ledger = _Ledger(app, doctree, scanner, path, text, markdown, options)
        ledgers.append(ledger)
        for block in ledger.outline.directives:
            if block.name == "include":
                includes[Path(block.argument).name] = ledger.outline.options(block)
        ledger.check_conflicts()
        ledger.check_items()
    scanner.scan(doctree)
    for ledger in ledgers:
        ledger.check_openings()


class _Ledger:
    def __init__(
        self,
        app: Sphinx,
        doctree: nodes.document,
        scanner: Scanner,
        path: Path,
        text: str,
        markdown: bool,
        included_with: dict[str, str],
    ) -> None:
        self.env, self.doctree, self.scanner = app.env, doctree, scanner
        self.record, self.state = current_record(app.env), state_of(app)
        self.label = label_of(app.env, path)
        # Where only a part is included, the cut itself may fall inside an item.
        self.is_partial = not _PARTIAL.isdisjoint(included_with)
        self.text = (self.is_partial and text_of(path)) or text
        self.outline = Outline(self.text, markdown)
        self.named = self.state.naming.written
        self.kinds = {self.named(name): kind for name, kind in ITEM_TYPES.items()}
        self.any_option = frozenset(map(self.named, (*OPTION_NAMES, *LINK_TYPES)))
        self.keys = {block: self._key(block) for block in self.outline.directives}

    def _key(self, block: Block) -> str | None:
        found = _ID.search(self.outline.own_text(block))
        return found[1] if found else None

    def check_conflicts(self) -> None:
        if not any(mark * 7 in self.text for mark in "<|>"):
            return
        found = [*_CONFLICT.finditer(self.text), *_BARE_CONFLICT.finditer(self.text)]
        lines = sorted(len(self.text[: match.end()].splitlines()) for match in found)
        covers = {n: (owner := self.outline.owners[n]) and owner.cover for n in lines}
        message = "This is the marker of a merge conflict. Resolve the conflict, and remove it."
        if real := [n for n, cover in covers.items() if not (cover and cover.is_code)]:
            self.record.doubts.append(Lost(Location(self.label, real[0]), message))
        elif fenced := [n for n, cover in covers.items() if cover and cover.marks]:
            # Git puts its markers at the margin, where the lines of a fenced example stand too.
            self._doubt(None, fenced[0], "conflict", f"Unless it is an example: {message}")

    def check_items(self) -> None:
        """That each item got all of its lines."""
        needs = needs_so_far(self.env)
        items = [b for b in self.outline.directives if b.name in self.kinds and not b.cover]
        next_item = next_calculation = len(self.outline.lines)
        for block in reversed(items):
            key, kind = self.keys[block] or "", self.kinds[block.name]
            written = self.record.written.get(key)
            if written and key in needs and written.location.path == self.label:
                options = {self.named(option.name): option for option in kind.options}
                links = dict.fromkeys(map(self.named, kind.links))
                content = needs[key]["content"]
                taken = Taken(
                    written.given, written.text, content, {**options, **links}, self.any_option
                )
                remains = Remains(self.outline, block, taken)
                self._report(key, kind, [*remains.options(next_item, self._takes)])
                if kind.name == "calculation" and "jinja_content" not in written.given:
                    method = self.outline.options(block).get(self.named("method"), "formula")
                    demonstrates = self.named("demonstrates") in written.given
                    own = self.state.settings.methods
                    found = remains.statements(next_calculation, method, own, demonstrates)
                    self._report(key, kind, [*found])
            next_item = block.line
            if kind.name == "calculation":
                next_calculation = block.line

    def _report(self, key: str, kind: ItemType, remnants: list[Remnant]) -> None:
        if not remnants:
            return
        first = next((remnant for remnant in remnants if remnant.certain), remnants[0])
        text = self.outline.lines[first.line].strip()
        shown = text if len(text) <= 60 else f"{text[:59]}…"
        if first.subject.startswith(":"):
            self.scanner.strays.update(remnant.subject.strip(":") for remnant in remnants)
            remedy = (
                f"Put {first.subject} right below the other options, with the same indent and no "
                "other line between them."
            )
        else:
            remedy = (
                "Keep the whole body inside the directive, with one indent or within one pair of "
                "fences, and start a comment in it with #. If the line is only an example, "
                "introduce it with a sentence and put it in a code block with a language."
            )
        message = (
            f"The line '{shown}' {'belongs' if first.certain else 'may belong'} to the "
            f"{kind.name} {key}, but was not read as a part of it. {remedy}"
        )
        if first.certain:
            names = [key, self.record.written[key].text]
            names += [self.outline.lines[r.line] for r in remnants if r.subject.startswith(":")]
            place = Location(self.label, first.line)
            self.record.lost.append(Lost(place, message, key, "\n".join(names)))
        else:
            self._doubt(key, first.line, first.subject.split()[0], message)

    def _doubt(self, key: str | None, line: int, about: str, message: str) -> None:
        place = Location(self.label, line)
        self.record.problems.append(Problem(Rule.LOST_ITEM, key, place, message, doubt=about))

    def _directive(self, block: Block) -> type | None:
        english: Any = languages.get_language("en")
        return directives.directive(block.name, english, self.doctree)[0]

    def _takes(self, block: Block, option: str) -> bool:
        is_directive = block.name not in ("", COMMENT)
        return is_directive and bool((found := self._directive(block)) and accepts(found, option))

    def check_openings(self) -> None:
        """That each item which is written was met, wherever the parser has put its text."""
        scanner, needs = self.scanner, needs_so_far(self.env)
        told = {entry.item for entry in (*self.record.lost, *self.record.doubts)}
        for block, key in self.keys.items():
            if key and (key in self.record.met or key in told or key in needs):
                continue
            name, text = block.name, self.outline.own_text(block)
            place, fence = Location(self.label, block.line), _unclosed(block)
            is_item = key and name not in scanner.theirs - scanner.shared
            is_item = is_item and (scanner.resembles(name) or scanner.uses_ours(text))
            if block.cover:
                if is_item and key and (why := self._swallows(block.cover, block)):
                    links = "\n".join(self._links(block))
                    self.record.suspects.append(Lost(place, f"The item {key} {why}", key, links))
            elif fence and (is_item or name in {*scanner.ours, *CARRIERS}):
                what = f"The item {key}" if key else f"The directive {name}"
                message = (
                    f"{what} was not read, since the fence at line {fence.line} is not closed "
                    "before it. Close that fence. An example needs a longer fence than it shows."
                )
                self.record.doubts.append(Lost(place, message, key, text))
            elif self.is_partial or self._is_left_out(block):
                continue
            elif is_item:
                self._not_met(block, key or "", text)
            elif block.marks and name not in scanner.ours and scanner.resembles(name, 0.88):
                scanner.note(place, name, text, "MyST does not know this directive.", None)

    def _not_met(self, block: Block, key: str, text: str) -> None:
        parent, place = block.parent, Location(self.label, block.line)
        in_rst = any(outer.name == "eval-rst" for outer in block.outwards())
        if bool(block.marks) != (self.outline.markdown and not in_rst):
            why = "It is written in the other one of MyST and reStructuredText."
        elif parent and parent.name not in ("", COMMENT, "eval-rst"):
            why = f"It stands inside the {parent.name} at line {parent.line}."
            module = getattr(self._directive(parent), "__module__", "docutils").partition(".")[0]
            if (
                module not in ("docutils", "sphinx", "sphinx_safety")
                and parent.name not in self.kinds
            ):
                # Another extension's directive may be meant to show it.
                message = (
                    f"The item {key} was not read. {why} Move it out, unless it is an example."
                )
                self._doubt(None, block.line, key, message)
                return
        else:
            why = "The parser did not run this directive."
        self.scanner.note(place, block.name, text, why, key)

    def _is_left_out(self, block: Block) -> bool:
        return any("delete" in self.outline.options(outer) for outer in block.outwards())

    def _swallows(self, cover: Block, block: Block) -> str | None:
        """Why an example may be no example: its block seems to have run on by mistake."""
        if self.outline.has_spare_fence(cover):
            return f"was not read, since the fence at line {cover.line} is not closed. Close it."
        above = self.outline.lines[cover.line + 1 : block.line]
        has_text = any(line and not line.lstrip().startswith(":") for line in above)
        is_first = block.parent is cover and not any(
            cover.line < other.line < block.line for other in self.outline.directives
        )
        is_other = cover.is_code and cover.argument.lower() not in _MARKUP
        if is_other and is_first and has_text and not above[-1]:
            return (
                f"was not read, since it stands inside the code block at line {cover.line}. "
                "Move it out, or give an example the language rst or md."
            )
        return None

    def _links(self, block: Block) -> Iterator[str]:
        typed = {self.named(link.name) for link in LINK_TYPES.values() if link.target}
        return (value for name, value in self.outline.options(block).items() if name in typed)


def _unclosed(block: Block) -> Block | None:
    """The fence that takes a block for its text, since it was not closed before it."""
    for outer in block.parent.outwards() if block.parent else ():
        reaches = not outer.closed and (not outer.reach or outer.reach > block.line)
        is_text = outer.is_code or outer.is_aside or outer.name in ("math", "raw", "eval-rst")
        if reaches and is_text:
            return outer
    return None
