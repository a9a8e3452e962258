"""The `safety-docx` builder: the safety case and the technical safety report as Word files."""

from sphinx.application import Sphinx

from sphinx_safety.extension.builders.paper.builder import PaperBuilder, Press, Workshop


class WordBuilder(PaperBuilder):
    name = "safety-docx"
    format = "docx"
    noun = "Word file"

    def press(self, workshop: Workshop) -> Press:
        from sphinx_safety.extension.builders.word.press import DocxPress

        return DocxPress(workshop, self)


def setup(app: Sphinx) -> None:
    app.add_config_value("safety_docx", {}, "", description="The template of the Word files")
    app.add_builder(WordBuilder)
