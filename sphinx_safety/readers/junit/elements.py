"""The suites and cases of a file, read as a stream so that captured output takes no memory."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from xml.parsers import expat

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.xml_text import as_declared

MAX_BYTES = 100_000_000
#: Properties of these names list the requirements that a test verifies.
REQUIREMENT_PROPERTIES = ("requirement", "requirements", "verifies")
_SUITES = ("testsuites", "testsuite")
_CHUNK = 2**20
#: pytest writes a list, a tuple or a set as Python prints it.
_ID = re.compile(r"""[^\s,;|'"\[\](){}<>]+""")


@dataclass(slots=True)
class Node:
    """A suite or a case. ``marks`` are the tag and the start of the message of its other children."""

    tag: str
    attributes: dict[str, str]
    parent: Node | None
    marks: list[tuple[str, str]]
    requirements: list[str]

    def get(self, name: str) -> str:
        return self.attributes.get(name, "").strip()


def read_nodes(path: Path, label: str) -> Iterator[Node]:
    """Each suite and case as it closes, so the root comes last."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"It is over {MAX_BYTES // 10**6} MB, the limit. Split it.", file=label)
    content, reader = memoryview(as_declared(path.read_bytes())), _Reader(label)
    try:
        for start in range(0, len(content), _CHUNK):
            yield from reader.feed(content[start : start + _CHUNK], last=False)
        yield from reader.feed(b"", last=True)
    except expat.ExpatError as error:
        message = f"It is not well-formed XML ({error}). Run the tests again."
        raise InputError(message, file=label, line=error.lineno) from None
    except (ValueError, LookupError) as error:
        message = f"Its encoding is unusable ({error}). Save it as UTF-8."
        raise InputError(message, file=label) from None


@lru_cache(maxsize=64)
def _requirement_keys(*keys: str) -> list[str]:
    """Older GoogleTest writes properties as attributes."""
    return [key for key in keys if key.lower() in REQUIREMENT_PROPERTIES]


class _Reader:
    def __init__(self, label: str) -> None:
        self._label = label
        self._tags: list[str] = []
        self._node: Node | None = None
        self._closed: list[Node] = []
        self._text: list[str] = []
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.EntityDeclHandler = self._refuse_entities

    def feed(self, content: bytes | memoryview, *, last: bool) -> list[Node]:
        self._closed = []
        self._parser.Parse(content, last)
        return self._closed

    def _error(self, message: str) -> InputError:
        return InputError(message, file=self._label, line=self._parser.CurrentLineNumber)

    def _refuse_entities(self, *declaration: object) -> None:
        raise self._error("It declares XML entities, which are refused.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2] if ":" in name else name
        tags, node = self._tags, self._node
        if node is None and tag not in _SUITES:
            raise self._error(f"It holds <{tag}>, not JUnit test results. Check the name.")
        if tag == "testcase" and tags[-1] not in _SUITES:
            raise self._error("A test stands outside any suite. Run the tests again.")
        if node is None or tag == "testcase" or tag in _SUITES:
            self._node = Node(tag, attributes, node, [], [])
            for key in _requirement_keys(*attributes):
                self._note_requirements(attributes[key])
        elif tag == "properties":
            pass
        elif tags[-1] != "properties":
            node.marks.append((tag, attributes.get("message", "")[:100]))
            if attributes.get("type") == "pytest.xfail":
                node.marks.append(("xfail", ""))
        elif attributes.get("name", "").lower() in REQUIREMENT_PROPERTIES:
            if value := attributes.get("value", ""):
                self._note_requirements(value)
            else:
                self._parser.CharacterDataHandler = self._text.append
        tags.append(tag)

    def _end(self, name: str) -> None:
        tag = self._tags.pop()
        if self._parser.CharacterDataHandler:
            self._parser.CharacterDataHandler = None
            self._note_requirements("".join(self._text))
            self._text.clear()
        if self._node and tag == self._node.tag:
            self._closed.append(self._node)
            self._node = self._node.parent

    def _note_requirements(self, text: str) -> None:
        if self._node:
            self._node.requirements += map(sys.intern, _ID.findall(text))
