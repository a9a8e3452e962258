"""Formatted text with its tags stripped, which is what stored reviews may have hashed."""

import re
from html import unescape
from typing import Any

from lxml import etree

#: A number is one token, so that no mark may fall inside it.
_TOKEN = re.compile(r"\d[\d.,]*|[^\s•◦|;_]")
#: Without the bars, nothing says in which column the cells beside an empty one stand.
_EMPTY_CELL = "| |"


def unformatted(value: Any, text: str) -> str:
    """Empty unless ``text`` adds to it nothing but line breaks, bullets, bars and marks of subscripts."""
    if value is None or not re.search("[•|_\n]", text) or _EMPTY_CELL in text:
        return ""
    markup = " ".join(etree.tostring(value, encoding="unicode", with_tail=False).split())
    markup = re.sub(r"<(?:\w+:)?sup>", "^", markup)
    markup = re.sub(r"<(?:\w+:)?br\s*/?>|</(?:\w+:)?(?:p|div|li|tr|h\d)>", "\n", markup)
    lines = unescape(re.sub(r"<[^>]*>", "", re.sub(r"</(?:\w+:)?t[dh]>", " ", markup))).splitlines()
    bare = "\n".join(filter(None, map(str.strip, lines)))
    return bare if _TOKEN.findall(bare) == _TOKEN.findall(text) else ""
