"""Items from a ReqIF file. Each object becomes an item, or the account says what it is."""

from sphinx_safety.case.importing.from_reqif.items import from_reqif

__all__ = ["from_reqif"]
