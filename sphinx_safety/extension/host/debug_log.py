"""A short line for the needs in Sphinx's debug log.

Sphinx takes the ``repr`` of every event's arguments, whether it logs them or not, and sphinx-needs
passes all needs to two events. Our fields double the length of that text.
"""

from __future__ import annotations

from typing import Any

from sphinx.application import Sphinx
from sphinx_needs.data import SphinxNeedsData
from sphinx_needs.need_item import NeedItem


class _Needs(dict[str, NeedItem]):
    def __repr__(self) -> str:
        return f"<{len(self)} needs>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as a plain dict, so that the environment does not name this class."""
        return dict, (), None, None, iter(self.items())


def setup(app: Sphinx) -> None:
    # First, while nobody holds the dict that is replaced.
    app.connect("builder-inited", _shorten, priority=0)


def _shorten(app: Sphinx) -> None:
    vars(app.env)["_needs_all_needs"] = _Needs(SphinxNeedsData(app.env)._env_needs)
