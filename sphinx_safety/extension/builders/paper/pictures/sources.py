"""From a node to its pictures: an image's file, or what a program draws."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, Protocol, TypeVar

from docutils import nodes

from sphinx_safety.extension.builders.paper.notices import Warnings
from sphinx_safety.extension.builders.paper.pictures.programs import Drawing, Programs
from sphinx_safety.extension.builders.paper.pictures.vectors import locate, read, short
from sphinx_safety.extension.builders.paper.typst.engine import IMAGE_TYPES, PdfError, reason

FORMATS = "an SVG, PDF, PNG, JPEG, GIF, WebP, BMP or TIFF file"
#: The nodes that `pictures_of` takes.
NODES = ("image", "graphviz", "plantuml", "mermaid")

_POINTS = {"": 0.75, "px": 0.75, "pt": 1, "pc": 12, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72}
_LENGTH = re.compile(r"([0-9]*\.?[0-9]+)\s*([a-z%]*)")


class Converted(Protocol):
    """A picture that is ready for a document, with the parts and the characters that it lacks."""

    @property
    def gaps(self) -> Sequence[str]: ...

    @property
    def unprintable(self) -> Sequence[str]: ...


PictureT = TypeVar("PictureT", bound=Converted)


@dataclass(frozen=True)
class Found(Generic[PictureT]):
    """``kind`` is "Image" or "Diagram". With a ``fault`` there are no pictures."""

    kind: str
    name: str
    pictures: Sequence[PictureT] = ()
    zoom: float = 1
    gaps: Sequence[str] = ()
    fault: str | None = None


def pictures_of(
    node: nodes.Element, srcdir: Path, programs: Programs, add: Callable[[bytes, Path], PictureT]
) -> Found[PictureT]:
    """`add` converts a picture, given the folder that its links start from."""
    if isinstance(node, nodes.image):
        return _image(node, srcdir, add)
    name, draw = _diagram(node, programs)
    try:
        drawing = draw()
        pictures = [add(data, drawing.folder) for data in drawing.pictures]
    except PdfError as error:
        return Found("Diagram", name, fault=str(error))
    return Found("Diagram", name, pictures, drawing.zoom, drawing.gaps)


def _image(
    node: nodes.image, srcdir: Path, add: Callable[[bytes, Path], PictureT]
) -> Found[PictureT]:
    candidates: dict[str, str] = node.attributes.get("candidates", {})
    preferred = [candidates[kind] for kind in IMAGE_TYPES if kind in candidates]
    faults: list[Found[PictureT]] = []
    for address in dict.fromkeys([*preferred, *sorted(candidates.values())]) or [node["uri"]]:
        name = short(address)
        try:
            data = read(address, srcdir)
            folder = srcdir if address.startswith("data:") else locate(address, srcdir).parent
            return Found("Image", name, [add(data, folder)])
        except PdfError as error:
            faults.append(Found("Image", name, fault=f"{error}. Give {FORMATS} in the project"))
    return faults[0]


def _diagram(node: nodes.Element, programs: Programs) -> tuple[str, Callable[[], Drawing]]:
    kinds = {base.__name__ for base in type(node).__mro__}
    if "mermaid" in kinds:
        return "Mermaid", lambda: programs.mermaid(node["code"])
    if "plantuml" in kinds:
        file = Path(node.get("filename", ""))
        name = file.name if file.suffix not in ("", ".rst", ".md") else "PlantUML"
        return name, lambda: programs.plantuml(node)
    options = node.attributes.get("options", {})
    beside = node.get("filename") or options.get("docname", "")
    # An inheritance-diagram has a graph, and no code.
    code = node["code"] if "code" in node else str(node["graph"].generate_dot("classes"))
    name = node.get("name") or node.get("filename") or "Graphviz"
    return name, lambda: programs.graphviz(code, beside=beside, layout=options.get("graphviz_dot"))


def logo_of(logo: Path, add: Callable[[bytes, Path], PictureT], warnings: Warnings) -> PictureT:
    try:
        picture = add(logo.read_bytes(), logo.parent)
    except PdfError as error:
        fault = f"The logo {logo} cannot be used: {reason(error)}. Give {FORMATS}."
        raise PdfError(fault) from error
    warnings.unprintable(picture.unprintable, None)
    for gap in picture.gaps:
        message = f"The {warnings.noun} leaves out part of the logo {logo.name}: {gap}."
        warnings.left_out(f"Part of the logo: {logo.name}", message, None)
    return picture


def size_of(node: nodes.Element, room: float, em: float) -> tuple[float | None, float | None]:
    """The width and the height that the author asks for, in points."""

    def points(given: object) -> float | None:
        match = _LENGTH.fullmatch(str(given or "").strip())
        units = {**_POINTS, "%": room / 100, "em": em}
        length = float(match[1]) * units.get(match[2], em / 2) if match else 0
        return length if length >= 0.01 else None

    return points(node.get("width")), points(node.get("height"))


def is_inline(node: nodes.Element) -> bool:
    parent = node.parent.parent if isinstance(node.parent, nodes.reference) else node.parent
    return isinstance(parent, nodes.TextElement)
