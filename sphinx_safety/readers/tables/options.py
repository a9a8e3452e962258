"""What a user may say about a table, and how it is written."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum

from sphinx_safety.diagnostics import InputError

#: What stands in a proposed option where the user has to choose.
OPEN = "?"
#: In the column map: read no column under this name.
NO_COLUMN = "none"
#: In ``values``: the word for a cell that is empty.
BLANK = "blank"
#: The options that hold several entries.
LISTS = ("columns", "units", "values", "ignore", "skip")

_NAME = r"\s*([\w -]+?)\s*"
_MEANING = re.compile(r"\s*(.+?)\s*(?:=>?|->|→)\s*([^,=]*[^,=\s])\s*(?:,|$)", re.DOTALL)


class Spelling(Enum):
    """Where the user writes the options."""

    CALCULATION = "calculation"
    DIRECTIVE = "directive"
    COMMAND = "command"
    NOWHERE = "nowhere"

    def written(self, option: str, entries: Sequence[str]) -> str:
        """The option as it can be pasted."""
        text = "; ".join(entries)
        if self is Spelling.DIRECTIVE:
            return f":{option}: {text}"
        if self is Spelling.COMMAND:
            # Double quotes serve in every shell, unless the text holds what one would expand.
            mark = "'" if re.search(r"[$`\\!]", text) else '"'
            return f"--{option.replace('_', '-')} {mark}{text.replace(mark, ' ')}{mark}"
        quoted = ", ".join('"{}"'.format(re.sub(r'["\\]', " ", entry)) for entry in entries)
        if option in (*LISTS, "modules", "functions", "leave_out"):
            return f"{option} = [{quoted}]"
        return f"{option} = {quoted if option in ('sheet', 'encoding') else text}"


def spoken(text: str) -> str:
    """A cell's text as an option can hold it: on one line, and without the signs that part it."""
    return " ".join(re.sub(r"""[;="'\\→]|->""", " ", text).split())


def word_key(text: str) -> str:
    """Signs and digits count, so that "> 90 %" is not "< 90 %"."""
    return spoken(unicodedata.normalize("NFKC", text)).casefold().replace(" ", "")


@dataclass(frozen=True)
class Options:
    """A user's answers to what the reader will not guess."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """A column's name to its header, its letter, or "none"."""
    units: Mapping[str, str] = field(default_factory=dict)
    """A column's name to the unit of its bare numbers."""
    decimal: str | None = None
    """ "point" or "comma"."""
    encoding: str | None = None
    skip: tuple[str, ...] = ()
    """How headings and footnotes begin. A row with over two filled cells is never skipped."""
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """A column's name to the team's words in it, and what each stands for."""
    ignore: tuple[str, ...] = ()
    """The headers or letters of columns that change no number."""
    others: Mapping[str, str] = field(default_factory=dict)
    """The caller's own options, such as the type of the items."""
    spelling: Spelling = Spelling.CALCULATION

    def meanings(self, name: str) -> dict[str, str]:
        """What the team's words in this column stand for, by their ``word_key``."""
        return {word_key(word): ours for word, ours in self.values.get(name, {}).items()}

    def entries(self, option: str) -> list[str]:
        """One option as the user would write it."""
        if option == "values":
            return [
                f"{name}: {', '.join(f'{word} = {ours}' for word, ours in words.items())}"
                for name, words in self.values.items()
            ]
        if option in ("columns", "units"):
            return [f"{name}: {text}" for name, text in getattr(self, option).items()]
        if option in LISTS:
            return list(getattr(self, option))
        return [getattr(self, option, None) or self.others.get(option, "")]

    def with_entry(self, option: str, name: str, word: str, text: str) -> "Options":
        if option == "values":
            words = {**self.values.get(name, {}), word: text}
            return replace(self, values={**self.values, name: words})
        if option not in (*LISTS, "sheet", "decimal"):
            return replace(self, others={**self.others, option: text})
        now = getattr(self, option)
        new = (*now, text) if isinstance(now, tuple) else {**now, name: text} if name else text
        return replace(self, **{option: new})  # type: ignore[arg-type]


def read_options(given: Mapping[str, Sequence[str]], spelling: Spelling) -> Options:
    """From the entries of each option that was given."""
    for option, entries in given.items():
        for entry in entries:
            if re.search(r"(^|[:=]\s*)\?(\s|,|$)", entry.strip()):
                raise InputError(
                    f"'{entry}' in '{option}' is still open. Put your choice in the place of "
                    f"the {OPEN}, or take off a {OPEN} that stands before a text."
                )
    single = {name: entries[0] for name, entries in given.items() if name not in LISTS and entries}
    if single.get("decimal") not in (None, "point", "comma"):
        raise InputError("Give decimal as point or comma.")
    return Options(
        single.pop("sheet", None),
        _parse_pairs(given.get("columns", ()), "columns"),
        _parse_pairs(given.get("units", ()), "units"),
        single.pop("decimal", None),
        single.pop("encoding", None),
        tuple(given.get("skip", ())),
        _parse_values(given.get("values", ())),
        tuple(given.get("ignore", ())),
        single,
        spelling,
    )


def _column_name(text: str) -> str:
    return re.sub("[ -]", "_", text.lower())


def _parse_pairs(entries: Iterable[str], option: str) -> dict[str, str]:
    """Entries such as ``rate: Ausfallrate``, as users write the column map and the units."""
    pairs: dict[str, str] = {}
    for entry in entries:
        match = re.fullmatch(rf"{_NAME}[:=]\s*(\S.*?)\s*", entry, re.DOTALL)
        if match is None:
            raise InputError(f"'{entry}' in '{option}' must have the form \"name: text\".")
        name = _column_name(match[1])
        if name in pairs:
            raise InputError(f"'{option}' gives '{name}' twice. Keep one.")
        pairs[name] = match[2]
    return pairs


def _parse_values(entries: Iterable[str]) -> dict[str, dict[str, str]]:
    """Entries such as ``effect: Y = dangerous, N = safe``. One without a name goes on."""
    values: dict[str, dict[str, str]] = {}
    seen: set[tuple[str, str]] = set()
    name = ""
    for entry in entries:
        named = re.match(rf"{_NAME}:", entry)
        name, rest = (_column_name(named[1]), entry[named.end() :]) if named else (name, entry)
        pairs = _MEANING.findall(rest)
        if not name or not pairs or _MEANING.sub("", rest).strip() or rest.count("=") > len(pairs):
            raise InputError(
                f"'{entry}' in 'values' must have the form \"column: their word = ours, …\", "
                "with a point for a decimal mark."
            )
        for word, ours in pairs:
            if (name, word_key(word)) in seen:
                raise InputError(f"'values' gives '{word}' twice for {name}. Keep one.")
            seen.add((name, word_key(word)))
            values.setdefault(name, {})[word] = ours
    return values
