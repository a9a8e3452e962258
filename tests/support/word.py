"""Real builds of the Word files, and ways to read them back."""

import io
import posixpath
import subprocess
import zipfile
from functools import cached_property

from docx.oxml.ns import nsmap, qn
from lxml import etree

from tests.support.environment import program
from tests.support.printing import Pdf, build, squeezed, write_project

UPDATE = """<script:module xmlns:script="http://openoffice.org/2000/script"
 script:name="Module1" script:language="StarBasic">
Sub Main
  Dim options(0) As New com.sun.star.beans.PropertyValue
  text = StarDesktop.loadComponentFromURL("{source}", "_blank", 0, Array())
  helper = createUnoService("com.sun.star.frame.DispatchHelper")
  helper.executeDispatch(text.CurrentController.Frame, ".uno:UpdateAll", "", 0, Array())
  options(0).Name = "FilterName"
  options(0).Value = "writer_pdf_Export"
  text.storeToURL("{target}", options())
  text.close(True)
End Sub
</script:module>"""


def find(element, path):
    return element.xpath(path, namespaces=nsmap)


def text_of(element):
    return "".join(find(element, ".//w:t/text() | .//m:t/text()"))


class Docx:
    def __init__(self, path):
        self.path, self.data = path, path.read_bytes()
        self.archive = zipfile.ZipFile(io.BytesIO(self.data))
        self.body = self.part("document")[0]

    def part(self, name):
        return etree.fromstring(self.archive.read(f"word/{name}.xml"))

    def parts(self, prefix):
        names = (name for name in self.archive.namelist() if name.startswith(f"word/{prefix}"))
        return [etree.fromstring(self.archive.read(name)) for name in names]

    @cached_property
    def text(self):
        """Of the body and the footnotes, a paragraph a line."""
        roots = (self.body, self.part("footnotes"))
        return "\n".join(text_of(p) for root in roots for p in root.iter(qn("w:p")))

    def __contains__(self, text):
        return squeezed(text) in squeezed(self.text)

    def find(self, path):
        return find(self.body, path)

    def paragraph(self, text):
        """The last that holds the text, since the contents come first."""
        return [p for p in self.find(".//w:p") if squeezed(text) in squeezed(text_of(p))][-1]

    def style(self, paragraph):
        (identifier,) = find(paragraph, "w:pPr/w:pStyle/@w:val")
        return find(self.part("styles"), f"w:style[@w:styleId='{identifier}']/w:name/@w:val")[0]

    def at(self, bookmark):
        (paragraph,) = self.find(f".//w:p[.//w:bookmarkStart/@w:name='{bookmark}']")
        return paragraph

    def printed(self, *, updated=False):
        """As LibreOffice lays it out, perhaps after Tools > Update > Update All."""
        folder = self.path.parent / "printed"
        pdf = folder / f"{self.path.stem}.pdf"

        def office(*arguments):
            profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
            command = [program("soffice"), profile, "--headless", *arguments]
            subprocess.run(command, check=True, capture_output=True, timeout=300)

        office("--convert-to", "pdf", "--outdir", folder, self.path)
        if updated:
            macro = UPDATE.format(source=self.path.as_uri(), target=pdf.as_uri())
            (folder / "profile/user/basic/Standard/Module1.xba").write_text(macro, encoding="utf-8")
            office("macro:///Standard.Module1.Main")
        return Pdf(pdf)

    def assert_sound(self):
        """What LibreOffice forgives, and Word calls a damaged file or a broken reference."""
        roots = [self.body, *self.parts("footnotes"), *self.parts("header"), *self.parts("footer")]

        def every(path):
            return [found for root in roots for found in find(root, f".//{path}")]

        styles, numbering = self.part("styles"), self.part("numbering")
        bookmarks, style_ids = every("w:bookmarkStart/@w:name"), find(styles, "*/@w:styleId")
        lists, notes = find(numbering, "w:num/@w:numId"), every("w:footnote/@w:id")
        for names in (
            *(bookmarks, style_ids, lists, notes, self.archive.namelist()),
            *(every("w:bookmarkStart/@w:id"), every("wp:docPr/@id")),
            *(every("w:footnoteReference/@w:id"), find(numbering, "*/@w:abstractNumId")),
        ):
            assert len(set(names)) == len(names)
        assert sorted(every("w:bookmarkStart/@w:id")) == sorted(every("w:bookmarkEnd/@w:id"))
        fields = [code.split() for code in every("w:instrText/text()")]
        cited = [words[1] for words in fields if words[0].endswith("REF")]
        assert {*cited, *every("w:hyperlink[not(@r:id)]/@w:anchor")} <= set(bookmarks)
        assert len(every("w:fldChar")) == 3 * len(fields)
        used = [every(f"w:{kind}Style/@w:val") for kind in ("p", "r", "tbl")]
        assert set().union(*used) <= set(style_ids)
        assert set(every("w:numId/@w:val")) <= {"0", *lists}
        assert not find(numbering, "w:num/following-sibling::w:abstractNum")
        assert set(every("w:footnoteReference/@w:id")) == set(
            every("w:footnote[not(@w:type)]/@w:id")
        )
        assert not every("w:tc[not(*[last()]/self::w:p)]")
        assert not every("w:tbl/following-sibling::*[1]/self::w:tbl")
        assert not every("w:hyperlink//w:hyperlink") + every("w:footnote//w:footnoteReference")
        for row in every("w:tr"):
            spans = [
                int(*find(cell, "w:tcPr/w:gridSpan/@w:val") or [1]) for cell in find(row, "w:tc")
            ]
            assert sum(spans) == len(find(row, "../w:tblGrid/*"))
        for name in ("document", "footnotes"):
            if keys := find(self.part(name), "//@r:id | //@r:embed"):
                related = etree.fromstring(self.archive.read(f"word/_rels/{name}.xml.rels"))
                assert set(keys) <= {each.get("Id") for each in related}
                inner = (each.get("Target") for each in related if not each.get("TargetMode"))
                assert {posixpath.normpath(f"word/{t}") for t in inner} <= set(
                    self.archive.namelist()
                )


def write(source, out):
    """The outcome of a build, and its safety case and its report, which are checked."""
    done = build(source, out, builder="safety-docx")
    files = [Docx(path) for path in sorted(out.glob("*.docx"))]
    for file in files:
        file.assert_sound()
    return done, *files


def write_page(folder, text, conf="", files=None):
    pages = {"index.rst": f"Title\n=====\n\n{text}\n", **(files or {})}
    return write(write_project(folder / "source", pages, conf), folder / "out")
