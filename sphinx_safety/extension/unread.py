"""Safety items in documents that the command line would leave out unasked.

Those are the documents in the named folder that lie outside the source root, or in a folder that
is skipped by default. A verdict without them would be one on a part of the case.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from itertools import chain, takewhile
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

_DIRECTIVE = re.compile(r"([ \t]*(?:[-*+] +)*)\.\. +([\w:-]+?) ?::(.*)")
#: Their content is not read as reStructuredText.
_OPAQUE = {"code", "code-block", "sourcecode", "parsed-literal", "raw", "safety-ignore"}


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
        for line, what in _items(env, path, {path}):
            if what not in known:
                raise InputError(
                    f"{what} was not read. {_remedy(layout, inside)}",
                    file=path.relative_to(layout.top).as_posix(),
                    line=line,
                )


def _matches(patterns: Matcher, name: Path) -> bool:
    return any(patterns(part.as_posix()) for part in (name, *name.parents[:-1]))


def _rst_directives(text: str) -> Iterator[tuple[int, str, str]]:
    """The line, the name and the head of each directive, at any depth outside literal text."""
    lines = text.expandtabs().splitlines()
    literal: int | None = None
    for number, line in enumerate(lines, 1):
        indent = len(line) - len(line.lstrip())
        if not line.strip() or (literal is not None and indent > literal):
            continue
        match = _DIRECTIVE.match(line)
        shown = match[2] in _OPAQUE if match else line.rstrip().endswith("::")
        literal = indent if shown else None
        if match:
            head = takewhile(str.strip, (lines[index] for index in range(number, len(lines))))
            yield number, match[2], "\n".join([match[3], *head])


def _directives(path: Path) -> Iterator[tuple[int, str, str]]:
    text = text_of(path)
    if path.suffix != ".md":
        return _rst_directives(text)
    lines = text.splitlines()
    fenced = (
        (n, name, f"{lines[n - 1].partition('}')[2]}\n{b}")
        for n, name, b in fenced_directives(text)
    )
    return chain(fenced, _rst_directives(text) if "{eval-rst}" in text else ())


def _items(env: BuildEnvironment, path: Path, seen: set[Path]) -> Iterator[tuple[int, str]]:
    """The ID of each item that a document would bring, and whatever else would change the case."""
    naming = state_of(env).naming
    types = set(map(naming.written, ITEM_TYPES))
    written = {key for record in records_of(env).values() for key in record.written}
    for line, name, block in _directives(path):
        argument = block.partition("\n")[0].strip()
        options = dict(re.findall(r"^\s*:?[+-]?([\w-]+):[ \t]*(\S*)", block, re.M))
        uses_ours = not naming.fields.isdisjoint(options)
        start = env.srcdir if argument.startswith("/") else path.parent
        other = Path(os.path.normpath(start / argument.lstrip("/")))
        if name in naming.types or (name in types and uses_ours):
            yield from [(line, options["id"])] if "id" in options else []
        elif name == "safety-import" or (
            name == "needextend" and (uses_ours or argument in written)
        ):
            yield line, f"A {name}"
        elif name == "needimport":
            kinds = re.findall(r'"type":\s*"([\w-]+)"', text_of(other))
            yield from [(line, "A needimport")] if not types.isdisjoint(kinds) else []
        elif name == "include" and not {"literal", "code"} & {*options} and other not in seen:
            seen.add(other)
            yield from ((line, what) for _, what in _items(env, other, seen))


def _remedy(layout: Layout, inside: bool) -> str:
    if inside:
        return (
            "Hidden and output folders are skipped, and those of html_static_path and "
            "html_extra_path. Move the file, or list it in exclude_patterns."
        )
    root = layout.root.relative_to(layout.top).as_posix()
    return (
        f"The source root is {root}, since the root document lies there. If the file belongs to "
        f'the case, move it there, or start root_doc in conf.py with "{root}/". If it does not, '
        f"give the command the folder {root}."
    )
