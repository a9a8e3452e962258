"""The page of the lists to which the front page's counts lead."""

from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    pass
