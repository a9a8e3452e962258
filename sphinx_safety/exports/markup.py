"""Users' text, made fit to stand in a markup language and stay text."""

import re

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def fit_for_xml(text: str) -> str:
    """Without the characters that XML cannot hold even when escaped."""
    return _NOT_XML.sub("\ufffd", text)


def escape_rst(line: str) -> str:
    """One line, as a paragraph of its own."""
    text = re.sub(r"[\\*`|@]|_(?![^\W_])|:(?=\S|$)", r"\\\g<0>", line.strip())
    return re.sub(r"^(?=[^\w\\]|\w+[.)](?:\s|$))", r"\\", text)


def escape_myst(line: str) -> str:
    """One line, as a paragraph of its own."""
    text = re.sub(r"[\\`*{}\[\]<>|~$&@]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)", r"\\\g<0>", line.strip())
    return re.sub(r"^(\d+(?=[.)])|(?=[-+%:=(#]))", r"\1\\", text)
