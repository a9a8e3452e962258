"""Safety items in files that no parser sees. A verdict without them is one on a part of the case."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from sphinx.environment import BuildEnvironment
from sphinx.util.matching import Matcher

from sphinx_safety.case.model.items import Item, Lost
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import InputError, Location, Problem, Rule
from sphinx_safety.extension.accounting.encodings import decoded
from sphinx_safety.extension.accounting.lost_items import CARRIERS
from sphinx_safety.extension.accounting.outline import Outline
from sphinx_safety.extension.document_records import records_of
from sphinx_safety.extension.host.private_names import needs_so_far
from sphinx_safety.extension.host.source_root import Layout, documents_below, text_of
from sphinx_safety.extension.state import label_of, state_of

_MARKDOWN = {".md", ".markdown", ".mdown", ".mkd", ".mdx", ".myst", ".qmd", ".rmd"}
#: What a document may be called by mistake. Editors' backups end otherwise.
_SUFFIXES = {*_MARKDOWN, "", ".rst", ".rest", ".restructuredtext", ".rts", ".txt", ".text", ".inc"}
#: Files that tell of a project, or are there to be copied.
_ABOUT = re.compile(
    r"(?:^|/)(?:readme|contributing|change(?:s|log)\.|backups?/)|template|example|\.bak|\.old", re.I
)
#: A suffix with a digit is a version or a part of the name. The others are one letter off.
_NEARLY = re.compile(r"\..*\d.*|\.(?:rs.?|r.t|.st|m[a-z]|dm)")
_LARGEST = 20_000_000


def unparsed_items(
    env: BuildEnvironment, conf: Path, output: Path, items: Mapping[str, Item]
) -> tuple[list[Lost], list[Problem]]:
    """The losses and the doubts in files below the source root that are not taken for documents."""
    config, root = env.config, Path(env.srcdir)
    read, known = _read(env), _known(env)
    cited = {Path(item.options["file"]).name for item in items.values() if "file" in item.options}
    excluded, included = Matcher(config.exclude_patterns), Matcher(config.include_patterns)
    assets = (*config.html_static_path, *config.html_extra_path, *config.templates_path)
    apart = {output, *((conf / name).resolve() for name in (*assets, config.needs_template_folder))}
    apart.discard(root)

    def skip(path: Path) -> bool:
        is_copy = path.name[0] in ".#" or path.name == "_sources" or path in apart
        return is_copy or excluded(path.relative_to(root).as_posix())

    lost, doubts = [], []
    for path in documents_below(root, ("",), conf, skip):
        may_be = _suffix(path) in _SUFFIXES or _NEARLY.fullmatch(_suffix(path))
        if not may_be or path.name in cited or skip(path):
            continue
        label = label_of(env, path)
        stem = label.removesuffix(path.suffix)
        # Where the project lists its documents, only the suffix must not be what keeps one out.
        listed = included(label)
        if label in read or not (listed or any(included(stem + s) for s in config.source_suffix)):
            continue
        found = [entry for entry in _items(env, path, {path}) if entry[1] not in known]
        if not found or _is_part_of_excluded(env, path, conf):
            continue
        line, what = found[0]
        message = f"{what} was not read, since {_cause(env, path, listed)}"
        is_shown = _ABOUT.search(label) or _text(path).splitlines()[line - 1][0].isspace()
        if listed and not is_shown and re.fullmatch(r"(?!.*XXX)[\w -]+", what):
            lost.append(Lost(Location(label, line), message, None, _text(path)))
        else:
            doubts.append(
                Problem(Rule.LOST_ITEM, None, Location(label, line), message, doubt=label)
            )
    return lost, doubts


def _cause(env: BuildEnvironment, path: Path, listed: bool) -> str:
    suffixes = env.config.source_suffix
    if not listed:
        cause = "include_patterns leaves this file out. Rename it, or add it there"
    elif path.name.endswith(tuple(suffixes)):
        cause = "Sphinx took another file of this name, or cannot open this one. Rename it"
    elif path.suffix == ".md":
        cause = 'nothing parses Markdown. Add "myst_parser" to extensions in conf.py'
    else:
        cause = f"only files that end in {' or '.join(suffixes)} are parsed. Rename or include it"
    return f"{cause}. If it is no part of the case, list it in exclude_patterns."


def _is_part_of_excluded(env: BuildEnvironment, path: Path, conf: Path) -> bool:
    """Whether a document that is left out on purpose includes the file."""
    root, excluded = Path(env.srcdir), Matcher(env.config.exclude_patterns)
    pattern = re.compile(rf"include(?:::|\}}) +(?:\S*/)?{re.escape(path.name)}\s*$", re.M)
    documents = documents_below(root, tuple(env.config.source_suffix), conf)
    return any(
        _matches(excluded, other.relative_to(root)) and pattern.search(_text(other))
        for other in documents
    )


def _read(env: BuildEnvironment) -> set[str]:
    return {label for record in records_of(env).values() for label in record.sources}


def _known(env: BuildEnvironment) -> set[str]:
    met = (key for record in records_of(env).values() for key in record.met)
    return {*needs_so_far(env), *met}


def refuse_unread_items(env: BuildEnvironment, layout: Layout, skipped: Sequence[str]) -> None:
    """Of the documents that the command line would leave out unasked.

    Those lie in the named folder but outside the source root, or in a folder that is skipped by
    default. ``skipped`` are the patterns that the command line adds to the project's exclusions.
    """
    config, read, known = env.config, _read(env), _known(env)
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


def _suffix(path: Path) -> str:
    return Path(path.name.rstrip(". ").lower()).suffix


def _text(path: Path) -> str:
    try:
        # A pipe has no size, and reading it would never end.
        return decoded(path.read_bytes()) if 0 < path.stat().st_size < _LARGEST else ""
    except (OSError, ValueError):
        return ""


def _items(env: BuildEnvironment, path: Path, seen: set[Path]) -> Iterator[tuple[int, str]]:
    """The ID of each item that a document would bring, and whatever else would change the case."""
    naming, text = state_of(env).naming, _text(path)
    types = set(map(naming.written, ITEM_TYPES))
    names = "|".join(map(re.escape, (*types, "safety-import", *CARRIERS)))
    if not re.search(rf"(?:\.\. +|\{{)(?:{names})(?: ?::|\}})", text, re.I):
        return
    written = {key for record in records_of(env).values() for key in record.written}
    markdown = _suffix(path) in _MARKDOWN or bool(re.search(r"^```$", text, re.M))
    outline = Outline(text, markdown)
    for block in (block for block in outline.directives if not block.cover):
        line, name, argument = block.line, block.name, block.argument
        options = outline.options(block)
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
