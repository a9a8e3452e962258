"""Our docutils nodes."""

from docutils import nodes


class safety_figure(nodes.General, nodes.Element):
    """A diagram for print: ``svg`` is its text and ``alt`` its description."""


class safety_html(nodes.General, nodes.Element):
    """Finished ``html``. Its children are words for the search index, and are not written."""


class safety_report(nodes.General, nodes.Element):
    """The place of a report, until the case has been assessed. ``use`` is its ``ReportUse``."""
