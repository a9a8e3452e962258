"""Options and links of ours whose name the project, or another extension, has for a field.

That field may be of any type, refuse our value, be closed to our need types, or have a default.
It gets each value that it can hold, so that filters and ``needextend`` work on it. What it
would lose or alter is kept in a field of our own.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sphinx.environment import BuildEnvironment
from sphinx_needs.config import NeedsSphinxConfig
from sphinx_needs.data import ExtendType, SphinxNeedsData
from sphinx_needs.exceptions import FunctionParsingException, VariantParsingException
from sphinx_needs.need_item import NeedItem
from sphinx_needs.needs_schema import FieldLiteralValue, LinksLiteralValue
from sphinx_needs.schema.core import value_problem

from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.extension.state import Naming, state_of

#: The field of our own. It holds lines such as "sil: SIL 3".
KEPT = "safety_options"
#: These name a person and lend the case no credit, so a default for all needs may stand.
_PEOPLE = ("author", "owner")
_COMPUTED = object()

Place = tuple[str | None, int | None]


def as_text(value: Any) -> str:
    if value is None:
        return ""
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value).strip()


def shared_names(naming: Naming, need_type: str) -> list[str]:
    """The options and links of one of our need types that have no field of ours."""
    return [
        naming.written(name)
        for kind in ITEM_TYPES.values()
        if naming.written(kind.name) == need_type
        for name in (*(option.name for option in kind.options), *kind.links)
        if naming.written(name) not in naming.fields
    ]


def storable(
    env: BuildEnvironment, need_type: str, options: Mapping[str, Any], *, is_data: bool
) -> dict[str, Any]:
    """An item's options for ``add_need``. In a spreadsheet's data, nothing is a function."""
    stored, kept = dict(options), []
    # A layout or a template for all needs would hide the card, or become part of a calculation.
    is_calculation = need_type == state_of(env).naming.written("calculation")
    for name in ("layout", "template") if is_calculation else ("layout",):
        field = _field(env, need_type, name)
        if _has_default(field) and not _defaults_for(env, field, need_type):
            stored.setdefault(name, "")
    for name in shared_names(state_of(env).naming, need_type):
        if name not in options:
            continue
        text, field = options[name], _field(env, need_type, name)
        value = _converted(env, field, text)
        if value is None or (is_data and value is _COMPUTED):
            del stored[name]
        elif value is _COMPUTED or as_text(value).replace(" ", "") == text.replace(" ", ""):
            continue
        kept.append(f"{name}: {text}")
    return stored | {KEPT: kept} if kept else stored


def _field(env: BuildEnvironment, need_type: str, name: str) -> Any:
    return SphinxNeedsData(env).get_schema().for_type(need_type).get_any_field(name)


def _converted(env: BuildEnvironment, field: Any, text: str) -> Any:
    """What a field would hold for a text: None if it refuses, and _COMPUTED for a function."""
    if field is None or not field.directive_option:
        return None
    try:
        converted = field.convert_directive_option(text)
    except (ValueError, FunctionParsingException, VariantParsingException):
        return None
    if not isinstance(converted, FieldLiteralValue | LinksLiteralValue):
        return _COMPUTED
    if isinstance(converted, FieldLiteralValue):
        return None if value_problem(field.name, field.schema, converted.value) else converted.value
    if field.name in map(state_of(env).naming.written, LINK_TYPES):
        return text
    # A link where we have text, such as an author: only IDs go into it.
    keys, pattern = [key.strip() for key in text.split(",")], NeedsSphinxConfig(env.config).id_regex
    is_ids = all(re.fullmatch(r"[\w-]+", key) and re.match(pattern or "", key) for key in keys)
    return sorted(set(keys)) if is_ids else None


class SharedValues:
    """Reads the shared names of finished needs."""

    def __init__(self, env: BuildEnvironment) -> None:
        self.env, self.naming = env, state_of(env).naming
        self.names = {
            kind: shared_names(self.naming, kind) for kind in map(self.naming.written, ITEM_TYPES)
        }
        self.extensions: dict[Place, list[tuple[str, ExtendType]]] = {}
        for entry in SphinxNeedsData(env).get_or_create_extends().values():
            changes = [*entry["modifications"], *entry["list_modifications"]]
            found = self.extensions.setdefault((entry["docname"], entry["lineno"]), [])
            found += [(name, how) for name, how, _ in changes]

    def corrections(self, need: NeedItem, given: Collection[str] | None) -> dict[str, str | None]:
        """Our values, where they are not those in the need's fields.

        ``given`` are the options that one of our directives gave it, if one made it.
        """
        if need["type"] not in self.names:
            return {}
        kept: dict[str, str | None] = dict(_kept(need))
        extended = {name for _, name, _ in self._changes(need)}
        for name in self.names[need["type"]] if given is not None else ():
            if name not in (given or ()) and self._has_foreign_default(need, name):
                kept[name] = None
        return {name: text for name, text in kept.items() if name not in extended}

    def drop_replaced(self, need: NeedItem) -> None:
        """Or ``needs.json`` would hand on a value that a ``needextend`` has replaced."""
        if need.modifications and (kept := _kept(need)):
            extended = {name for _, name, _ in self._changes(need)}
            need[KEPT] = [f"{n}: {text}" for n, text in kept.items() if n not in extended] or None

    def refusals(self, need: NeedItem) -> Iterator[tuple[Place, str]]:
        """The place and the option of each ``needextend`` that a shared field cannot carry out."""
        for place, name, how in self._changes(need):
            if name in self.names.get(need["type"], ()):
                appends = how is ExtendType.APPEND and name in _kept(need)
                if appends or not _field(self.env, need["type"], name).allow_extend:
                    yield place, name

    def _changes(self, need: NeedItem) -> Iterator[tuple[Place, str, ExtendType]]:
        for change in need.modifications:
            place = (change.docname, change.lineno)
            for name, how in self.extensions.get(place, ()):
                yield place, name, how

    def _has_foreign_default(self, need: NeedItem, name: str) -> bool:
        """Whether the field was filled by a rule that is not meant for this need's type."""
        kind, value = need["type"], need.get(name)
        if value is None or value in ("", []) or name in map(self.naming.written, _PEOPLE):
            return False
        field = _field(self.env, kind, name)
        if field is None:
            return False
        if any(_may_give(result, value) for result in _defaults_for(self.env, field, kind)):
            return False
        return _has_default(field) or not field.directive_option


def _has_default(field: Any) -> bool:
    return bool(field.predicate_defaults) or (
        field.default is not None and field.default.value not in ("", [], None)
    )


def _defaults_for(env: BuildEnvironment, field: Any, need_type: str) -> list[Any]:
    """The defaults whose predicate names a need type that only we define."""
    if need_type not in state_of(env).naming.types:
        return []
    named = rf"""\btype\s*(?:==|in\s*[\[({{][^\])}}]*?)\s*["']{re.escape(need_type)}["']"""
    return [result for condition, result in field.predicate_defaults if re.search(named, condition)]


def _may_give(result: Any, value: Any) -> bool:
    if isinstance(result, LinksLiteralValue):
        return bool([link.to_filter_string() for link in result.value] == value)
    return not isinstance(result, FieldLiteralValue) or bool(result.value == value)


def _kept(need: NeedItem) -> dict[str, str]:
    lines = (line.partition(": ") for line in need.get(KEPT) or ())
    return {name: text for name, _, text in lines}
