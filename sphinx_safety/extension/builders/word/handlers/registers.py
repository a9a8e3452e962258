"""What one Word file numbers: its bookmarks and its lists."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

from sphinx_safety.extension.builders.word.markup import computed, tag, twips
from sphinx_safety.extension.builders.word.package.styles import INDENT

#: Word's lists have so many levels.
LEVELS = 9

_BOOKMARK = re.compile("\x01([SE])([0-9]+)\x02")
_LINK = re.compile("\x01L([0-9]+)\x02(.*?)\x03", re.DOTALL)


@dataclass(frozen=True)
class _Link:
    target: int
    #: The field that shows it, with {} for the bookmark. Without one, it is a hyperlink.
    instruction: str | None
    look: str
    #: Its text is a note, which is shown only if this file does not hold the target.
    is_note: bool = False


class Links:
    """The bookmarks and internal links of one file.

    Whether a target is in the file, and whether anything leads to it, is known only at its end.
    So both are written as marks, made of control characters that `escape` never lets through.
    """

    def __init__(self, first_id: int, link_style: str) -> None:
        self._first_id = first_id
        self._link_style = link_style
        self._numbers: dict[Hashable, int] = {}
        self._placed: set[int] = set()
        self._links: list[_Link] = []

    def bookmark(self, key: Hashable, content: str = "") -> str:
        """Only the first place that claims a key gets it."""
        number = self._number(key)
        if number in self._placed:
            return content
        self._placed.add(number)
        return f"\x01S{number}\x02{content}\x01E{number}\x02"

    def link(
        self,
        key: Hashable,
        content: str,
        *,
        instruction: str | None = None,
        look: str = "",
    ) -> str:
        if "\x03" in content:
            return content  # Links do not nest.
        return self._marked(_Link(self._number(key), instruction, look), content)

    def unless_held(self, key: Hashable, note: str) -> str:
        return self._marked(_Link(self._number(key), None, "", is_note=True), note)

    def _marked(self, link: _Link, content: str) -> str:
        self._links.append(link)
        return f"\x01L{len(self._links) - 1}\x02{content}\x03"

    def settle(self, xml: str) -> str:
        wanted = {link.target for link in self._links}

        def bookmark(mark: re.Match[str]) -> str:
            number = int(mark[2])
            if number not in wanted:
                return ""
            if mark[1] == "E":
                return tag("bookmarkEnd", id=self._first_id + number)
            return tag("bookmarkStart", id=self._first_id + number, name=_name(number))

        return _BOOKMARK.sub(bookmark, _LINK.sub(self._settled, xml))

    def _settled(self, mark: re.Match[str]) -> str:
        link, content = self._links[int(mark[1])], mark[2]
        if link.target not in self._placed:
            return content.replace(self._link_style, "")
        if link.is_note:
            return ""
        if link.instruction:
            return computed(link.instruction.format(_name(link.target)), content, link.look)
        return tag("hyperlink", content, anchor=_name(link.target))

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))


def _name(number: int) -> str:
    """Word keeps a name that starts so out of its list of bookmarks."""
    return f"_Ref9{number:08}"


class Lists:
    """Each numbered list has a definition of its own, so that none continues another."""

    def __init__(self, first_id: int) -> None:
        self._next = first_id
        self._bullets: int | None = None
        self.definitions = ""
        self.instances = ""

    def bullets(self) -> int:
        if self._bullets is None:
            self._bullets = self._add("bullet", ["•–"[level % 2] for level in range(LEVELS)], 1)
        return self._bullets

    def numbers(self, form: str, prefix: str, suffix: str, start: int) -> int:
        return self._add(form, [f"{prefix}%{level + 1}{suffix}" for level in range(LEVELS)], start)

    def _add(self, form: str, labels: list[str], start: int) -> int:
        number, self._next = self._next, self._next + 1
        levels = (
            tag(
                "lvl",
                tag("start", val=start)
                + tag("numFmt", val=form)
                + tag("lvlText", val=label)
                + tag("lvlJc", val="left")
                + tag("pPr", tag("ind", left=twips(INDENT * (level + 1)), hanging=twips(INDENT))),
                ilvl=level,
            )
            for level, label in enumerate(labels)
        )
        kind = tag("nsid", val=f"{0x5AFE0000 + number:08X}") + tag(
            "multiLevelType", val="multilevel"
        )
        self.definitions += tag("abstractNum", kind + "".join(levels), abstractNumId=number)
        self.instances += tag("num", tag("abstractNumId", val=number), numId=number)
        return number
