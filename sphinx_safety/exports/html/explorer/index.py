"""The body of the explorer's page: a place for the graph, and the index that stands in for it."""

from collections.abc import Mapping
from html import escape
from typing import Any

from sphinx_safety.exports.html.explorer.data import Entry
from sphinx_safety.relations import grouped

TITLE = "Trace explorer"
PLACE = '<div class="safety-explorer"></div>'


def page_body(trace: Mapping[str, Any], root: str) -> str:
    """``root`` leads from the page to the root of the HTML."""
    kinds = grouped((entry["kind"], entry) for entry in trace["items"])
    contents = " · ".join(
        f'<a href="#kind-{number}">{escape(kind)} ({len(entries):,})</a>'
        for number, (kind, entries) in enumerate(kinds.items())
    )
    tables = "".join(
        f'<h2 id="kind-{number}">{escape(kind)}</h2><table class="safety-table"><thead><tr>'
        '<th scope="col">ID</th><th scope="col">Title</th><th scope="col">State</th></tr></thead>'
        f"<tbody>\n{''.join(_row(entry, root) for entry in entries)}</tbody></table>"
        for number, (kind, entries) in enumerate(kinds.items())
    )
    return (
        f'<div class="safety-blocks"><h1>{TITLE}</h1>{PLACE}<noscript>'
        "<p>The graph needs JavaScript. These are all the items, and each card names its links.</p>"
        f"<p>{contents}</p>{tables}</noscript></div>"
    )


def _row(entry: Entry, root: str) -> str:
    key, state = escape(entry["id"]), ""
    if card := entry.get("card"):
        key = f'<a href="{escape(card if "://" in card else root + card)}">{key}</a>'
    if "state" in entry:
        state = (
            f'<span class="safety-status safety-{entry["tone"]}">{escape(entry["state"])}</span>'
        )
    return f"<tr><td>{key}</td><td>{escape(entry.get('title', ''))}</td><td>{state}</td></tr>\n"
