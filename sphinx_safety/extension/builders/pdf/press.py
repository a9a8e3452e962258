"""From the nodes of one document to its PDF."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from importlib.resources import files
from pathlib import Path

from docutils import nodes
from sphinx.environment import BuildEnvironment

from sphinx_safety.extension.builders.paper.builder import Workshop
from sphinx_safety.extension.builders.paper.content.matter import (
    Matter,
    page_mark,
)
from sphinx_safety.extension.builders.paper.content.volumes import Volume
from sphinx_safety.extension.builders.paper.pictures.sources import (
    logo_of,
)
from sphinx_safety.extension.builders.paper.pictures.store import Pictures
from sphinx_safety.extension.builders.paper.settings import PAPERS, Control
from sphinx_safety.extension.builders.paper.typst.code import call, code_point, join, string, value
from sphinx_safety.extension.builders.paper.typst.engine import (
    FOLDER,
    MAIN,
)
from sphinx_safety.extension.builders.paper.walk import elements
from sphinx_safety.extension.builders.pdf.handlers import blocks, images, inlines, structure, tables
from sphinx_safety.extension.builders.pdf.handlers.translator import Translator

HANDLERS = inlines.HANDLERS | blocks.HANDLERS | structure.HANDLERS | tables.HANDLERS
HANDLERS |= images.HANDLERS

_TEMPLATE_PARTS = ("cover", "header", "footer", "style")


class TypstPress:
    """Prints documents that are drawn from one safety case."""

    def __init__(self, workshop: Workshop, env: BuildEnvironment) -> None:
        self._engine = workshop.engine
        self._config = env.config
        self._settings = workshop.settings
        self._timestamp = workshop.timestamp
        self._srcdir = Path(env.srcdir)
        self._pictures = Pictures(workshop.engine)
        self._programs = workshop.programs
        self._warnings = workshop.warnings

    def __call__(self, volume: Volume) -> Callable[[], bytes]:
        return partial(self.print, self.source(volume), volume.body)

    def print(self, source: str, content: Sequence[nodes.Node]) -> bytes:
        texts = {MAIN: source, **self._pictures.drawings}
        replacements = self._missing_glyphs(set().union(*texts.values()), content)
        inputs = {
            path: (text.translate(replacements) if replacements else text).encode()
            for path, text in texts.items()
        }
        for name in ("library.typ", "template.typ"):
            inputs[f"{FOLDER}/{name}"] = files(__package__).joinpath(name).read_bytes()
        template = self._settings.template
        pdf, complaints = self._engine.document(
            inputs | self._pictures.files,
            f"{FOLDER}/places.json",
            root=template.parent if template else None,
            timestamp=self._timestamp,
        )
        for complaint in complaints:
            self._warnings.warn(f"Typst warns: {complaint}")
        return pdf

    def source(self, volume: Volume) -> str:
        self._warnings.gaps.clear()
        facts = self._facts(volume.control, volume.matter)
        translator = Translator(
            HANDLERS,
            page=PAPERS[self._settings.paper][1:],
            targets=volume.targets,
            referenced=volume.referenced,
            srcdir=self._srcdir,
            pictures=self._pictures,
            programs=self._programs,
            warnings=self._warnings,
        )
        # The body first, so that an ID which the summary repeats leads to the body.
        main = structure.flow(translator, volume.body)
        back = volume.back(list(self._warnings.gaps))
        main = join([main, structure.flow(translator, back)])
        summary = structure.flow(translator, volume.front)
        lines = [
            f'#import "{FOLDER}/library.typ": *',
            f'#import "{FOLDER}/template.typ" as standard',
            "#let parts = dictionary(standard)",
        ]
        if template := self._settings.template:
            lines += [
                f"#import {string('/' + template.name)} as own",
                f"#assert({value(_TEMPLATE_PARTS)}.any(part => part in dictionary(own)),"
                f' message: "The template defines none of: {", ".join(_TEMPLATE_PARTS)}.")',
                "#let parts = parts + dictionary(own)",
            ]
        lines.append("#" + call("controlled", value(facts), "parts", summary, main))
        return translator.links.settle("\n".join(lines))

    def _facts(self, control: Control, matter: Matter) -> dict[str, object]:
        """The `doc` that a template receives."""
        language = re.match(r"[A-Za-z]{2,3}(?![A-Za-z])", self._config.language or "")
        return asdict(control) | {
            "project": self._config.project,
            "authors": [control.organisation] if control.organisation else [],
            "language": language[0] if language else "en",
            "paper": PAPERS[self._settings.paper][0],
            "logo": self._logo(),
            "stage": matter.stage,
            "rule_set": str(matter.rule_set),
            "passed": matter.passed,
            "verdict": matter.verdict,
            "mark": page_mark(passed=matter.passed, stage=matter.stage),
        }

    def _logo(self) -> str | None:
        logo = self._settings.logo
        return logo_of(logo, self._pictures.add, self._warnings).path if logo else None

    def _missing_glyphs(
        self, characters: set[str], content: Sequence[nodes.Node]
    ) -> dict[int, str]:
        """Warn of each character that no font has, and give what to print for it."""
        missing = self._engine.missing_glyphs(characters)
        unplaced = set(missing)
        places: list[tuple[set[str], nodes.Node | None]] = []
        for node in elements(content if missing else ()):
            own = "".join(child for child in node.children if isinstance(child, nodes.Text))
            if found := unplaced.intersection(own + node.get("svg", "")):
                unplaced -= found
                places.append((found, node))
        for found, location in [*places, (unplaced, None)]:
            self._warnings.unprintable(found, location)
        return {ord(character): code_point(character) for character in missing}
