"""The item directives. Each makes a real need, or a record of why it could not."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, cast

from docutils import nodes
from docutils.parsers.rst import Directive
from docutils.statemachine import StringList
from sphinx.util.docutils import SphinxDirective
from sphinx_needs.api import InvalidNeedException, add_need
from sphinx_needs.data import SphinxNeedsData
from sphinx_needs.need_item import NeedItemSourceDirective
from sphinx_needs.utils import DummyOptionSpec, add_doc, coerce_to_boolean

from sphinx_safety.case.model.declaration import ItemType
from sphinx_safety.case.model.items import Lost
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.settings import DETAILS
from sphinx_safety.case.model.vocabulary import ITEM_TYPES, OPTION_NAMES
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.extension.document_records import (
    Written,
    content_line_of,
    current_record,
    in_markdown,
    place_of,
)
from sphinx_safety.extension.host.foreign_directives import accepts, run_as
from sphinx_safety.extension.host.private_names import application_of, needs_so_far
from sphinx_safety.extension.needs.computed_fields import computed_fields
from sphinx_safety.extension.needs.shared_fields import storable
from sphinx_safety.extension.state import Naming, state_of
from sphinx_safety.views.wording import for_assessor

#: The options that sphinx-needs gives every need.
CORE_OPTIONS = frozenset(
    {"id", "status", "tags", "collapse", "hide", "style", "layout", "constraints"}
    | {"template", "pre_template", "post_template", "jinja_content", "delete"}
)


@dataclass(frozen=True)
class Verbatim:
    """Stands in for the parser where a need's content is not markup."""

    render: Callable[[str], Sequence[nodes.Node]]

    def nested_parse(self, lines: StringList, offset: int, node: nodes.Element, **_: Any) -> None:
        node.extend(self.render("\n".join(lines)))


def listing(text: str) -> list[nodes.Node]:
    return [nodes.literal_block(text, text, language="text", safety_listing=True)]


def add_item(
    directive: SphinxDirective,
    kind: str,
    title: str,
    options: Mapping[str, Any],
    content: StringList | str,
    written: Written,
    parser: Verbatim | None = None,
) -> list[nodes.Node]:
    """Make the need and record it. ``kind`` and ``options`` are named as the project names them."""
    env, key = directive.env, options["id"]
    # A label would move on to the need's own target, at which Sphinx then stops with a TypeError.
    stop: list[nodes.Node] = [nodes.comment()] if _follows_label(directive.state.document) else []
    source = NeedItemSourceDirective(
        docname=env.docname,
        lineno=place_of(directive).line,
        lineno_content=directive.content_offset + 1,
        parser_lineno=directive.lineno,
    )
    # sphinx-needs makes a deep copy of the default of each link that is not given.
    unlinked: dict[str, Any] = {
        name: [] for name in LINK_TYPES if name in state_of(env).naming.fields
    }
    stored = storable(env, kind, options, is_data=not isinstance(directive, ItemDirective))
    try:
        made = add_need(
            application_of(env),
            cast(Any, parser or directive.state),
            need_source=source,
            need_type=kind,
            # sphinx-needs would run what looks like a function in a title.
            title=key if "[[" in title or "<<" in title or "<{" in title else title,
            content=content,
            **{**unlinked, **stored},
        )
    except InvalidNeedException as error:
        remedy = {
            "duplicate_id": "Give one of them another ID.",
            "invalid_id": "Use letters, digits, _ and -, or the project's own pattern.",
        }.get(error.type, "Where a name clashes with the project's own, set safety_names.")
        raise InputError(f"{error.message.rstrip('.')}. {remedy}") from None
    need = SphinxNeedsData(env).get_needs_mutable()[key]
    if need["title"] != title:
        need["title"] = title
    add_doc(env, env.docname)
    current_record(env).written[key] = replace(written, given=tuple(options))
    return [*stop, *made]


def _follows_label(document: nodes.document) -> bool:
    last = next(reversed(document.ids.values()), None)
    return isinstance(last, nodes.target) and bool(last.parent) and last.parent[-1] is last


class ItemDirective(SphinxDirective):
    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[Any] = DummyOptionSpec()
    #: The directive that the project, or another extension, has under the same name.
    theirs: ClassVar[type[Directive] | None] = None

    def run(self) -> Sequence[nodes.Node]:
        naming, name = state_of(self.env).naming, self.name.lower().rpartition(":")[2]
        record = current_record(self.env)
        options = {key: (value or "").strip() for key, value in self.options.items()}
        key = options.get("id", "")
        record.met.add(key)
        kind = next(kind for kind in ITEM_TYPES.values() if naming.written(kind.name) == name)
        if self.theirs and self._is_theirs(self.theirs, name, naming):
            return self._run_theirs(self.theirs, kind, naming)
        text = "\n".join([*self.arguments, self.block_text])
        try:
            if _flag(options, "delete"):
                return []
            detail = self._detail(name, options)
            for fault in self._faults(kind, naming, options):
                raise InputError(fault)
            if "jinja_content" in options:
                options["jinja_content"] = cast(Any, _flag(options, "jinja_content"))
            title = " ".join(" ".join(self.arguments).split())
            said = "\n".join(options.values())
            written = Written(place_of(self), content_line_of(self), said, detail=detail)
            parser = Verbatim(listing) if kind.name == "calculation" else None
            return add_item(self, name, title, options, self.content, written, parser)
        except InputError as error:
            message = f"The {name} {key or 'here'} was not read. {error}"
            record.lost.append(Lost(place_of(self), message, key or None, text))
            return [lost_notice(message, text if in_markdown(self) else self.block_text)]

    def _detail(self, kind: str, options: dict[str, str]) -> str:
        """Take the option out. A project's own field or link ``detail`` keeps its meaning."""
        schema, detail = SphinxNeedsData(self.env).get_schema().for_type(kind), ""
        for name in ("detail", "safety_detail"):
            if name in options and not (
                schema.get_extra_field(name) or schema.get_link_field(name)
            ):
                detail = options.pop(name).lower()
                if detail not in DETAILS:
                    raise InputError(f"Give :{name}: as {' or '.join(DETAILS)}.")
        return detail

    def _is_theirs(self, theirs: type[Directive], name: str, naming: Naming) -> bool:
        uses_ours = not naming.fields.isdisjoint(self.options)
        if name in naming.types and self.content and self.content[0].startswith(":id:"):
            return False  # An item of ours with a blank line too many
        if name not in naming.types:  # Their directive makes needs.
            return not uses_ours
        fits = all(accepts(theirs, option) for option in self.options)
        return fits and not uses_ours if "id" in self.options else fits or not uses_ours

    def _run_theirs(
        self, theirs: type[Directive], kind: ItemType, naming: Naming
    ) -> Sequence[nodes.Node]:
        """A typed link may bring the project's need into the case, so it must not vanish."""
        key, given = self.options.get("id"), set(self.options)
        made = run_as(theirs, self)
        typed = {naming.written(link) for link in kind.links if LINK_TYPES[link].target}
        lost = key and key not in needs_so_far(self.env) and "delete" not in given
        if lost and typed & given:
            message = f"The {kind.name} {key} was not read. Correct what sphinx-needs warns of."
            current_record(self.env).doubts.append(Lost(place_of(self), message, key))
        return made

    def _faults(self, kind: ItemType, naming: Naming, options: dict[str, str]) -> Iterator[str]:
        own = {naming.written(name) for name in (*kind.option_names, *kind.links)}
        schema = SphinxNeedsData(self.env).get_schema().for_type(naming.written(kind.name))
        computed = computed_fields(naming.fields).values()
        for name, value in options.items():
            if name in computed and name not in own:
                yield f"The :{name}: is computed, and cannot be given. Remove it."
            theirs = schema.get_extra_field(name) or schema.get_link_field(name)
            if name not in own | CORE_OPTIONS and (name in naming.fields or not theirs):
                yield f"It has no option :{name}:.{suggest(name, own | {'id', 'tags'})}"
            if not value and name in own:
                yield f"The :{name}: is empty. Give it a value, or remove it."
        names = {"id", *map(naming.written, (*OPTION_NAMES, *LINK_TYPES))}
        yield from _strays(" ".join(self.arguments), options, names)
        if in_markdown(self):
            yield from _repeated(self.block_text)
        if not options.get("id"):
            yield "It has no :id:. Put one on the line right below the title."
        if not self.arguments:
            yield "It has no title. Write one after the directive's name."


def _flag(options: dict[str, str], name: str) -> bool:
    try:
        return name in options and bool(coerce_to_boolean(options.pop(name)))
    except ValueError:
        raise InputError(f"Give :{name}: as true or false.") from None


def _strays(title: str, options: Mapping[str, str], names: set[str]) -> Iterator[str]:
    """Options that a wrong indent or a missing colon has made part of other text."""
    for place, text in (("title", title), *((f":{name}:", v) for name, v in options.items())):
        if ":" not in text:
            continue
        found = re.finditer(r"(?:^|\s):([\w-]+):(?!`)|\n\s*:([\w-]+)\s|\n\s*([\w-]+):\s", text)
        for name in (match[match.lastindex or 0] for match in found):
            if name in names:
                yield (
                    f"The option :{name}: has become part of the {place}. Put it on a line of its "
                    "own, between colons, indented like the other options."
                )


def _repeated(block: str) -> Iterator[str]:
    """MyST keeps the last of two options without a word."""
    head = re.search(r"^---\n(.*?)^---|(?:^ *:[^\n]*\n?(?:^ +\S[^\n]*\n?)*)+", block, re.M | re.S)
    names = re.findall(r"^ *:?([\w-]+):", head[0], re.M) if head else []
    for name in names:
        if names.count(name) > 1:
            yield f"It has :{name}: twice. Give it once; commas separate several IDs."


def lost_notice(message: str, text: str) -> nodes.Element:
    """What stands on the page in the place of something that was lost."""
    facts = for_assessor(message).splitlines()
    lines = (nodes.paragraph("", line, support_smartquotes=False) for line in facts)
    return nodes.error("", *lines, *listing(text.strip()))


class IgnoreDirective(SphinxDirective):
    """Comments items out on purpose."""

    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        return []
