"""The ``:safety:`` role, which prints a computed value in prose."""

from docutils import nodes
from sphinx.util.docutils import SphinxRole

from sphinx_safety.case.assessment import Quote
from sphinx_safety.diagnostics import Location
from sphinx_safety.extension.document_records import current_record
from sphinx_safety.extension.state import label_of


class QuoteRole(SphinxRole):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        source, line = self.get_source_info()
        path = label_of(self.env, source or self.env.doc2path(self.env.docname))
        current_record(self.env).quotes.append(Quote(self.text, Location(path, line or 0)))
        # A plain node, since Sphinx copies titles to places where nothing resolves them.
        return [nodes.inline(self.rawtext, self.text, safety_quote=self.text)], []
