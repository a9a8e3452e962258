"""Whatever users write in a title, an option, a comment or a cell is shown, and never run."""

import csv
import io

import openpyxl

from tests.support.printing import Pdf
from tests.support.projects import MODULES, Project, cli

TEXTS = [
    "<script>a()</script>",
    '#import "x": *',
    '=HYPERLINK("x")',
    "{{ 7*7 }}",
    "[[copy('id')]]",
    "\\N $b$ &amp; \"'",
    "<r><t>c</t></r>",
]
ITEMS = """
.. hazard:: {text}
   :id: H{n}
   :status: cancelled
   :cause: {text}

.. claim:: {text}
   :id: G{n}

.. vv-role:: R
   :id: P{n}
   :role: other
   :person: {text} {n}

.. calculation:: {text}
   :id: C{n}
   :method: fault-tree

   top = a or b   # {text}
   a = fixed(0.1)   # {text}
   b = fixed(0.1)
"""


def test_in_every_output(tmp_path):
    project, rows = Project(tmp_path), io.StringIO()
    csv.writer(rows, lineterminator="\n").writerows([text, 1, 1, 1, 1] for text in TEXTS)
    project.write("modules.csv", MODULES + rows.getvalue())
    for n, text in enumerate(TEXTS):
        project.append("hazards.rst", ITEMS.format(n=n, text=text))
    project.append(
        "hazards.rst",
        ".. gsn-diagram::\n\n.. organisation-chart::\n\n.. hazard-log::\n\n.. needtable::\n   :style: table",
    )
    run = cli("build", tmp_path, "--format", "html,pdf,xlsx,reqif,open-psa")
    assert run.status == 0, run.err
    built = tmp_path / "_build"
    run.folder = built / "html"
    pdf, book = Pdf(built / "safety-case.pdf"), openpyxl.load_workbook(built / "safety-case.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, str)]
    page = run.page("hazards")
    drawn = (
        "".join(svg.get_text("") for svg in page.select("svg")).replace(" ", "").replace("\n", "")
    )
    for n, text in enumerate(TEXTS):
        assert run.data["items"][f"H{n}"]["title"] == text
        assert page.select_one(f"#H{n} .safety-title").get_text() == text
        assert text.replace(" ", "") in drawn
        assert text in run.text("calculations")
        assert text in pdf
        assert {cell.data_type for cell in cells if cell.value.strip() == text} == {"s"}
    for path in (built / "html").rglob("*.html"):
        assert "<script>a()" not in path.read_text(encoding="utf-8"), path
