"""The Typst compiler, with a fixed set of fonts so that a PDF is the same on every machine."""

from __future__ import annotations

import pickle
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sphinx_safety.extension.builders.paper.typst.code import string
from sphinx_safety.views.figures.drawing.fonts import font_folder

MAIN = "main.typ"
#: The folder of our own files in Typst's view. The rest is the folder of a project's template.
FOLDER = "/_sphinx_safety"
#: In the order of preference for an image written as ``name.*``.
IMAGE_TYPES = [
    *("image/svg+xml", "application/pdf", "image/png", "image/jpeg"),
    *("image/gif", "image/webp", "image/bmp", "image/tiff"),
]

#: Bytes of Typst source, which is about 75 pages of brief items.
LONG_SOURCE = 500_000
#: Among the fonts that matplotlib ships is one with a placeholder for every character, which
#: would hide a missing glyph. So these are copied out, and its folder is not used whole.
_SANS_FONTS = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSans-BoldOblique")


class PdfError(Exception):
    """A PDF cannot be made. The message says why, and what to do."""


def reason(error: Exception) -> str:
    """The first line of Typst's or the system's complaint."""
    if isinstance(error, OSError):
        return error.strerror or str(error)
    return str(error).partition("\n")[0].removeprefix("error: ")


class Engine:
    def __init__(self, scratch: Path, font_folders: Sequence[Path]) -> None:
        import typst

        #: A temporary folder, with the sans-serif fonts in it.
        self.scratch = scratch
        self._has_glyph: dict[str, bool] = {}
        self._folders = [str(scratch), *map(str, font_folders)]
        self._fonts = typst.Fonts(False, True, self._folders)

    def document(
        self, files: Mapping[str, bytes], places: str, *, root: Path | None, timestamp: int
    ) -> tuple[bytes, list[str]]:
        """PDF/A-2u and Typst's warnings. What is not in `files` is read from below `root`.

        A link to a label makes Typst lay every page out twice and keep both. So a long document is
        laid out once to find its anchors, which go into the file `places`, and then printed.
        """
        found, is_long = b"null", len(files[MAIN]) > LONG_SOURCE
        if is_long:
            survey = {**files, places: b"{}", MAIN: files[MAIN] + b"\n#survey"}
            found, _ = self._run(survey, root, selector="<places>", field="value", one=True)
        options = {"pdf_standards": "a-2u", "timestamp": timestamp, "pdf_tags": not is_long}
        return self._run({**files, places: found}, root, **options)

    def _run(
        self, files: dict[str, bytes], root: Path | None, **options: object
    ) -> tuple[bytes, list[str]]:
        job = pickle.dumps((files, self._folders, str(root or self.scratch), options))
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
        done = subprocess.run(command, input=job, capture_output=True, check=False)
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
            raise PdfError(f"Typst stopped ({''.join(said) or 'probably out of memory'}).")
        output, warnings, fault = pickle.loads(done.stdout)
        if fault:
            raise PdfError(fault)
        return output, warnings

    def compile(
        self, files: Mapping[str, bytes], *, archival: bool = True
    ) -> tuple[bytes, list[str]]:
        """Something small, in this process."""
        import typst

        sources: Any = dict(files)  # The wheel's type stubs lack this form of input.
        try:
            pdf, warnings = typst.compile_with_warnings(
                sources,
                root=str(self.scratch),
                font_paths=self._fonts,
                pdf_standards="a-2u" if archival else None,
                timestamp=0,
            )
        except typst.TypstError as error:
            raise PdfError(error.diagnostic.strip() or error.message) from error
        return pdf, [warning.message for warning in warnings]

    def missing_glyphs(self, characters: Iterable[str]) -> list[str]:
        """Those of the characters that no font has, or that PDF/A forbids."""
        doubtful = sorted(character for character in set(characters) if not character.isascii())
        untried = [character for character in doubtful if character not in self._has_glyph]
        refused = set(self._refused(untried))
        self._has_glyph.update((character, character not in refused) for character in untried)
        return [character for character in doubtful if not self._has_glyph[character]]

    def _refused(self, characters: list[str]) -> list[str]:
        if not characters:
            return []
        sample = " ".join(f"x{character}x" for character in characters)
        try:
            self.compile({MAIN: f"#{string(sample)}".encode()})
        except PdfError:
            half = len(characters) // 2
            if not half:
                return characters
            return self._refused(characters[:half]) + self._refused(characters[half:])
        return []

    def picture(self, data: bytes, *, archival: bool = True) -> bytes:
        """An SVG as a PDF of the same size."""
        page = b'#set page(width: auto, height: auto, margin: 1pt)\n#image("picture")'
        return self.compile({MAIN: page, "picture": data}, archival=archival)[0]

    def first_page(self, pdf: bytes) -> tuple[str, bool]:
        """A PDF as SVG, since PDF/A cannot hold another PDF; and whether it has more pages."""
        import typst

        def page(number: int) -> str:
            blank = "#set page(width: auto, height: auto, margin: 0pt, fill: none)"
            source: Any = f'{blank}\n#image("figure.pdf", page: {number})'.encode()
            svg = typst.compile(
                source, root=str(self.scratch), font_paths=self._fonts, format="svg"
            )
            return svg.decode()

        (self.scratch / "figure.pdf").write_bytes(pdf)
        pages: list[str] = []
        try:
            pages.append(page(1))
            pages.append(page(2))
        except typst.TypstError as error:
            if not pages:
                raise PdfError(error.message) from error
        return pages[0], len(pages) > 1


@contextmanager
def open_engine(font_folders: Sequence[Path] = ()) -> Iterator[Engine]:
    fonts = font_folder()
    with TemporaryDirectory(prefix="sphinx-safety-", ignore_cleanup_errors=True) as scratch:
        for name in _SANS_FONTS:
            if (font := fonts / f"{name}.ttf").is_file():
                shutil.copy(font, scratch)
        yield Engine(Path(scratch), font_folders)
