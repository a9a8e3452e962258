"""What can be declared of a type of item. Every output and every import goes by it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Flag, auto
from functools import cached_property
from typing import Literal

#: Projects have fields and columns of this name, which keep their own meaning. Ours then has the
#: second name, as it has in exports.
ANSWERS, SAFETY_ANSWERS = "answers", "safety_answers"


@dataclass(frozen=True)
class Option:
    """A ``plain`` option is printed as written; a card shows the others in evaluated form.

    An import finds it under its name and its ``synonyms``, in a table also under its ``headers``,
    and in ReqIF under its ``attributes``. ``relaxes`` tells ``diff`` from the old text, the new one
    and the severity classes whether a change asks less of the design.
    """

    name: str
    label: str
    meaning: str
    choices: tuple[str, ...] = ()
    required: bool = False
    plain: bool = True
    synonyms: tuple[str, ...] = ()
    headers: tuple[str, ...] = ()
    attributes: tuple[str, ...] = ()
    relaxes: Callable[[str, str, Sequence[str]], bool] | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Computed:
    """A value that the type's standing gives. With a ``meaning`` it is a field of the need too.

    With a ``label``, the card and the type's sheet show it. ``relaxed`` is the words in which
    ``diff`` lists its rise or its fall.
    """

    name: str
    json_type: Literal["number", "integer", "string"] = "number"
    meaning: str = ""
    label: str = ""
    relaxed: tuple[Literal["rise", "fall"], str] | None = None


class Rests(Flag):
    """Which end of a link rests on the other."""

    NEITHER = 0
    TARGET = auto()
    SOURCE = auto()


@dataclass(frozen=True)
class LinkType:
    """``target`` is the kind of item that the link must point to, or None for any need.

    Among our own items it may point only to those that are ``meant``, where any are. A review
    covers what an item rests on by ``reviews``, and ``diff`` looks for causes along ``values``.
    """

    name: str
    outgoing: str
    incoming: str
    target: str | None = None
    meant: tuple[str, ...] = ()
    acyclic: bool = False
    reviews: Rests = Rests.TARGET
    values: Rests = Rests.TARGET
    headers: tuple[str, ...] = ()


_FRAME = {
    "id": ("requirement id", "req id", "req no", "requirement no", "identifier"),
    "title": ("name", "summary", "requirement title"),
    "description": ("requirement", "requirement text", "text", "statement"),
}


@dataclass(frozen=True)
class ItemType:
    name: str
    label: str
    colour: str
    meaning: str
    options: tuple[Option, ...] = ()
    links: tuple[str, ...] = ()
    computed: tuple[Computed, ...] = ()
    #: Its place among the types.
    order: int = 1000
    #: Whether its verdict is the support that it has.
    supported: bool = False
    #: Whether ``diff`` lists the removal of one as a relaxation.
    guards: bool = True
    #: Whether it has an author, and answers doubts.
    authored: bool = True
    #: A sheet of the workbook that lists it already. Otherwise it gets one, named in the plural.
    sheet: str = ""
    plural: str = ""
    #: For an import: other words for it, the start of a new ID, the headers of its ID, title and
    #: text, and the columns from which further items are made.
    aliases: tuple[str, ...] = ()
    prefix: str = ""
    frame: Mapping[str, tuple[str, ...]] = field(default_factory=_FRAME.copy)
    implies: tuple[Option, ...] = ()

    @cached_property
    def option_names(self) -> frozenset[str]:
        return frozenset(option.name for option in self.options)

    @cached_property
    def columns(self) -> tuple[Option, ...]:
        """The options that an imported column or attribute gives by its name alone."""
        return tuple(option for option in self.options if option.name != ANSWERS)
