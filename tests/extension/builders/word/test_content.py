"""Ordinary content as Word's own headings, fields, lists, tables, footnotes and pictures."""

import io
import re

import pytest
from PIL import Image

from tests.support.environment import ROOT
from tests.support.word import find, text_of, write, write_page


@pytest.fixture(scope="module")
def ordinary(tmp_path_factory):
    source = ROOT / "tests/extension/builders/pdf/ordinary"
    done, case, _ = write(source, tmp_path_factory.mktemp("ordinary"))
    assert (done.status, "safety.pdf" in done.warnings) == (0, False), done.warnings
    return case


def codes(element):
    return [code.strip() for code in find(element, ".//w:instrText/text()")]


def test_the_contents_are_a_field_that_leads_to_each_heading(ordinary):
    entries = ordinary.find("w:p[starts-with(w:pPr/w:pStyle/@w:val, 'Toc')]")
    headings = ordinary.find("w:p[starts-with(w:pPr/w:pStyle/@w:val, 'Heading')]")
    assert codes(entries[0]) == ['TOC \\o "1-3" \\h \\z']
    assert [ordinary.at(*find(entry, "w:hyperlink/@w:anchor")) for entry in entries] == headings
    assert "1.2\u2002Boxes and code" in map(text_of, entries)
    assert ordinary.style(ordinary.paragraph("1.2 Boxes and code")) == "heading 2"
    assert find(ordinary.part("settings"), "w:updateFields/@w:val") == ["true"]


def test_a_cited_number_is_a_field_that_leads_to_the_field_of_its_caption(ordinary):
    cited = next(
        c.split() for c in codes(ordinary.paragraph("and the first again")) if c.startswith("REF")
    )
    caption = ordinary.at(cited[1])
    assert (ordinary.style(caption), text_of(caption)) == (
        "caption",
        "Fig. 1.1:\u2002A signal at danger",
    )
    assert codes(caption) == ["SEQ Figure \\* ARABIC \\r 1"]


def test_links_lead_to_their_targets(ordinary):
    links = {text_of(link): link for link in ordinary.find(".//w:hyperlink")}
    for text, target in [
        ("wrong-side failure", "wrong-side failure"),
        ("[Source2015]", "A cited work"),
        ("Mathematics", "Mathematics"),
        ("R_BRAKE_TIME", "The brake applies"),
    ]:
        assert target in text_of(ordinary.at(*find(links[text], "@w:anchor")))
    assert b'"https://example.org/page"' in ordinary.archive.read("word/_rels/document.xml.rels")


def test_lists_are_numbered_by_word(ordinary):
    def level(text):
        depth, number = find(ordinary.paragraph(text), "w:pPr/w:numPr/*/@w:val")
        path = f"w:abstractNum[@w:abstractNumId={number}]/w:lvl[@w:ilvl={depth}]/*/@w:val"
        return [depth, *find(ordinary.part("numbering"), path)[:3]]

    assert level("Nested bullet") == ["1", "1", "bullet", "–"]
    assert level("Fourth letter") == ["0", "3", "lowerLetter", "%1)"]


def test_tables_join_cells_and_repeat_their_header(ordinary):
    (table,) = find(ordinary.paragraph("Upper left"), "ancestor::w:tbl")
    assert list(map(text_of, find(table, "w:tr[w:trPr/w:tblHeader]"))) == [
        "Heading AHeading B and C"
    ]
    assert find(table, ".//w:vMerge/@w:val | .//w:gridSpan/@w:val") == ["2", "restart", "continue"]


def test_pictures_have_an_alternative_text_and_buttons_are_left_out(ordinary):
    assert ordinary.find(".//wp:docPr/@descr") == ["A signal", "Graphviz"]


def test_libreoffice_shows_all_of_it(ordinary):
    pdf = ordinary.printed(updated=True)
    every = list(range(len(pdf.pages)))
    assert pdf.pages_with("DRAFT") == every
    assert all(n in pdf.pages_with(f"Page {n + 1} of {len(every)}") for n in every)
    assert list(filter(pdf.is_landscape, every)) == pdf.pages_with("Derailment")
    assert pdf.pages_with("The text of the first footnote.") == pdf.pages_with("the first again 1")
    for text in (
        "Fig. 1.1, Mathematics",
        "d) Fourth letter",
        "second_long_contribution",
        "<label>",
    ):
        assert text in pdf
    page = pdf.pages_with("Cells that span")[0] + 1
    assert re.search(rf"2Tables\.+{page}", pdf.pages[pdf.pages_with("Contents")[0]])
    assert "¿" not in pdf  # Its sign for an equation that it cannot read.


AWKWARD = """
Text <w:br/> & "marks" \x07 stays [#a]_, with `a link <https://example.org/a b?x=1&y=2#part>`_.

.. [#a] With a picture |dot|, `a link <https://example.org/note>`_ and a further note [#b]_.
.. [#b] The inner note, which cites the outer [#a]_.
.. [#c] Nothing cites this.

.. |dot| image:: dot.png

.. image:: photo.jpg
   :target: https://example.org/photo
   :width: 50%

.. image:: huge.svg

#. - A list at the start of a list
#. .. list-table::

      * - .. list-table::

             * - A table in a table
#.

.. note::

   .. list-table::

      * - A table that ends a box

.. raw:: html

   <p>For the web</p>

.. only:: docx

   Only in Word.

.. only:: pdf

   Only in the PDF.
"""


def test_awkward_content_gives_a_sound_file(tmp_path):
    (tmp_path / "source").mkdir()
    Image.new("RGB", (8, 8)).save(tmp_path / "source/dot.png")
    Image.new("CMYK", (40, 20)).save(tmp_path / "source/photo.jpg")
    huge = '<svg xmlns="http://www.w3.org/2000/svg" width="9000" height="90000"><circle r="900"/></svg>'
    done, case, _ = write_page(tmp_path, AWKWARD, files={"huge.svg": huge})
    assert done.status == 0, done.warnings
    for text in (
        *("Text <w:br/> & “marks” [U+0007] stays", "The inner note", "Nothing cites this."),
        *("A list at the start", "A table in a table", "A table that ends a box", "Only in Word."),
    ):
        assert text in case
    assert "Only in the PDF." not in case
    photo, drawing = ([int(n) / 12700 for n in e.values()] for e in case.find(".//wp:extent"))
    assert photo == pytest.approx([235.6, 117.8], abs=0.1)
    assert drawing[1] == pytest.approx(10 * drawing[0], rel=0.01)
    assert drawing[1] < 700
    media = [name for name in case.archive.namelist() if "media" in name]
    sizes = [Image.open(io.BytesIO(case.archive.read(name))).size for name in media]
    assert sorted(sizes) == [(8, 8), (40, 20), (300, 3000)]


DIAGRAMS = """
.. req:: A need
   :id: R_ONE

.. needflow::

.. needpie::

   1
   2
"""


def test_every_format_and_diagram_becomes_a_picture_that_word_can_show(tmp_path):
    suffixes = ("pdf", "gif", "webp", "bmp", "tiff")
    (tmp_path / "source").mkdir()
    for suffix in suffixes:
        Image.new("RGB", (40, 20), "red").save(tmp_path / f"source/red.{suffix}")
    text = "".join(f".. image:: red.{suffix}\n\n" for suffix in suffixes) + DIAGRAMS
    done, case, _ = write_page(tmp_path, text)
    assert "not included" not in case, done.warnings
    names = [f"word/media/{key[4:]}.png" for key in case.find(".//a:blip/@r:embed")]
    pictures = [Image.open(io.BytesIO(case.archive.read(name))).convert("RGB") for name in names]
    middles = [picture.getpixel((20, 10)) for picture in pictures[:5]]
    assert middles == [pytest.approx((255, 0, 0), abs=5)] * 5
    assert [len(picture.getcolors(10**6)) > 20 for picture in pictures[5:]] == [True, True]


FOREIGN = """
from docutils import nodes
from docutils.parsers.rst import Directive
class video(nodes.General, nodes.Element): pass
class aside(nodes.General, nodes.Element): pass
class Foreign(Directive):
    def run(self): return [video(), aside("", nodes.paragraph("", "Words of an aside"))]
def setup(app): app.add_directive("foreign", Foreign)
"""


def test_nothing_is_left_out_in_silence(tmp_path):
    conf = 'import sys, pathlib\nsys.path.insert(0, str(pathlib.Path(__file__).parent))\nextensions += ["foreign_to_word"]'
    text = ".. foreign::\n\n.. image:: broken.png\n\n.. math:: \\nosuch{x}"
    files = {"foreign_to_word.py": FOREIGN, "broken.png": "no picture"}
    done, case, _ = write_page(tmp_path, text, conf, files)
    for said in ("leaves out the node", "holds only its text", "image broken.png", "as its source"):
        assert said in done.warnings
    for shown in (
        *("Content not included: video", "Words of an aside", "Image not included: broken.png"),
        *("\\nosuch{x}", "Left out of this document"),
    ):
        assert shown in case
