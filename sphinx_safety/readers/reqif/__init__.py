"""The objects and relations of a ReqIF file or archive, as text.

The XML is walked here. The ``reqif`` library, which writes our export, stops on valid files that
leave out an optional part, and hands XHTML back as a string.
"""

from sphinx_safety.readers.reqif.container import MAX_BYTES, MAX_TAGS
from sphinx_safety.readers.reqif.objects import Exchange, Relation, SpecObject, read_reqif
from sphinx_safety.readers.reqif.xhtml import table_row

__all__ = [
    "MAX_BYTES",
    "MAX_TAGS",
    "Exchange",
    "Relation",
    "SpecObject",
    "read_reqif",
    "table_row",
]
