"""Pictures of every kind are on the page, as Poppler draws it, and a missing one is reported."""

import base64
import gzip
import io
import json
import re
import subprocess

import numpy as np
import pytest
import typst
from matplotlib.figure import Figure
from PIL import Image, ImageCms
from scipy.ndimage import binary_opening

from sphinx_safety.extension.builders.paper.pictures.rasters import MAX_SIDE, printable
from sphinx_safety.extension.builders.paper.pictures.store import Pictures
from sphinx_safety.extension.builders.paper.typst.engine import PdfError, open_engine
from tests.support.environment import program
from tests.support.printing import build, write_project

SVG = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
#: Far from each other, and from every colour of the page.
COLOURS = [(r, g, b) for r in (0, 85, 170, 255) for g in (0, 170, 255) for b in (0, 85, 170, 255)]
COLOURS = [colour for colour in COLOURS if max(colour) - min(colour) > 85]


def saved(image, kind, **options):
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    return stream.getvalue()


def flat(kind, mode="RGB", size=(40, 40), **options):
    return lambda colour: saved(Image.new("RGB", size, colour).convert(mode), kind, **options)


def palette(colour):
    image = Image.new("P", (40, 40))
    image.putpalette([*colour, 0, 0, 0])
    return saved(image, "PNG", transparency=1)


def uri(colour, kind="PNG"):
    return f"data:image/{kind.lower()};base64,{base64.b64encode(flat(kind)(colour)).decode()}"


def svg(content):
    return f'<svg {SVG} width="40" height="40">{content}</svg>'


def square(colour):
    return svg(f'<rect width="40" height="40" fill="rgb{colour}"/>')


def holding(address):
    return svg(f'<image width="40" height="40" xlink:href="{address}"/>')


def plotted(colour):
    stream = io.BytesIO()
    Figure((0.5, 0.5), facecolor=np.array(colour) / 255).savefig(stream, format="pdf")
    return stream.getvalue()


PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
FILES = {
    "palette.png": palette,
    "alpha.png": flat("PNG", "RGBA"),
    "progressive.jpg": flat("JPEG", progressive=True, icc_profile=PROFILE),
    "cmyk.jpg": flat("JPEG", "CMYK"),
    "a.gif": flat("GIF"),
    "a.webp": flat("WEBP", lossless=True),
    "a.bmp": flat("BMP"),
    "a.tif": flat("TIFF", compression="tiff_lzw"),
    "really-jpeg.png": flat("JPEG"),
    "UPPER.PNG": flat("PNG"),
    "Übersicht Gleis 1.png": flat("PNG"),
    "huge.png": flat("PNG", size=(6000, 1500)),
    "tall.png": flat("PNG", size=(300, 5000)),
    "figure.pdf": plotted,
    "packed.svgz": lambda colour: gzip.compress(square(colour).encode()),
    "wide-characters.svg": lambda colour: square(colour).encode("utf-16"),
    "embedded.svg": lambda colour: holding(uri(colour, "BMP")).encode(),
    "accents.svg": lambda colour: svg(
        f'<rect width="40" height="40" fill="rgb{colour}"/><text y="9" font-size="6">λ\u0302 ⚠\ufe0f</text>'
    ).encode(),
    "two-themes.svg": lambda colour: svg(
        f'<rect width="40" height="40" style="fill: light-dark(rgb{colour}, var(--dark, #111))"/>'
    ).encode(),
}
#: Each shows the PNG file of its name.
PLACES = {
    "wildcard": ".. image:: wildcard.*",
    "captioned": ".. figure:: captioned.png\n   :target: https://example.org\n\n   The caption",
    "cell": ".. list-table::\n   :header-rows: 1\n\n   * - .. image:: cell.png\n   * - Below",
    "inline": "A |sign| here.\n\n.. |sign| image:: inline.png",
    "item": ".. hazard:: H\n   :id: HAZ_A\n   :severity: marginal\n\n   .. image:: item.png",
    "need": ".. req:: R\n   :id: REQ_A\n\n   .. image:: need.png",
    "side": ".. req:: R\n   :id: REQ_B\n   :layout: clean_l\n   :image: side.png",
    "linked file": ".. image:: drawings/links.svg",
    "raw": '.. raw:: html\n\n   <p>For the web <img src="raw.png"></p>',
    "assets/static": '.. raw:: html\n\n   <object data="_static/static.png"></object>',
    "my markdown": "",
    "tag": "",
    "logo": "",
}
NAMES = [*FILES, *PLACES, "data"]
COLOUR_OF = dict(zip(NAMES, COLOURS, strict=False))
LABEL = """<switch><foreignObject width="100%" height="100%"
 requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility">
<div xmlns="http://www.w3.org/1999/xhtml" style="display: flex; align-items: unsafe center;
 justify-content: unsafe center; width: 118px; height: 1px; padding-top: 45px; margin-left: 1px;">
<div style="font-size: 0; text-align: center;"><div style="font-size: 12px; white-space: normal;">
Axle counter of the northern approach<br/><b>Channel A</b>
<ol><li><p>Count</p></li><li>Reset</li></ol></div></div></div></foreignObject>
<text x="60" y="44">Axle count...</text></switch>
<switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/>
<a><text y="70">Text is not SVG - cannot display</text></a></switch>"""


def write_bytes(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


@pytest.fixture(scope="module")
def gallery(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gallery")
    images = [f".. image:: {name.replace(' ', chr(92) + ' ')}" for name in [*FILES, "labels.svg"]]
    parts = [*images, *PLACES.values(), f".. image:: {uri(COLOUR_OF['data'])}"]
    pages = {
        "index.rst": "Title\n=====\n\n.. toctree::\n\n   notes/page\n\n" + "\n\n".join(parts),
        "notes/page.md": '# Notes\n\n![Plan](../my%20markdown.png)\n\n<img src="../tag.png">\n',
        "drawings/links.svg": holding("../linked%20file.png"),
        "labels.svg": f'<svg {SVG} width="120" height="110">{LABEL}</svg>',
    }
    conf = 'extensions += ["myst_parser"]\nneeds_fields = {"image": {"nullable": True}}\nhtml_static_path = ["assets"]\nsafety_pdf = {"logo": r".\\logo.png"}'
    source = write_project(folder / "source", pages, conf)
    write_bytes(source, {name: make(COLOUR_OF[name]) for name, make in FILES.items()})
    write_bytes(source, {f"{name}.png": flat("PNG")(COLOUR_OF[name]) for name in PLACES})
    write_bytes(source, {"side.png": flat("PNG", size=(900, 900))(COLOUR_OF["side"])})
    return build(source, folder / "out")


@pytest.fixture(scope="module")
def pixels(gallery):
    command = [program("pdftoppm"), "-r", "36", gallery.out / "safety-case.pdf", gallery.out / "p"]
    subprocess.run(command, check=True)
    return np.array(
        [Image.open(path) for path in sorted(gallery.out.glob("p-*.ppm"))], dtype=np.int16
    )


def test_sound_pictures_give_no_warning(gallery):
    assert "[safety.pdf]" not in gallery.warnings
    assert "[picture-missing]" not in gallery.warnings
    assert "not included" not in gallery.case
    assert "Left out" not in gallery.case


@pytest.mark.parametrize("name", NAMES)
def test_the_picture_is_on_one_page_and_within_its_margins(pixels, name):
    matches = (abs(pixels - COLOUR_OF[name]) < 6).all(axis=3)
    # Without the odd pixel at the edge of a letter or of another picture.
    pages, down, across = np.nonzero(binary_opening(matches, np.ones((1, 3, 3))))
    assert len(pages) > 150
    assert len(set(pages)) == 1
    # In half as many pixels as points.
    assert 82 / 2 - 1 <= down.min() <= down.max() <= (842 - 68) / 2
    assert 62 / 2 - 1 <= across.min() <= across.max() <= (595 - 62) / 2 + 1


def test_a_picture_at_the_side_of_a_need_stays_small(pixels):
    area = (abs(pixels - COLOUR_OF["side"]) < 6).all(axis=3).sum()
    assert area == pytest.approx((110 / 2) ** 2, rel=0.1)


def test_a_label_of_draw_io_is_printed_whole(gallery):
    assert "Axle counter of the northern approach Channel A 1. Count 2. Reset" in gallery.case
    assert "..." not in gallery.case
    assert "cannot display" not in gallery.case


def test_the_text_of_raw_html_stays_on_the_web(gallery):
    assert "For the web" not in gallery.case


def test_an_accent_in_a_figure_of_ours_does_not_stop_typst():
    with open_engine() as engine:
        pictures = Pictures(engine)
        path = pictures.add_drawing(svg('<text y="20">λ\u0302</text>')).path
        assert engine.picture(pictures.files[path]).startswith(b"%PDF")


def decoded(data):
    address, size = printable(data)
    return Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))), size


def test_a_photograph_is_turned_as_its_camera_says():
    image = Image.new("RGB", (64, 32), "white")
    image.paste("black", (0, 0, 32, 32))
    exif = Image.Exif()
    exif[274] = 6  # A quarter turn clockwise, which brings the left half to the top.
    turned, size = decoded(saved(image, "JPEG", exif=exif))
    assert size == turned.size == (32, 64)
    assert turned.convert("L").getpixel((16, 8)) < 10 < 245 < turned.convert("L").getpixel((16, 56))
    assert 274 not in turned.getexif()


def test_sixteen_bits_keep_their_greys():
    greys = Image.fromarray(np.array([[0, 257 * 64, 257 * 128, 65535]], dtype=np.uint16))
    assert np.array(decoded(saved(greys, "PNG"))[0]).tolist() == [[0, 64, 128, 255]]


def test_a_huge_picture_has_fewer_pixels_and_the_same_size():
    image, size = decoded(flat("PNG", size=(2 * MAX_SIDE, 100))((0, 0, 0)))
    assert (image.size, size) == ((MAX_SIDE, 50), (2 * MAX_SIDE, 100))


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF"])
def test_half_a_file_is_refused(kind):
    noise = np.random.default_rng(1).integers(0, 255, (64, 64, 3), dtype=np.uint8)
    data = saved(Image.fromarray(noise), kind)
    with pytest.raises(PdfError):
        printable(data[: len(data) // 2])


FAULTS = [
    (".. image:: absent.png", "the image absent.png"),
    (".. image:: absent.png", "the image absent.png"),
    (".. figure:: none.*", r"the image none\.\*"),
    (".. image:: pointer.png", "git lfs pull"),
    (".. image:: empty.png", "the file is empty"),
    (".. image:: cut.svg", "not well-formed"),
    (".. image:: cut.pdf", "the image cut.pdf"),
    (".. image:: https://example.invalid/a.png", "a build downloads nothing"),
    (".. image:: data:image/png;base64,AAA", "the image data:image/png"),
    (".. image:: two.pdf", "part of the picture two.pdf: its pages after the first"),
    (".. image:: two.tif", "part of the picture two.tif: its pages after the first"),
    (".. image:: dangling.svg", "part of the picture dangling.svg: gone.png"),
    (".. image:: remote.svg", "part of the picture remote.svg: .* downloads nothing"),
    (".. image:: circle.svg", "part of the picture circle.svg: .* too deep"),
    (".. image:: a.png\n   :widht: 3", "unknown option"),
    (".. uml:: door.puml", "Unknown directive type"),
    ('.. raw:: html\n\n   <video src="run.mp4"></video>', "run.mp4: only a browser"),
]


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faulty")
    # Ten lines each, so that the nth stands on line 10 n + 4.
    text = "".join(source + "\n" * (10 - source.count("\n")) for source, _ in FAULTS)
    files = {
        "index.rst": f"Title\n=====\n\n{text}.. image:: chinese.svg\n",
        "pointer.png": "version https://git-lfs.github.com/spec/v1\n",
        "empty.png": "",
        "cut.svg": square((0, 0, 0))[:-9],
        "cut.pdf": "%PDF-1.7\n",
        "dangling.svg": holding("gone.png"),
        "remote.svg": holding("https://example.invalid/a.png"),
        "circle.svg": holding("circle.svg"),
        "chinese.svg": f'<svg {SVG} width="200" height="30"><text y="20">Sign 中</text></svg>',
    }
    source = write_project(folder / "source", files)
    scan = flat("TIFF", save_all=True, append_images=[Image.new("RGB", (9, 9))])((0, 0, 0))
    write_bytes(source, {"two.tif": scan})
    write_bytes(source, {"two.pdf": typst.compile(b"#pagebreak()", ignore_system_fonts=True)})
    return build(source, folder / "out")


@pytest.mark.parametrize("index", range(len(FAULTS)))
def test_each_missing_picture_is_reported_at_its_line_and_on_record(faulty, index):
    place = f"index.rst:{10 * index + 4}"
    pattern = rf"{place}: warning: The PDF leaves out .*{FAULTS[index][1]}.* \[picture-missing\]"
    assert len(re.findall(pattern, faulty.warnings)) == 1, faulty.warnings
    assert faulty.case.pages_with(place)[1:] == faulty.case.pages_with("Left out of this document")


def test_each_missing_picture_is_marked_and_none_stops_the_pdf(faulty):
    assert faulty.status == 0
    for pdf in (faulty.case, faulty.report):
        assert "".join(pdf.pages).count("notincluded:") == len(FAULTS)


def test_the_builder_records_each_missing_picture_as_a_finding(faulty):
    findings = json.loads((faulty.out / "safety.json").read_bytes())["findings"]
    messages = [each["message"] for each in findings if each["rule"] == "picture-missing"]
    assert len(messages) == len(FAULTS)
    assert str(faulty.out.parent) not in "".join(messages)


def test_a_character_without_a_glyph_does_not_cost_the_picture(faulty):
    assert "Sign [U+4E2D]" in faulty.case
    assert f"index.rst:{10 * len(FAULTS) + 4}: WARNING: No font" in faulty.warnings
