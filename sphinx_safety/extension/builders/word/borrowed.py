"""What the Word file takes from the PDF's code, so that the two cannot decide it differently."""

from sphinx_safety.extension.builders.paper.settings import _dictionary as dictionary_setting
from sphinx_safety.extension.builders.paper.settings import _path as path_setting
from sphinx_safety.extension.builders.pdf.handlers.blocks import (
    _ADMONITION_TONES as ADMONITION_TONES,
)
from sphinx_safety.extension.builders.pdf.handlers.blocks import _TRANSPARENT as TRANSPARENT
from sphinx_safety.extension.builders.pdf.handlers.blocks import _UNSEEN as UNSEEN
from sphinx_safety.extension.builders.pdf.handlers.images import _LENGTH as LENGTH
from sphinx_safety.extension.builders.pdf.handlers.images import _POINTS as POINTS
from sphinx_safety.extension.builders.pdf.handlers.images import FORMATS
from sphinx_safety.extension.builders.pdf.handlers.images import _class_tree as class_tree
from sphinx_safety.extension.builders.pdf.handlers.images import _is_inline as is_inline
from sphinx_safety.extension.builders.pdf.handlers.inlines import _LINE_BREAK as LINE_BREAK
from sphinx_safety.extension.builders.pdf.handlers.inlines import _URL as URL
from sphinx_safety.extension.builders.pdf.handlers.inlines import footnote_text
from sphinx_safety.extension.builders.pdf.handlers.maths import _ACCENTS as ACCENTS
from sphinx_safety.extension.builders.pdf.handlers.maths import _TEXT_COMMANDS as TEXT_COMMANDS
from sphinx_safety.extension.builders.pdf.handlers.maths import _TEXT_ESCAPE as TEXT_ESCAPE
from sphinx_safety.extension.builders.pdf.handlers.maths import FormulaError
from sphinx_safety.extension.builders.pdf.handlers.maths import _is_fenced as is_fenced
from sphinx_safety.extension.builders.pdf.handlers.maths import _merged as merged
from sphinx_safety.extension.builders.pdf.handlers.maths import _text as token_text
from sphinx_safety.extension.builders.pdf.handlers.structure import _plain as plain_title
from sphinx_safety.extension.builders.pdf.handlers.structure import _turned as turned
from sphinx_safety.extension.builders.pdf.handlers.structure import _unwrapped as unwrapped
from sphinx_safety.extension.builders.pdf.handlers.tables import (
    MAX_REPEATED_LINES,
    MAX_UNBROKEN_LINES,
    MAX_UNBROKEN_TABLE,
)
from sphinx_safety.extension.builders.pdf.handlers.tables import Cell as GridCell
from sphinx_safety.extension.builders.pdf.handlers.tables import _alignment as alignment
from sphinx_safety.extension.builders.pdf.handlers.tables import _bands as bands
from sphinx_safety.extension.builders.pdf.handlers.tables import _cells as grid_cells
from sphinx_safety.extension.builders.pdf.handlers.tables import _layout as grid_layout
from sphinx_safety.extension.builders.pdf.handlers.tables import _lines as lines_of
from sphinx_safety.extension.builders.pdf.handlers.tables import _rows as rows_of
from sphinx_safety.extension.builders.pdf.handlers.tables import _within as within
from sphinx_safety.extension.builders.pdf.handlers.translator import Frame as GridFrame

__all__ = [
    "ACCENTS", "ADMONITION_TONES", "FORMATS", "LENGTH", "LINE_BREAK", "MAX_REPEATED_LINES",
    "MAX_UNBROKEN_LINES", "MAX_UNBROKEN_TABLE", "POINTS", "TEXT_COMMANDS", "TEXT_ESCAPE",
    "TRANSPARENT", "UNSEEN", "URL", "FormulaError", "GridCell", "GridFrame", "alignment", "bands",
    "class_tree", "dictionary_setting", "footnote_text", "grid_cells", "grid_layout",
    "is_fenced", "is_inline", "lines_of", "merged", "path_setting", "plain_title", "rows_of",
    "token_text", "turned", "unwrapped", "within",
]  # fmt: skip
