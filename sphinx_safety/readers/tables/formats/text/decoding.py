"""Bytes to text. Only a legacy code page is ever guessed, and the guess is reported."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from sphinx_safety.readers.tables.grid import Place

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1251", "cp1253", "cp1257"),
    *("gb18030", "cp932", "cp949", "cp950"),
)
_SAMPLE_BYTES = 200_000
_FOREIGN_WORD = re.compile(r"[^\W\d_]*[^\x00-\x7f][^\s,;|\"]*")


class Decoded(NamedTuple):
    text: str
    encoding: str
    warning: str | None = None


def decode(data: bytes, file: str, encoding: str | None = None) -> Decoded:
    """Decode by the byte-order mark, else the stated encoding, else what the bytes show."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data) or ("utf-8" if _is_utf8(data) else None)
    if encoding is not None:
        return Decoded(_decode_as(data, encoding, file), encoding)
    encoding = _code_page(data, file)
    text = _decode_as(data, encoding, file)
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(text[:_SAMPLE_BYTES])))[:3]
    return Decoded(
        text,
        encoding,
        f"{file} does not say how it is encoded, and was read as {encoding}, which gives "
        f'"{" ".join(words)[:60]}". Save it as "CSV UTF-8", or state its encoding.',
    )


def _decode_as(data: bytes, encoding: str, file: str) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise Place(file, row=line).error(
            f"byte 0x{data[error.start]:02X} is not valid in the file's "
            f'encoding, {encoding}. Retype that character, and save the file as "CSV UTF-8".'
        ) from None
    except (LookupError, ValueError):
        raise Place(file).error(
            f'"{encoding}" is not a known encoding. Use a name such as utf-8 or cp1252.'
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    """True also for UTF-8 with a few stray bytes, which a code page would garble throughout."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound >= 2 * broken


def _code_page(data: bytes, file: str) -> str:
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:500])
    readings: dict[str, str] = {}
    for name in _CODE_PAGES:
        try:
            readings.setdefault(sample.decode(name), name)
        except UnicodeDecodeError:
            continue
    if not readings:
        raise Place(file).error(
            'the encoding is unknown, or this is not a table. Save it as "CSV UTF-8" '
            "or xlsx, or state its encoding."
        )
    # min() keeps the first of equals, so the order of the code pages breaks ties.
    return readings[min(readings, key=lambda text: _oddness(text, readings[text]))]


# The letters beyond ASCII that each group of languages writes with. Text in the wrong code page
# mixes letters that no one language has.
_ALPHABETS = {
    "cp1252": ("àâæçéèêëîïôœùûüÿäöß", "áéíóúüñãõàâêôçìòù", "åäöæøéü"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґўђјљњћџ",),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",),
}
_SIGNS = frozenset("°µ±×·²³§–—‘’“”„«»…•€™®©№‰\xa0、。，：（）λΩβ")
# The bytes that begin the characters in everyday use, in each double-byte code page.
_COMMON_LEAD_BYTES = {
    "gb18030": range(0xB0, 0xD8),
    "cp932": range(0x81, 0x99),
    "cp949": range(0xB0, 0xC9),
    "cp950": range(0xA4, 0xC7),
}


def _oddness(text: str, encoding: str) -> float:
    """The share of characters that people who use this code page would not have written."""
    foreign = [letter for letter in text if not letter.isascii()]
    letters = [letter for letter in foreign if letter not in _SIGNS]
    if encoding in _ALPHABETS:
        odd = min(
            sum(letter not in alphabet and letter.lower() not in alphabet for letter in letters)
            for alphabet in _ALPHABETS[encoding]
        )
    else:
        odd = sum(not _is_everyday(letter, encoding) for letter in letters)
    for word in re.findall(r"[^\W\d_]{2,}", text):
        unusual = [letter for letter in word if not letter.isascii() and letter not in _SIGNS]
        if not unusual:
            continue
        latin = unicodedata.name(unusual[0], "").startswith("LATIN")
        if latin:
            misfit = len(unusual) == len(word) > 2
        else:
            misfit = len(word) - len(unusual) > len(unusual) or (
                encoding in _ALPHABETS and any(map(str.isascii, word))
            )
        cased = word[1:] in (word[1:].lower(), word[1:].upper())
        if misfit or (encoding in _ALPHABETS and not cased):
            odd += len(unusual)
    if encoding == "gb18030" and letters and _only_korean_range(letters):
        odd += 1
    return odd / max(len(foreign), 1)


def _is_everyday(letter: str, encoding: str) -> bool:
    code = letter.encode(encoding, "replace")
    if len(code) != 2 or code[0] not in _COMMON_LEAD_BYTES[encoding]:
        return False
    return encoding in ("cp932", "cp950") or code[1] >= 0xA1


def _only_korean_range(letters: list[str]) -> bool:
    """Korean reads as everyday Chinese too, but never reaches the second half of its alphabet."""
    korean = _COMMON_LEAD_BYTES["cp949"]
    return len(letters) > 5 and all(letter.encode("gb18030")[0] in korean for letter in letters)
