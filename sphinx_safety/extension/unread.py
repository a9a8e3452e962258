"""Safety items in documents that the command line would leave out unasked.

Those are the documents in the named folder that lie outside the source root, or in a folder that
is skipped by default. A verdict without them would be one on a part of the case.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from sphinx.environment import BuildEnvironment
from sphinx.util.matching import Matcher
from sphinx_needs.data import SphinxNeedsData

from sphinx_safety.case.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError
from sphinx_safety.extension.fences import fenced_directives
from sphinx_safety.extension.records import records_of
from sphinx_safety.extension.source_root import Layout, documents_below, text_of
from sphinx_safety.extension.state import label_of, state_of

_DIRECTIVE = re.compile(r"^\.\. ([\w-]+)::(.*(?:\n[ \t]+\S.*)*)", re.M)


def refuse_unread_items(env: BuildEnvironment, layout: Layout, skipped: Sequence[str]) -> None:
    """``skipped`` are the patterns that the command line adds to the project's exclusions."""
    config, records = env.config, records_of(env).values()
    read = {label for record in records for label in record.sources}
    known = {*SphinxNeedsData(env)._env_needs, *(key for r in records for key in r.met)}
    excluded, included = Matcher(config.exclude_patterns), Matcher(config.include_patterns)
    ours = Matcher(skipped)
    for path in documents_below(layout.top, tuple(config.source_suffix), layout.conf):
        label, inside = label_of(env, path), path.is_relative_to(layout.root)
        name = Path(label) if inside else path.relative_to(layout.top)
        if label in read or _matches(excluded, name):
            continue
        if inside and not (included(label) and _matches(ours, name)):
            continue
        for line, what in _items(env, path):
            if what not in known:
                raise InputError(
                    f"{what} was not read. {_remedy(layout, inside)}",
                    file=path.relative_to(layout.top).as_posix(),
                    line=line,
                )


def _matches(patterns: Matcher, name: Path) -> bool:
    return any(patterns(part.as_posix()) for part in (name, *name.parents[:-1]))


def _items(env: BuildEnvironment, path: Path) -> Iterator[tuple[int, str]]:
    naming, text = state_of(env).naming, text_of(path)
    types = set(map(naming.written, ITEM_TYPES))
    found = [(text.count("\n", 0, m.start()) + 1, m[1], m[2]) for m in _DIRECTIVE.finditer(text)]
    for line, name, block in fenced_directives(text) if path.suffix == ".md" else found:
        options = dict(re.findall(r"^\s*:?([\w-]+):[ \t]+(\S+)", block, re.M))
        is_ours = name in naming.types or (name in types and not naming.fields.isdisjoint(options))
        if is_ours and "id" in options:
            yield line, options["id"]
        elif name == "safety-import":
            yield line, "A safety-import"


def _remedy(layout: Layout, inside: bool) -> str:
    if inside:
        return (
            "Hidden and output folders are skipped. Move the file, or list it in exclude_patterns."
        )
    root = layout.root.relative_to(layout.top).as_posix()
    return (
        f"The source root is {root}, since the root document lies there. If the file belongs to "
        f'the case, move it there, or start root_doc in conf.py with "{root}/". If it does not, '
        f"give the command the folder {root}."
    )
