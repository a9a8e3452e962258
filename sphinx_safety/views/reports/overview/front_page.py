"""The summary as a report, for a project that places it itself."""

from sphinx_safety.views.reports import Report
from sphinx_safety.views.reports.overview.summary import summary

REPORT = Report(
    "safety-summary",
    "The verdict, the tightest margins, a risk matrix of counts, the open points by kind, and "
    "coverage. Unless it is used somewhere, it stands on the front page of the HTML.",
    summary,
)
