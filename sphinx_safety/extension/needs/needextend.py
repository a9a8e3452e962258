"""``needextend``, which only warns when it fails. On a safety item, that must fail the build."""

from __future__ import annotations

import difflib
import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from docutils import nodes
from docutils.parsers.rst import Directive
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx_needs.directives.needextend import NeedextendDirective
from sphinx_needs.need_item import NeedItem

from sphinx_safety.case.model.items import Item, Lost
from sphinx_safety.extension.document_records import Extension, current_record, place_of, records_of
from sphinx_safety.extension.needs.shared_fields import Place, SharedValues
from sphinx_safety.extension.state import state_of


def watched(directive: type[Directive]) -> type[Directive]:
    """Another extension may have put its own ``needextend`` in the place of the usual one."""
    return type("WatchedExtension", (_Watching, directive), {})


class _Watching(Directive):
    def run(self) -> Sequence[nodes.Node]:
        here = cast(SphinxDirective, self)
        target = " ".join(self.arguments).strip()
        options = tuple(name.lstrip("+-") for name in self.options)
        complaints: list[str] = []

        def listen(entry: logging.LogRecord) -> bool:
            complaints.append(entry.getMessage())
            return True

        logger = logging.getLogger(f"sphinx.{NeedextendDirective.__module__}")
        logger.addFilter(listen)
        try:
            made = super().run()
        finally:
            logger.removeFilter(listen)
        extension = Extension(target, options, place_of(here), self.lineno, tuple(complaints))
        current_record(here.env).extensions.append(extension)
        return made


def failed_extensions(
    env: BuildEnvironment, needs: Mapping[str, NeedItem], items: Mapping[str, Item]
) -> Iterator[Lost]:
    ours, shared = state_of(env).naming.fields, SharedValues(env)
    changed: dict[Place, list[str]] = {}
    refused: dict[Place, str] = {}
    for key, need in needs.items():
        for place, name in shared.refusals(need) if items[key].safety else ():
            refused[place] = (
                f"The project's own field {name} cannot take this change of {key}, unless "
                "safety_names gives our option another name"
            )
        shared.drop_replaced(need)
        for change in need.modifications:
            changed.setdefault((change.docname, change.lineno), []).append(key)
    for docname, record in sorted(records_of(env).items()):
        for extension in record.extensions:
            lines = (extension.line, extension.location.line)
            targets = [key for line in lines for key in changed.get((docname, line), ())]
            refusals = [refused[docname, line] for line in lines if (docname, line) in refused]
            complaints = [*extension.complaints, *refusals]
            if targets and not complaints:
                continue
            named = [key for key in (*targets, extension.target.strip("<>\"'")) if key in items]
            sets_ours = any(difflib.get_close_matches(o, ours, 1, 0.8) for o in extension.options)
            if sets_ours or any(items[key].safety for key in named):
                why = complaints[0] if complaints else "It matches no need"
                message = (
                    f"The needextend of {extension.target} was not applied. {why.rstrip('.')}."
                )
                yield Lost(extension.location, f"{message} Correct it.", None, extension.target)
