"""Items from ReqIF, live and converted, and our own export read back."""

import re

import pytest

from sphinx_safety.case.importing import import_items
from sphinx_safety.diagnostics import InputError
from tests.support.projects import CONF, MODULES, Project, cli
from tests.support.reqif import Rich, Thing, archive, reqif, text

CHAPTER = "ReqIF.ChapterName"


@pytest.fixture
def take(tmp_path):
    def take(content, **options):
        (tmp_path / "in.reqif").write_text(content, encoding="utf-8")
        result = import_items(tmp_path / "in.reqif", "in.reqif", options)
        return {i.id: i for i in result.items}, " ".join(result.notes), "\n".join(result.warnings)

    return take


def project_of(tmp_path, content, way, **options):
    """``way`` is "live", or the suffix of the document that the file is converted to."""
    conf = CONF.replace('"]', '", "myst_parser"]') + "smartquotes = False\n"
    project = Project(
        tmp_path / "back", {"conf.py": conf, "in.reqifz": archive({"a.reqif": content})}
    )
    if way == "live":
        lines = "".join(f"   :{name}: {value}\n" for name, value in options.items())
        return project.write("index.rst", f"In\n==\n\n.. safety-import:: in.reqifz\n{lines}")
    flags = [f"--{name}={value}" for name, value in options.items()]
    run = cli("import", project.root / "in.reqifz", "-o", project.root / f"index{way}", *flags)
    assert run.status == 0, run.err
    return project


@pytest.mark.parametrize("way", ["live", ".rst", ".md"])
@pytest.mark.parametrize(
    "rows", [[["1", "20"], ["*a* ==", "- b|c"]], [["", "列车"], [".. x::", ""]]]
)
def test_formatted_text_reaches_the_page(tmp_path, way, rows):
    table = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    words = f"<p>Rate</p>Below 10<sup>-9</sup> <del>or so</del><table>{table}</table><ol><li>Go</li></ol>"
    content = reqif(text("SRS-3.1", words + '<object data="curve.png" type="image/png"/>'))
    run = project_of(tmp_path, content, way).sphinx()
    card = run.page("index").select_one("#SRS-3_1")
    assert run.status == 0
    assert [
        [c.get_text().strip() for c in r.select("td")] for r in card.select("table.docutils tr")
    ] == rows
    assert {"Below 10^-9", "1. Go", "[Picture left out: curve.png]"} <= {
        p.get_text() for p in card.select("p")
    }
    if way == "live":
        assert re.search("'or so' is dropped.*curve.png is left out", run.messages("table-caution"))


@pytest.mark.parametrize("way", ["live", ".rst"])
@pytest.mark.parametrize(
    ("budget", "status"), [("10<sup>-7</sup>", 0), ("10<sup><del>-7</del>-9</sup>", 1)]
)
def test_a_hazards_thr_is_judged(tmp_path, way, budget, status):
    values = {"Name": "Door opens", "Schwere": "3", "Frequency": "rare", "THR [1/h]": Rich(budget)}
    content = reqif(
        Thing("H1", values, "Hazard"),
        Thing("C1", {"Name": "Lock", "Text": "pfh = 20 FIT", "Demonstrates": "THR_H1"}, "Rechnung"),
    )
    options = {
        "columns": "severity: schwere",
        "values": "severity: 3 = marginal; type: Rechnung = calculation",
    }
    run = project_of(tmp_path, content, way, **options).check()
    assert (run.status, run.rules()) == (status, {"thr-unmet"} if status else set())
    assert run.values("THR_H1")["thr"] == (1e-9 if status else 1e-7)


def test_the_column_map_chooses_attributes_and_relations(take):
    content = reqif(
        text("A", "English", Nr="R.1", Deutsch="Tür zu", SIL="2"),
        text("B", "Parent", Nr="R.2"),
        relations=[("A", "Satisfies", "B")],
    )
    items, _, warnings = take(content)
    assert items["A"].extras["Satisfies"] == "B"
    assert "?: Satisfies" in warnings
    assert not take(content, ignore="Satisfies")[2]
    items, notes, warnings = take(
        content, columns="id: nr; description: Deutsch; refines: Satisfies; sil: none"
    )
    first = items["R_1"]
    assert (first.title, first.options, first.links) == ("Tür zu", {}, {"refines": ("R_2",)})
    assert (first.extras["ReqIF.Text"], first.extras["SIL"], warnings) == ("English", "2", "")
    assert "id from 'Nr'" in notes
    with pytest.raises(InputError, match=r"Did you mean 'Deutsch'.*Did you mean 'title'"):
        take(content, columns="description: Deutch; titel: Nr")


def test_rival_attributes_need_a_choice(take):
    content = reqif(text("A", "Stop", **{"SIL": "2", "Safety Integrity Level": "4"}))
    with pytest.raises(InputError, match="sil: SIL OR Safety Integrity Level"):
        take(content)
    assert take(content, columns="sil: Safety Integrity Level")[0]["A"].options == {"sil": "4"}
    items, _, warnings = take(
        reqif(text("A", "Fire", **{"Severity (residual)": "marginal"})).replace(
            '"Requirement"', '"Hazard"'
        )
    )
    assert not items["A"].options
    assert "'Severity (residual)' is only kept as text: A" in warnings


def hazard(key="H1", **values):
    return Thing(key, {"Title": "Door opens", **values}, "Hazard")


def test_one_error_names_all_rivals_of_what_a_number_rests_on(take):
    rivals = {"THR (revised)": "1e-9 /h", "Worst-case severity": "critical", "Max rate": "2 FIT"}
    content = reqif(hazard(THR="1e-7 /h", Severity="marginal", **rivals))
    with pytest.raises(InputError, match=r"thr: THR OR THR \(revised\) OR Max rate; severity: S"):
        take(content)
    items, _, warnings = take(content, columns="thr: THR (revised); severity: Worst-case severity")
    assert (items["THR_H1"].options["value"], warnings) == ("1e-9 /h", "")
    assert take(content, ignore="; ".join(rivals))[0]["H1"].options == {"severity": "marginal"}


@pytest.mark.parametrize(
    ("name", "value", "is_doubted"),
    [
        ("Residual severity", "insignificant", False),
        ("Severity rationale", "Slow", False),
        ("THR achieved", "1e-9 /h", False),
        ("THR (revised)", "100 FIT", False),
        ("Tolerable hazard rate [FIT]", "100", False),
        ("Max speed", "80", False),
        ("Severity rank", "2", True),
        ("Frequency (estimated)", "rare", True),
    ],
)
def test_what_is_no_rival(take, name, value, is_doubted):
    items, _, warnings = take(reqif(hazard(THR="1e-7 /h", Severity="marginal", **{name: value})))
    assert (items["H1"].extras[name], name in warnings) == (value, is_doubted)


def test_a_rival_level_is_a_warning_and_no_rate_is_no_thr(take):
    values = {"SIL": "2", "SIL (target)": "SIL 4", "Allocated SIL": "SIL 2"}
    items, _, warnings = take(reqif(text("A", "Stop", **values), hazard(THR="N/A")))
    assert (list(items), items["H1"].extras) == (["A", "H1"], {"THR": "N/A"})
    assert re.findall("their '(.*)' differs", warnings) == ["SIL (target)"]


@pytest.mark.parametrize(
    ("kind", "word", "is_kept"),
    [
        ("Hazard", "Section", True),
        ("System Requirement", "Document", True),
        ("Hazard", "Heading", False),
        ("Object", "Section", False),
        ("Document", "Manual", False),
    ],
)
def test_no_item_is_taken_for_a_heading_in_silence(take, kind, word, is_kept):
    content = reqif(Thing("X", {"Text": "Two trains meet", "Type": word}, kind), text("R", "Go"))
    items, _, warnings = take(content, type="hazard")
    assert ("X" in items, "left out: X." in warnings) == (is_kept, not is_kept)
    if not is_kept:
        assert "X" in take(content, values=re.search('--values "(.*)"', warnings)[1])[0]


@pytest.mark.parametrize("name", ["is mitigated by", "Measures"])
def test_a_relation_from_a_hazard_is_warned_of_and_can_be_named(take, name):
    content = reqif(hazard(), text("R", "Lock"), relations=[("H1", name, "R")])
    assert f"?: {name}" in take(content)[2]
    items, _, warnings = take(content, columns=f"mitigates: {name}")
    assert (items["R"].links, warnings) == ({"mitigates": ("H1",)}, "")


def test_a_named_relation_keeps_its_direction(take):
    content = reqif(text("A", "Stop"), text("B", "Brake"), relations=[("A", "is refined by", "B")])
    assert take(content, columns="refines: is refined by")[0]["B"].links == {"refines": ("A",)}
    assert "Confirm that" in take(reqif(hazard(), hazard("H2"), relations=[("H1", "to", "H2")]))[2]


def test_units_and_a_decimal_comma(take):
    content = reqif(Thing("T", {"Name": "T", "Value (1/year)": "1,5E-3"}, "THR"))
    assert take(content, decimal="comma")[0]["T"].options == {"value": "1.5E-3 1/year"}
    with pytest.raises(InputError, match="another unit"):
        take(content, units="value: /h")
    bare = content.replace(" (1/year)", "").replace(",", ".")
    assert take(bare, units="value: /h")[0]["T"].options == {"value": "1.5E-3 /h"}


def test_every_object_is_accounted_for(take):
    things = [
        Thing("Top", {CHAPTER: "Brakes"}, "Object"),
        Thing("Empty", {CHAPTER: "Horn"}, "Object"),
        Thing("Rated", {CHAPTER: "Lock", "SIL": "3"}, "Object"),
        Thing("Titled", {CHAPTER: "The doors stay locked"}),
        Thing("Both", {CHAPTER: "Horn", "Object Text": Rich("It sounds.")}),
        text("Struck", "<del>It beeps.</del>", Comment="Withdrawn"),
        text("Deleted", "It hums.", **{"ReqIF.ForeignDeleted": "true"}),
        text("Aside", "Note: see above."),
        text("Loose", "It stands nowhere."),
    ]
    outline = [("Top", ["Both", "Titled", "Rated"]), "Empty", "Struck", "Deleted", "Aside", "Gone"]
    content = reqif(*things, documents={"Module": outline})
    items, notes, warnings = take(content, type="requirement", skip="Note")
    assert list(items) == ["Both", "Titled", "Rated", "Loose"]
    assert (items["Both"].title, items["Both"].content) == ("Horn", "It sounds.")
    assert (
        "items: 4; headings: 2 (Top, Empty); deleted: 2 (Struck, Deleted); skipped: 1 (Aside)"
        in notes
    )
    for words in (
        "as headings: Empty.",
        "left out: Struck, Deleted.",
        "last: Loose.",
        "hold: Gone.",
    ):
        assert words in warnings
    assert "Empty" in take(content, type="requirement", columns=f"title: {CHAPTER}")[0]


def test_types_tell_headings_from_items(take):
    content = reqif(
        Thing("H", {CHAPTER: "Brakes", "ReqIF.Text": "About brakes."}, "Heading"),
        Thing("R", {CHAPTER: "It brakes"}, "System Requirement"),
        Thing("I", {"Wording": "Background", "By": "A"}, "Information"),
    )
    with pytest.raises(InputError, match=r"type: Information = \?"):
        take(content)
    items, _, warnings = take(content, values="type: Information = -")
    assert list(items) == ["R"]
    assert "whose text is left out: H" in warnings
    assert take(content, type="assumption")[0]["I"].title == "Background"


def test_a_table_of_objects_is_one_item(take):
    cells = [text(f"c{n}", words) for n, words in enumerate(("Speed", "Distance", "80", "400"))]
    outline = [("#T", [("#r0", ["#c0", "#c1"]), ("#r1", ["#c2", "#c3"])])]
    things = (Thing("T"), Thing("r0"), Thing("r1"), *cells)
    items, notes, _ = take(
        reqif(*things, relations=[("c3", "refines", "T")], documents={"M": outline})
    )
    assert list(items) == ["T", "c3"]
    assert items["T"].content == "| Speed | Distance |\n| 80 | 400 |"
    assert "cells of tables: 5" in notes


def test_modules_that_count_alike_keep_their_links(take):
    things = [
        Thing(key, {"ReqIF.ForeignID": n, "Name": key})
        for key, n in zip("abcd", ("1", "1", "2", "to be given"), strict=True)
    ]
    items, _, warnings = take(
        reqif(
            *things,
            relations=[("a", "refined by", "b")],
            documents={"Sys": ["a"], "SW": list("bcd")},
        )
    )
    assert list(items) == ["Sys_1", "SW_1", "2", "d"]
    assert items["SW_1"].links == {"refines": ("Sys_1",)}
    assert "'1', 'to be given'" in warnings


def test_a_link_that_leaves_the_file(take, tmp_path):
    content = reqif(
        text("A", "Stop", Refines="F"),
        text("B", "Go"),
        relations=[("A", "refines", "_far"), ("A", "refines", "B")],
    )
    items, _, warnings = take(content)
    assert items["A"].links == {"refines": ("B", "F")}
    assert "_far" in items["A"].extras.values()
    assert "_far is not in this file" in warnings
    halves = {
        "a.reqif": reqif(text("A", "Stop"), relations=[("A", "refines", "B")]),
        "b.reqif": reqif(Thing("B", {"ID": "F1", "Name": "Brake"}, "Function")),
    }
    (tmp_path / "both.reqifz").write_bytes(archive(halves))
    both = import_items(tmp_path / "both.reqifz", "both", {})
    assert (both.items[0].links, both.warnings) == ({"refines": ("F1",)}, [])


def test_a_thr_never_loses_a_contributor_in_another_file(take, tmp_path):
    part = Thing("C", {"Name": "Relay", "Text": "pfh = 9 FIT"}, "Calculation")
    content = reqif(part, relations=[("C", "demonstrates", "_far")])
    run = project_of(tmp_path, content, "live").check()
    assert run.status == 1
    assert "_far" in run.messages()
    with pytest.raises(InputError, match="no defined type"):
        take(content.replace(">r0<", ">r9<"))
    thr = Thing("T", {"Name": "T", "Value": "1e-7 /h"}, "THR")
    with pytest.raises(InputError, match="_far demonstrates T"):
        take(reqif(thr, relations=[("_far", "demonstrates", "T")]))


MARKED_UP = """
.. assumption:: Rich *text* & <odd>
   :id: ASM_RICH
   :description: A field of the project

   It is **bold**, and :safety:`CALC_LOGIC.pfh`.

   - One
     more

   | A line block |
"""


@pytest.mark.parametrize("way", ["live", ".rst"])
def test_our_export_comes_back_unchanged(tmp_path, project, way):
    fields = {"needs_fields": {"description": {"nullable": True}}}
    project.append("hazards.rst", MARKED_UP).configure(**fields)
    assert cli("build", project.root, "--format", "reqif").status == 0
    back = project_of(tmp_path, project.read("_build/safety-case.reqif"), way)
    back.write("modules.csv", MODULES).configure(**fields).write("now.json", back.check().out)
    run = cli("diff", project.root / "_build/safety.json", back.root / "now.json")
    assert (run.status, run.out.strip()) == (0, "Nothing has changed.")


def test_a_broken_link_comes_back_broken(tmp_path, project):
    project.replace(
        ":id: CALC_RELAY\n   :demonstrates: THR_BRAKE",
        ":id: CALC_RELAY\n   :demonstrates: THR_BRAK",
    )
    assert cli("build", project.root, "--format", "reqif").status == 1
    back = project_of(tmp_path, project.read("_build/safety-case.reqif"), "live")
    assert back.write("modules.csv", MODULES).check().rules() == project.check().rules() != set()
