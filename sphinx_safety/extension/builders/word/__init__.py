"""The builder of the Word documents."""

from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    pass
