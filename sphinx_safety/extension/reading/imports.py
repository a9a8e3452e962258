"""The ``safety-import`` directive: items read live from a spreadsheet or a ReqIF file."""

from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx_needs.utils import DummyOptionSpec

from sphinx_safety.case.importing import OPTIONS, import_items
from sphinx_safety.case.importing.prose import ROWS
from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.case.model.items import Item, Lost
from sphinx_safety.diagnostics import InputError, Location, Problem, Rule, suggest
from sphinx_safety.extension.document_records import Written, current_record, place_of
from sphinx_safety.extension.needs.implied_thrs import yields
from sphinx_safety.extension.reading.items import Verbatim, add_item, listing, lost_notice
from sphinx_safety.extension.reading.prose import with_tables
from sphinx_safety.extension.state import state_of


def _paragraphs(text: str) -> list[nodes.Node]:
    lines = (line for line in text.splitlines() if line.strip())
    return [nodes.paragraph("", line, support_smartquotes=False) for line in lines]


class ImportDirective(SphinxDirective):
    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec: ClassVar[Any] = DummyOptionSpec()

    def run(self) -> list[nodes.Node]:
        record, place = current_record(self.env), place_of(self)
        settings = state_of(self.env).settings
        files = ProjectFiles(Path(self.env.srcdir), settings.data_paths)
        try:
            for name in self.options.keys() - OPTIONS.keys():
                raise InputError(f"It has no option :{name}:.{suggest(name, OPTIONS)}")
            if self.content or not self.arguments:
                raise InputError("Name the file after it, and put its options right below.")
            file = files.open(self.arguments[0].strip('"'), place.path)
            record.sources[file.label] = files.digests[file.label]
            given = {name: text or "" for name, text in self.options.items()}
            imported = import_items(file.path, file.label, given, settings.risk_matrix)
        except InputError as error:
            at = Location(error.file, error.line or 0) if error.file else place
            message = f"The safety-import at {place} read no items. {error.message}"
            record.lost.append(Lost(at, message))
            return [lost_notice(message, self.block_text)]
        record.problems += [
            Problem(Rule.TABLE_CAUTION, None, place, text) for text in imported.warnings
        ]
        made = [node for item in imported.items for node in self._add(item)]
        account = f"How {file.label} was read: {' '.join(imported.notes)}"
        return [
            *made,
            nodes.paragraph("", account, classes=["safety-note"], support_smartquotes=False),
        ]

    def _add(self, item: Item) -> list[nodes.Node]:
        if item.implied and yields(self.env, item):
            return []
        name = state_of(self.env).naming.written
        options: dict[str, Any] = {name(option): text for option, text in item.options.items()}
        options |= {name(link): ", ".join(targets) for link, targets in item.links.items()}
        text = "\n".join(options.values())
        kept = item if item.former else None
        written = Written(item.location, item.content_line, text, dict(item.extras), imported=kept)
        prose = with_tables if item.markup == ROWS else _paragraphs
        parser = Verbatim(listing if item.type == "calculation" else prose)
        try:
            return add_item(
                self,
                name(item.type),
                item.title,
                options | {"id": item.id},
                item.content,
                written,
                parser,
            )
        except InputError as error:
            message = f"The {item.type} {item.id} was not read. {error}"
            current_record(self.env).lost.append(Lost(item.location, message, item.id, text))
            return [lost_notice(message, text)]


def setup(app: Sphinx) -> None:
    app.add_directive("safety-import", ImportDirective)
