"""A company's own template."""

import io
import shutil
import zipfile

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.shared import Mm, Pt
from PIL import Image

from tests.support.printing import ITEMS
from tests.support.word import find, text_of, write_page

CONF = 'safety_docx = {"template": "house.dotx"}\nsafety_pdf = {"number": "TS<1>"}\n'
FAILS = "THIS SAFETY CASE FAILS ITS CHECKS"
WIDE = "\n.. csv-table::\n   :class: safety-wide\n\n   Turned, page\n"


def picture(colour):
    Image.new("RGB", (30, 10), colour).save(data := io.BytesIO(), "PNG")
    return data


def saved(document, *changes):
    """As a .dotx, with these replacements in its XML."""
    document.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(result := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name)
            for old, new in (("document.main", "template.main"), *changes):
                content = content.replace(old.encode(), new.encode())
            target.writestr(name, content)
    return result.getvalue()


def with_text(*paragraphs):
    document = docx.Document()
    for text in paragraphs:
        document.add_paragraph(text)
    return document


def use(folder, template, text=ITEMS, conf=CONF):
    (folder / "source").mkdir(exist_ok=True)
    (folder / "source/house.dotx").write_bytes(template)
    return write_page(folder, text, conf)


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    document = with_text("Sample text")
    document.add_comment(document.paragraphs[0].runs, "An internal remark")
    document.add_picture(picture("red"))
    section = document.sections[0]
    section.left_margin, section.different_first_page_header_footer = Mm(40), True
    document.settings.odd_and_even_pages_header_footer = True
    header = section.header.paragraphs[0]
    for part in ("Company A, {{num", "ber}", "} of {{ project }}"):
        header.add_run(part)
    header.add_run().add_picture(picture("blue"))
    heading = document.styles["Heading 1"]
    heading.font.size = Pt(23)
    heading.element.pPr.get_or_add_numPr().get_or_add_numId().val = 5
    document.styles.add_style("Item Title", WD_STYLE_TYPE.CHARACTER)
    template = saved(document, ('"Heading1"', '"berschrift1"'), ('"Normal"', '"Standard"'))
    text = ITEMS.replace("40 FIT", "40000 FIT") + "\n- A bullet\n" + WIDE
    done, case, report = use(tmp_path_factory.mktemp("house"), template, text)
    assert done.status == 1, done.warnings
    return case, report


def test_its_styles_win_under_their_own_ids_and_the_others_are_added(house):
    case, styles = house[0], house[0].part("styles")
    headings = case.find("w:p[w:pPr/w:pStyle/@w:val='berschrift1']")
    assert set(case.find("w:p[w:pPr/w:pStyle/@w:val='berschrift1']//w:numId/@w:val")) == {"0"}
    assert "Title" in map(text_of, headings)
    assert find(styles, "w:style[w:name/@w:val='heading 1']/w:rPr/w:sz/@w:val") == ["46"]
    assert find(styles, "w:style[w:name/@w:val='Item Title (2)']/w:basedOn/@w:val") == ["Standard"]
    bullet = case.paragraph("A bullet")
    assert (case.style(bullet), find(bullet, ".//w:numPr")) == ("List Bullet", [])


def test_its_margins_win_and_the_tables_fit_them(house):
    case = house[0]
    assert set(case.find(".//w:pgMar/@w:left")) == {"2268"}
    widths = set(map(int, case.find("w:tbl/w:tblPr/w:tblW/@w:w")))
    assert all(
        min(abs(width - page + 2268 + 1800) for page in (12240, 15840)) < 5 for width in widths
    )


def test_its_header_names_each_document(house):
    for file, number in zip(house, ("TS<1>", "TS<1>-TSR"), strict=True):
        assert any(f"Company A, {number} of Train stop" in text_of(h) for h in file.parts("header"))


def test_nothing_of_its_text_travels_on(house):
    case = house[0]
    contents = [case.archive.read(name) for name in case.archive.namelist()]
    for gone in (
        b"Sample text",
        b"An internal remark",
        picture("red").getvalue(),
        b"template.main",
    ):
        assert not any(gone in content for content in contents)
    assert picture("blue").getvalue() in contents


def test_first_even_and_turned_pages_are_all_marked_and_numbered(house):
    pdf = house[0].printed()
    every = list(range(len(pdf.pages)))
    assert any(map(pdf.is_landscape, every))
    assert pdf.pages_with(FAILS) == pdf.pages_with(f"of {len(every)}") == every
    assert 2 in pdf.pages_with("Company A")


def test_a_cover_of_its_own_stands_before_the_content(tmp_path):
    document = with_text("House cover of {{title}}: {{verdict}}")
    document.add_picture(picture("red"))
    document.sections[0].footer.paragraphs[0].text = "House footer"
    document.add_section().left_margin = Mm(40)
    for text in ("{{content}}", "Closing words"):
        document.add_paragraph(text)
    _, case, report = use(tmp_path, saved(document), ITEMS + WIDE)
    lines = [line for line in case.text.split("\n") if line]
    assert lines[:2] == ["House cover of Safety Case: Passed", "Document control"]
    assert lines[-1] == "Closing words"
    assert "House cover of Technical Safety Report" in report
    assert case.find(".//w:pgMar/@w:left") == ["1800", "2268", "2268", "2268"]
    assert list(map(text_of, case.parts("footer"))) == ["House footer"]
    assert all("DRAFT" in text_of(header) for header in case.parts("header"))


def test_a_built_file_serves_as_a_template(tmp_path):
    text = "A note [#]_ and a list:\n\n#. One\n\n.. [#] Its text.\n" + WIDE
    _, first, _ = write_page(tmp_path, text)
    done, second, _ = use(tmp_path, first.data, text)
    assert done.status == 0
    assert second.text.count("Its text.") == 1
    assert all(text_of(header).count("DRAFT") == 1 for header in second.parts("header"))


def narrow():
    document = docx.Document()
    document.sections[0].left_margin = Mm(170)
    return saved(document)


@pytest.mark.parametrize(
    ("template", "conf", "message"),
    [
        (lambda: b"text", CONF, "is damaged, or is not a Word file"),
        (lambda: saved(with_text(), ("</w:styles>", "")), CONF, "is damaged"),
        (lambda: b"\xd0\xcf\x11\xe0", CONF, "has a password"),
        (lambda: saved(with_text(), ("template.main", "macroEnabled.main")), CONF, "macros"),
        (lambda: saved(with_text("{{numbr}}", "{{content}}")), CONF, "Did you mean 'number'?"),
        (lambda: saved(with_text("See {{content}}")), CONF, "in a paragraph of its own"),
        (narrow, CONF, "smaller margins"),
        (bytes, CONF.replace("house", "other"), "safety_docx['template'] names no file"),
        (bytes, CONF.replace("template", "templte"), "Did you mean 'template'?"),
    ],
)
def test_a_bad_one_leaves_no_file_and_no_traceback(tmp_path, house, template, conf, message):
    (tmp_path / "out").mkdir()
    shutil.copy(house[0].path, tmp_path / "out")
    done, *files = use(tmp_path, template(), "Text", conf)
    assert (done.status, files, "Traceback" in done.warnings) == (2, [], False)
    assert message in done.warnings
