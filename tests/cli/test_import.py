"""Hazard logs and requirements from spreadsheets, live and converted."""

import io
import subprocess
import sys

import openpyxl
import pytest

from tests.support.projects import CONF, Project, cli

LOG = """\
Hazard log, issue 3;;;;;;;
;;;;;;;
Hazard ID;Hazard;Causes;Severity;Initial frequency (1/h);THR (1/h);Status;Line section
H-1;Tür öffnet;Relay welds;Critical;1,5E-06;1E-07;Controlled;North
;;Wiring fault;;;;;
H-2;Fire;;Marginal;rare;;Cancelled;South
"""
MARKUP = [
    "<script>alert(1)</script> *a* `b` |c| d_ [e]_ [[copy('id')]] {{ f }} #import \\g $h$ &amp; ~~i~~ :safety:`X.y` {j}`k`",
    ".. note:: l", "- m", "1. n", "====", "# o", ":p: q", "``` r", "ends::", "% s", "(t)=", "> u", "http://example.invalid a@example.invalid",
]  # fmt: skip


def live(tmp_path, name, content, options=""):
    return Project(
        tmp_path / "live",
        {
            "conf.py": CONF,
            name: content,
            "index.rst": f"Log\n===\n\n.. safety-import:: {name}\n{options}",
        },
    )


def converted(tmp_path, source, suffix, *options):
    project = Project(
        tmp_path / f"converted{suffix}",
        {"conf.py": CONF.replace('"]', '", "myst_parser"]') + "smartquotes = False\n"},
    )
    run = cli("import", source, "-o", project.root / f"index{suffix}", *options)
    assert run.status == 0, run.err
    return project


def essence(run, parts=("type", "title", "options", "links", "values")):
    return {key: [item[part] for part in parts] for key, item in run.data["items"].items()}


def workbook(rows, merges=()):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell in (cell for row in book.active for cell in row if isinstance(cell.value, str)):
        cell.data_type = "s"
    for cells in merges:
        book.active.merge_cells(cells)
    book.save(buffer)
    return buffer.getvalue()


def test_a_hazard_log_as_people_keep_it(tmp_path):
    run = live(tmp_path, "log.csv", LOG).sphinx()
    first = run.data["items"]["H-1"]
    assert run.rules() == {"thr-not-demonstrated"}
    assert first["options"]["cause"] == "Relay welds; Wiring fault"
    assert (first["location"], first["extras"], first["values"]["initial_rate"]) == (
        "log.csv:4",
        {"Line section": "North"},
        1.5e-6,
    )
    assert run.values("THR_H-1")["thr"] == 1e-7
    assert "How log.csv was read" in run.text("index")


@pytest.mark.parametrize("suffix", [".rst", ".md"])
def test_converting_gives_the_same_items(tmp_path, suffix):
    source = live(tmp_path, "log.csv", LOG)
    run = converted(tmp_path, source.root / "log.csv", suffix).check()
    assert essence(run) == essence(source.check())
    assert "Line section: North" in run.data["items"]["H-1"]["content"]


def test_the_spreadsheet_stays_the_master(tmp_path):
    project = live(tmp_path, "log.csv", LOG)
    project.sphinx()
    assert "Smoke" in project.replace("Fire", "Smoke").sphinx().text("index")


@pytest.mark.parametrize("suffix", ["live", ".rst", ".md"])
def test_cell_text_never_becomes_markup(tmp_path, suffix):
    rows = [
        ["ID", "Title", "Description", "Severity", "Cause"],
        ["H1", MARKUP[0], "\n".join(MARKUP), "marginal", '"x": #y'],
    ]
    project = live(tmp_path, "log.xlsx", workbook(rows))
    run = (
        project if suffix == "live" else converted(tmp_path, project.root / "log.xlsx", suffix)
    ).sphinx("-W")
    card = run.page("index").select_one("#H1")
    assert run.status == 0
    assert [p.get_text() for p in card.find_all("p", class_=False)] == MARKUP
    assert card.select_one(".safety-title").get_text() == MARKUP[0]
    assert run.data["items"]["H1"]["options"]["cause"] == '"x": #y'


def test_merged_cells_continue_an_item(tmp_path):
    rows = [
        ["No", "Hazard", "Severity", "Cause"],
        [1, "Fire", "marginal", "Short"],
        [None, None, None, "Arson"],
    ]
    run = live(tmp_path, "log.xlsx", workbook(rows, ["A2:A3", "B2:B3", "C2:C3"])).check()
    assert run.data["items"]["1"]["options"]["cause"] == "Short; Arson"


def test_requirements_and_a_column_map(tmp_path):
    table = "Kennung\tRequirement\tHazard\tSIL\nR1\tThe door shall lock.\tH1, H2\tSIL 2\n"
    found = live(tmp_path, "r.tsv", table, "   :columns: id: Kennung\n").check().data["items"]["R1"]
    assert (found["type"], found["title"], found["links"]) == (
        "safety-requirement",
        "The door shall lock.",
        {"mitigates": ["H1", "H2"]},
    )


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("H-2;Fire", ";Fire", "log.csv:6"),
        ("H-2;", "H-1;", "stands at log.csv:4 too"),
        ("THR (1/h)", "THR", "unit"),
        ("1E-07", "tbd", "tbd"),
        ("1E-07", "#REF!", "log.csv:4"),
        ("Wiring fault;;", "Wiring fault;Catastrophic;", "Cell D5"),
        ("Line section", "Severity class", "could each be"),
        ("Critical", "Grave", "'Grave' is not known"),
    ],
)
def test_a_doubt_is_an_error_that_names_its_place(tmp_path, old, new, named):
    run = live(tmp_path, "log.csv", LOG.replace(old, new)).check()
    assert named in run.messages("lost-item") + run.messages("invalid-option")


def test_import_never_overwrites_unasked(tmp_path):
    root = live(tmp_path, "log.csv", LOG).write("log.rst", "Mine").root
    assert cli("import", root / "log.csv").status == 2
    assert cli("import", root / "log.csv", "-o", root / "log.csv", "--force").status == 2
    assert ((root / "log.rst").read_text("utf-8"), (root / "log.csv").read_text("utf-8")) == (
        "Mine",
        LOG,
    )
    assert cli("import", root / "log.csv", "--force").status == 0


@pytest.mark.parametrize("name", ["safety-case.xlsx", "safety-case.reqif"])
def test_our_own_exports_import_back_to_the_same_items(tmp_path, project, name):
    long = "".join(f"   value_{n} = {n}  # A comment that takes up room\n" for n in range(900))
    project.append(
        "calculations.rst", f".. calculation:: =Long & <odd>\n   :id: CALC_LONG\n\n{long}"
    )
    project.append(
        "hazards.rst",
        ".. vv-role:: V\n   :id: ROLE\n   :role: verifier\n   :person: Engineer C\n   :covers: SF_STOP, REQ_STOP",
    )
    assert cli("build", project.root, "--format", "xlsx,reqif").status == 0
    back = live(tmp_path, name, (project.root / "_build" / name).read_bytes()).write(
        "modules.csv", project.read("modules.csv")
    )
    parts = ("type", "title", "options", "links", "values", "content", "extras")
    assert essence(back.check(), parts) == essence(project.check(), parts)
    again = converted(tmp_path, back.root / name, ".rst").write(
        "modules.csv", project.read("modules.csv")
    )
    assert essence(again.check()) == essence(project.check())


def test_our_reqif_meets_the_schema(project):
    cli("build", project.root, "--format", "reqif")
    command = [
        *(sys.executable, "-c", "from reqif.cli.main import main; main()"),
        "validate",
        "--use-reqif-schema",
        project.root / "_build/safety-case.reqif",
    ]
    assert (
        "0 errors, 0 schema issues found, 0 semantic"
        in subprocess.run(command, capture_output=True, text=True, check=True).stdout
    )


FOREIGN = """<?xml version="1.0" encoding="ISO-8859-1"?>
<REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" xmlns:x="http://www.w3.org/1999/xhtml"><CORE-CONTENT><REQ-IF-CONTENT>
<DATATYPES><DATATYPE-DEFINITION-XHTML IDENTIFIER="x"/><DATATYPE-DEFINITION-ENUMERATION IDENTIFIER="e"><SPECIFIED-VALUES>
<ENUM-VALUE IDENTIFIER="e2" LONG-NAME="SIL 2"><PROPERTIES><EMBEDDED-VALUE KEY="0" OTHER-CONTENT=""/></PROPERTIES></ENUM-VALUE></SPECIFIED-VALUES></DATATYPE-DEFINITION-ENUMERATION></DATATYPES>
<SPEC-TYPES><SPEC-OBJECT-TYPE IDENTIFIER="t" LONG-NAME="Object"><SPEC-ATTRIBUTES>
<ATTRIBUTE-DEFINITION-XHTML IDENTIFIER="text" LONG-NAME="ReqIF.Text"><TYPE><DATATYPE-DEFINITION-XHTML-REF>x</DATATYPE-DEFINITION-XHTML-REF></TYPE></ATTRIBUTE-DEFINITION-XHTML>
<ATTRIBUTE-DEFINITION-ENUMERATION IDENTIFIER="sil" LONG-NAME="SIL" MULTI-VALUED="false"><TYPE><DATATYPE-DEFINITION-ENUMERATION-REF>e</DATATYPE-DEFINITION-ENUMERATION-REF></TYPE></ATTRIBUTE-DEFINITION-ENUMERATION>
</SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE></SPEC-TYPES>
<SPEC-OBJECTS><SPEC-OBJECT IDENTIFIER="R1"><TYPE><SPEC-OBJECT-TYPE-REF>t</SPEC-OBJECT-TYPE-REF></TYPE><VALUES>
<ATTRIBUTE-VALUE-XHTML><DEFINITION><ATTRIBUTE-DEFINITION-XHTML-REF>text</ATTRIBUTE-DEFINITION-XHTML-REF></DEFINITION><THE-VALUE><x:div><x:p>Tür <x:b>zu</x:b></x:p><x:p>&lt; 10<x:sup>-7</x:sup></x:p></x:div></THE-VALUE></ATTRIBUTE-VALUE-XHTML>
<ATTRIBUTE-VALUE-ENUMERATION><DEFINITION><ATTRIBUTE-DEFINITION-ENUMERATION-REF>sil</ATTRIBUTE-DEFINITION-ENUMERATION-REF></DEFINITION><VALUES><ENUM-VALUE-REF>e2</ENUM-VALUE-REF></VALUES></ATTRIBUTE-VALUE-ENUMERATION>
</VALUES></SPEC-OBJECT></SPEC-OBJECTS></REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>"""


def test_reqif_of_another_tool(tmp_path):
    found = (
        live(tmp_path, "r.reqif", FOREIGN.encode("latin-1"), "   :type: requirement\n")
        .check()
        .data["items"]["R1"]
    )
    assert (found["title"], found["content"], found["values"]["sil"]) == ("Tür zu", "< 10^-7", 2)
    for text, named in (
        (FOREIGN, "Give the type"),
        (FOREIGN[:-20], "well-formed"),
        ("<a/>", "not whole ReqIF"),
    ):
        assert named in live(tmp_path, "r.reqif", text.encode("latin-1")).check().messages()
