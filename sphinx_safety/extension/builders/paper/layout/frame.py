"""The space that content is being set in."""

from dataclasses import dataclass

#: Sizes in points that library.typ also uses.
BODY_SIZE = 10.5


@dataclass(frozen=True)
class Frame:
    """The space that content is being set in."""

    width: float
    size: float = BODY_SIZE
    #: Typst can turn or break the page only outside every box.
    boxed: bool = False
    #: Points at the top of each page that the repeated headers of tables may take.
    headroom: float = 0
