"""The pictures of both PDFs."""

import hashlib
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from sphinx_safety.extension.builders.paper.pictures.vectors import Converter
from sphinx_safety.extension.builders.paper.typst.code import code_point
from sphinx_safety.extension.builders.paper.typst.engine import FOLDER, Engine, PdfError, reason


@dataclass(frozen=True)
class Picture:
    #: In Typst's view.
    path: str
    #: The parts that cannot be printed, each with its cause.
    gaps: tuple[str, ...] = ()
    #: The characters that no font has.
    unprintable: tuple[str, ...] = ()


class Pictures:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._known: dict[tuple[str, Path], Picture] = {}
        self.files: dict[str, bytes] = {}
        #: The SVG text of our own figures, which needs no conversion.
        self.drawings: dict[str, str] = {}

    def add_drawing(self, svg: str) -> Picture:
        if any(unicodedata.category(each) in ("Mn", "Mc", "Me", "Cf") for each in set(svg)):
            return self.add(svg.encode(), self._engine.scratch)
        path = _path(svg.encode())
        self.drawings[path] = svg
        return Picture(path)

    def add(self, data: bytes, folder: Path) -> Picture:
        """A picture in any format. Raises PdfError for one that would stop the whole PDF."""
        key = (_path(data), folder)
        if key not in self._known:
            self._known[key] = self._converted(data, folder)
        return self._known[key]

    def _converted(self, data: bytes, folder: Path) -> Picture:
        converter = Converter(self._engine)
        svg, is_raster = converter.any_svg(data, folder)
        missing: list[str] = []
        if not is_raster:
            if missing := self._engine.missing_glyphs(svg):
                svg = svg.translate({ord(each): code_point(each) for each in missing})
            try:
                svg = self._archivable(svg)
            except PdfError as error:
                raise PdfError(reason(error)) from error
        path = _path(encoded := svg.encode())
        self.files[path] = encoded
        return Picture(path, tuple(dict.fromkeys(converter.gaps)), tuple(missing))

    def _archivable(self, svg: str) -> str:
        """PDF/A refuses an SVG's text where two glyphs make one letter, as in λ̂, but not outlines."""
        try:
            self._engine.picture(svg.encode())
        except PdfError:
            return self._engine.first_page(self._engine.picture(svg.encode(), archival=False))[0]
        return svg


def _path(data: bytes) -> str:
    return f"{FOLDER}/{hashlib.sha256(data).hexdigest()}"
