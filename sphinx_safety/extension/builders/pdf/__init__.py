"""The `safety-pdf` builder: the safety case and the technical safety report, set by Typst."""

from sphinx.application import Sphinx

from sphinx_safety.extension.builders.paper.builder import PaperBuilder, Press, Workshop


class PdfBuilder(PaperBuilder):
    name = "safety-pdf"
    format = "pdf"
    noun = "PDF"

    def press(self, workshop: Workshop) -> Press:
        from sphinx_safety.extension.builders.pdf.press import TypstPress

        return TypstPress(workshop, self.env)


def setup(app: Sphinx) -> None:
    app.add_builder(PdfBuilder)
