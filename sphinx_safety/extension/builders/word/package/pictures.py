"""Any picture as a PNG or a JPEG, which every release of Word shows alike."""

import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import typst
from PIL import Image

from sphinx_safety.extension.builders.paper.builder import Workshop
from sphinx_safety.extension.builders.paper.pictures.vectors import Converter, read
from sphinx_safety.extension.builders.paper.typst.code import code_point
from sphinx_safety.extension.builders.paper.typst.engine import MAIN, PdfError

#: Pixels for each point of a drawing, which is 216 dpi.
DENSITY = 3
#: In points. A larger drawing is drawn at this size, since no page shows it larger.
MAX_SIDE = 1000

#: The second page only tells how wide the drawing is at its own size.
_SOURCE = f"""#set page(width: auto, height: auto, margin: 0pt, fill: white)
#context {{
  let size = measure(image("picture"))
  let factor = calc.min(1, {MAX_SIDE}pt / calc.max(size.width, size.height))
  page(image("picture", width: size.width * factor))
  page(box(width: calc.min(size.width, 20000pt), height: 1pt))
}}""".encode()
_RASTER = re.compile(r'width="(\d+)" height="(\d+)".*? href="(data:([^;]+);[^"]*)"')


@dataclass(frozen=True)
class Picture:
    data: bytes
    media_type: str
    #: In points, as a browser shows it.
    width: float
    height: float
    #: The parts that cannot be shown, each with its cause.
    gaps: tuple[str, ...] = ()
    #: The characters that no font has.
    unprintable: tuple[str, ...] = ()


class Pictures:
    """Converts each picture once for both files."""

    def __init__(self, workshop: Workshop) -> None:
        self._engine = workshop.engine
        folders: Any = [str(folder) for folder in (self._engine.scratch, *workshop.settings.fonts)]
        self._fonts = typst.Fonts(False, True, folders)
        self._known: dict[tuple[bytes, Path], Picture] = {}

    def add(self, data: bytes, folder: Path) -> Picture:
        """Files that it links to are below `folder`. Raises PdfError for one that is unusable."""
        if (data, folder) not in self._known:
            self._known[data, folder] = self._converted(data, folder)
        return self._known[data, folder]

    def _converted(self, data: bytes, folder: Path) -> Picture:
        converter = Converter(self._engine)
        svg, is_raster = converter.any_svg(data, folder)
        gaps = tuple(dict.fromkeys(converter.gaps))
        if is_raster and (raster := _RASTER.search(svg)):
            width, height = (0.75 * int(raster[side]) for side in (1, 2))
            return Picture(read(raster[3], folder), raster[4], width, height, gaps)
        missing = self._engine.missing_glyphs(svg)
        svg = svg.translate({ord(each): code_point(each) for each in missing})
        files: Any = {MAIN: _SOURCE, "picture": svg.encode()}
        try:
            pages: Any = typst.compile(
                files,
                root=str(self._engine.scratch),
                font_paths=self._fonts,
                format="png",
                ppi=72 * DENSITY,
            )
        except typst.TypstError as error:
            raise PdfError(error.message) from error
        drawn, ruler = (Image.open(io.BytesIO(page)) for page in pages)
        natural = ruler.width / DENSITY
        size = (natural, natural * drawn.height / drawn.width)
        return Picture(pages[0], "image/png", *size, gaps, tuple(missing))
