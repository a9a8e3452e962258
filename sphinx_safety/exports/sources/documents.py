"""Imported items as reStructuredText or MyST."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator

from sphinx_safety.case.importing.prose import ROWS
from sphinx_safety.case.model.items import Item
from sphinx_safety.exports.markup import escape_myst, escape_rst
from sphinx_safety.exports.sources.prose import with_tables


def _options(item: Item) -> dict[str, str]:
    """What an item that came from a document has beside our options are its project's fields."""
    fields = {
        name: " ".join(text.split()) for name, text in item.extras.items() if _is_field(item, name)
    }
    return {
        "id": item.id,
        **item.options,
        **{link: ", ".join(to) for link, to in item.links.items()},
        **fields,
    }


def _is_field(item: Item, name: str) -> bool:
    return item.markup not in ("", ROWS) and name.isidentifier() and name.islower()


def _body(item: Item, language: str, escape: Callable[[str], str]) -> list[str]:
    """The columns that we do not know follow the text. In a calculation they are comments."""
    extras = [
        f"{name}: {' '.join(text.split())}"
        for name, text in item.extras.items()
        if not _is_field(item, name)
    ]
    if item.type == "calculation":
        return [*item.content.splitlines(), *(f"# {line}" for line in extras)]
    text = [item.content] if item.markup == language else map(escape, item.content.splitlines())
    if item.markup == ROWS:
        text = list(with_tables(item.content, language))
    return "\n\n".join(filter(str.strip, (*text, *map(escape, extras)))).splitlines()


def as_rst(title: str, items: Iterable[Item]) -> str:
    def lines() -> Iterator[str]:
        heading = escape_rst(title)
        yield from (heading, "=" * len(heading.encode()))
        for item in items:
            yield from ("", f".. {item.type}:: {item.title}")
            yield from (f"   :{name}: {value}" for name, value in _options(item).items())
            if body := _body(item, "rst", escape_rst):
                yield from (f"   {line}".rstrip() for line in ("", *body))

    return "\n".join(lines()) + "\n"


def as_myst(title: str, items: Iterable[Item]) -> str:
    def lines() -> Iterator[str]:
        yield f"# {escape_myst(title)}"
        for item in items:
            body, mark = _body(item, "myst", escape_myst), "~" if "`" in item.title else "`"
            fence = mark * max(
                3, 1 + max(map(len, re.findall(f"{mark}+", "\n".join(body))), default=0)
            )
            yield from ("", f"{fence}{{{item.type}}} {item.title}")
            for name, value in _options(item).items():
                plain = re.fullmatch(r"\w[\w ,./%()+-]*", value)
                yield f":{name}: {value if plain else json.dumps(value, ensure_ascii=False)}"
            yield from ("", *body, fence) if body else (fence,)

    return "\n".join(lines()) + "\n"
