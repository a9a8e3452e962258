"""Hazard logs and lists of requirements as other teams keep them."""

import shlex

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from tests.support.projects import CONF, Project, cli
from tests.support.tables import save, workbook


class Log:
    """One file, which the command converts and the directive reads."""

    def __init__(self, folder, content):
        self.folder, self.content = folder, content
        self.name = "log.xlsx" if isinstance(content, bytes) else "log.csv"

    def convert(self, *options):
        source = save(self.folder / self.name, self.content)
        run = cli("import", source, "-o", self.folder / "out.rst", "--force", *options)
        self.text = (self.folder / "out.rst").read_text(encoding="utf-8") if not run.status else ""
        return run

    def check(self, options="", more="", conf=""):
        index = f"Log\n===\n\n.. safety-import:: {self.name}\n{options}\n{more}"
        files = {"conf.py": CONF + conf, self.name: self.content, "index.rst": index}
        return Project(self.folder / "live", files).check()

    def options(self, key="H1", options=""):
        return self.check(options).data["items"][key]["options"]


def pasted(text):
    return [line for line in text.splitlines() if line.startswith("    ")]


def merged(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


RATED = "H1,Fire,critical,probable,marginal,rare\n"


@pytest.mark.parametrize(
    "content",
    [
        "ID,Hazard,Severity (unmitigated),Likelihood before controls,Severity (mitigated),Likelihood after controls\n" + RATED,
        "ID,Hazard,Pre-severity,Pre-frequency,Severity (with controls),Frequency (post-mitigation)\n" + RATED,
        ",,Initial risk,,Residual risk,\nID,Hazard,Severity,Frequency,Severity,Frequency\n" + RATED,
        "ID,Hazard,Severity,,Frequency,\n,,Residual,Initial,Initial,Residual\nH1,Fire,marginal,critical,probable,rare\n",
        workbook("ID,Hazard,Before,,After mitigation,\n,,Sev,Freq,Severity,Frequency\n" + RATED, merged("A1:A2", "B1:B2", "C1:D1", "E1:F1")),
        workbook(",,Residual risk,,,\nID,Hazard,Severity,Frequency,Severity,Frequency\nH1,Fire,marginal,rare,critical,probable\n", merged("C1:D1")),
        ",,Initial risk:,,Residual risk:,\n\nID,Hazard,Severity,Frequency,Severity,Frequency\n" + RATED,
        "ID,Hazard,Severity,Frequency,Revised severity,Revised frequency\n" + RATED,
        "Hazard log,Controlled document\nID,Hazard,Severity,Frequency,Priority\nH1,Fire,critical,probable,Catastrophic\n",
        "Project: Metro,,Status:,Final\nID,Hazard,Severity,Frequency\nH1,Fire,critical,probable\n",
        "ID,Hazard,Severity,Severity rank,Frequency,Rationale (frequency)\nH1,Fire,critical,3,probable,Seen twice\n",
    ],
    ids=range(11),
)  # fmt: skip
def test_the_initial_risk_is_never_the_residual_one(tmp_path, content):
    log = Log(tmp_path, content)
    assert log.convert().status == 0
    assert ":frequency: probable\n   :severity: critical\n" in log.text


@pytest.mark.parametrize(
    "above", ["Project X,Calculated by Engineer A", ",,Residual risk,,", "Log,,Last review,,"]
)
def test_a_title_takes_no_column_away(tmp_path, above):
    log = Log(
        tmp_path, f"{above}\nID,Hazard,Severity,Status,THR (/h)\nH1,Fire,critical,open,1e-9\n"
    )
    assert log.convert("--type", "hazard", "--columns", "severity: C").status == 0
    assert ":status: open" in log.text and ":value: 1e-09 /h" in log.text


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("ID,Hazard,Severity,Status,Current status\nH1,Fire,critical,controlled,open\n", "each be the status"),
        ("ID,Requirement,Hazard,Required SIL\nR1,Cool,H1,4\n", "could be the sil"),
        ("ID,Requirement,Parent,Linked hazards\nR1,Cool,SF1,H1\n", "could be the mitigates"),
    ],
)  # fmt: skip
def test_a_status_a_sil_or_a_link_under_another_header_is_a_warning(tmp_path, content, named):
    run = Log(tmp_path, content).convert()
    assert run.status == 0 and named in run.err


def test_a_hazard_log_is_not_taken_for_requirements(tmp_path):
    log = Log(tmp_path, "ID,Title,Hazard,Severity (residual)\nH1,Doors,Door opens,critical\n")
    assert '--type "hazard"' in log.convert().err


def test_a_log_with_only_a_residual_frequency_says_so(tmp_path):
    run = Log(tmp_path, "ID,Hazard,Severity,Frequency (residual)\nH1,Fire,critical,rare\n").check()
    assert "frequency" not in run.data["items"]["H1"]["options"]
    assert "is not the frequency" in run.messages("table-caution")


@pytest.mark.parametrize(
    ("headers", "cells", "answer", "expected"),
    [
        ("Severity,Worst case", "marginal,catastrophic", "severity: Worst case", ":severity: catastrophic"),
        ("Severity,THR (/h),Apportioned THR (/h)", "critical,1e-7,1e-9", "thr: E", ":value: 1e-09 /h"),
        ("Severity,TFFR (/h)", "critical,1e-9", "thr: TFFR", ":value: 1e-09 /h"),
        ("Severity,Safety target (/h)", "critical,1e-9", "thr: Safety target", ":value: 1e-09 /h"),
        ("Severity,Probability", "critical,rare", "frequency: Probability", ":frequency: rare"),
    ],
)  # fmt: skip
def test_a_column_that_could_hold_a_number_is_asked_about(
    tmp_path, headers, cells, answer, expected
):
    log = Log(tmp_path, f"ID,Hazard,{headers}\nH1,Fire,{cells}\n")
    run = log.convert()
    assert run.status == 2 and f"{answer.split(':')[0]}: ?" in run.err
    assert log.convert("--columns", answer).status == 0
    assert expected in log.text


@pytest.mark.parametrize("other", ["Key", "Classes"])
def test_a_legend_is_not_taken_for_the_log(tmp_path, other):
    content = workbook("Hazard ID,Hazardous event,Severity\nH1,Fire,critical\n", **{other: "ID,Description\nS1,Minor\n"})  # fmt: skip
    log = Log(tmp_path, content)
    run = log.convert("--type", "hazard")
    assert run.status == 2 and "could each be" in run.err
    assert log.convert("--sheet", "Data", "--columns", "title: Hazardous event").status == 0
    assert ".. hazard:: Fire" in log.text


def test_a_list_of_revisions_is_no_rival(tmp_path):
    content = workbook("ID,Hazard,Severity\nH1,Fire,critical\n", History="No,Change,Author\n1,First issue,Engineer A\n")  # fmt: skip
    assert Log(tmp_path, content).convert().status == 0


THEIRS = """\
Gefährdungslogbuch
Kennung;Gefährdung;Schwere;Häufigkeit;State;THR
Türen
G 1.1;Tür öffnet;3 - Critical;4;Mitigated;< 1,5E-8
G 1.2;Tür klemmt;II;2;Open;N/A
"""


def test_the_first_attempt_reports_all_and_the_second_succeeds(tmp_path):
    log = Log(tmp_path, THEIRS)
    (line,) = pasted(log.convert().err)
    assert "3 - Critical = critical" in line
    assert "still open" in log.convert(*shlex.split(line)).err
    choices = {"II = ?": "II = marginal", "4 = ?": "4 = probable", "2 = ?": "2 = rare", "Mitigated = ?": "Mitigated = controlled", "thr: ?": "thr: /h", '--type "?"': '--type "hazard"', "? ": ""}  # fmt: skip
    for open_, chosen in choices.items():
        assert open_ in line
        line = line.replace(open_, chosen)
    run = log.convert(*shlex.split(line))
    assert (run.status, run.err) == (0, "")
    assert "G 1.1 became G_1_1" in run.out
    for fact in (
        ":frequency: probable",
        ":severity: marginal",
        ":status: controlled",
        ":value: 1.5e-08 /h",
    ):
        assert fact in log.text
    assert log.text.count(".. thr::") == 1


def test_the_directive_proposes_its_own_options_and_the_projects_classes(tmp_path):
    log = Log(tmp_path, "ID,Hazard,Severity,Likelihood\nH1,Fire,high,4\n")
    conf = 'safety_risk_matrix = {"severities": ["low", "high"], "frequencies": {"often": ("1e-5 /h", "tolerable tolerable"), "seldom": ("0 /h", "tolerable tolerable")}}\n'
    message = log.check(conf=conf).messages("lost-item")
    assert pasted(message) == ["    :values: frequency: 4 = ?"]
    assert "often, seldom" in message and "FIT" not in message
    run = log.check("   :values: frequency: 4 = often", conf=conf)
    assert run.status == 0 and run.data["items"]["H1"]["options"]["frequency"] == "often"


def test_ranks_under_a_stated_unit_are_doubted(tmp_path):
    log = Log(tmp_path, "ID,Hazard,Severity,Likelihood\nH1,Fire,critical,4\n")
    assert "If they are ranks" in log.convert("--units", "frequency: FIT").err


@pytest.mark.parametrize(
    ("cell", "value"),
    [("N/A", None), ("n.a.", None), ("none", None), ("< 1e-8 /h", 1e-8), ("≤2E-9/h", 2e-9), ("<= 10 FIT", 1e-8)],
)  # fmt: skip
def test_a_thr_as_people_write_it(tmp_path, cell, value):
    run = Log(tmp_path, f"ID,Hazard,Severity,THR\nH1,Fire,marginal,{cell}\n").check()
    thr = run.values("THR_H1")["thr"] if "THR_H1" in run.data["items"] else None
    assert thr == (value and pytest.approx(value, rel=1e-12, abs=0))


@pytest.mark.parametrize("cell", ["> 1e-8 /h", "1e-9 /h to 1e-8 /h", "tbd", "SIL 4"])
def test_a_thr_that_is_no_limit_fails(tmp_path, cell):
    run = Log(tmp_path, f"ID,Hazard,Severity,THR\nH1,Fire,marginal,{cell}\n").check()
    assert run.status == 1 and run.rules() & {"lost-item", "invalid-option"}


def test_links_find_a_converted_id_from_anywhere(tmp_path):
    log = Log(tmp_path, "ID,Type,Title,severity,mitigates\nH1.1,hazard,Fire,critical,\nR/1,requirement,Cool,,H1.1\n")  # fmt: skip
    run = log.check(more=".. safety-requirement:: Warn\n   :id: R2\n   :mitigates: H1.1\n")
    items = run.data["items"]
    assert items["R_1"]["links"] == items["R2"]["links"] == {"mitigates": ["H1_1"]}
    assert items["H1_1"]["extras"] == {"ID in the source": "H1.1"}
    assert "dangling-link" not in run.rules()


def test_two_ids_that_become_one_are_refused(tmp_path):
    run = Log(tmp_path, "ID,Hazard,Severity\nH1.1,Fire,critical\nH1_1,Smoke,critical\n").convert()
    assert "H1.1 and H1_1 both become it" in run.err


def test_only_the_command_numbers_a_table_without_ids(tmp_path):
    log = Log(tmp_path, "Name,Site A\nHazard,Severity\nFire,critical\nSmoke,marginal\n")
    assert "HAZ_001 to HAZ_002" in log.convert().out
    assert ".. hazard:: Smoke\n   :id: HAZ_002" in log.text
    assert "needs a column for id" in log.check().messages("lost-item")
    assert "one-off command only" in log.check("   :blank_id: new").messages("lost-item")


def test_the_text_of_a_doors_export_is_proposed(tmp_path):
    log = Log(tmp_path, "ID,Inlinks,Object Text\nR1,see A,The door shall lock.\n")
    (line,) = pasted(log.convert().err)
    assert line.strip() == '--type "safety-requirement" --columns "description: Object Text"'
    assert log.convert(*shlex.split(line)).status == 0


def test_ids_under_an_unknown_header_are_not_replaced_unasked(tmp_path):
    log = Log(tmp_path, "Entry,Hazard,Severity\nG-7,Fire,critical\nG-9,Smoke,marginal\n")
    assert pasted(log.convert().err) == ['    --columns "id: Entry"']
    assert "HAZ_001" in log.convert("--columns", "id: none").out


@pytest.mark.parametrize(
    "content",
    [
        "ID,Description,Severity\nH1,Fire,critical\n,Smoke,critical\n",
        "ID,Requirement,Hazard\nR1,Cool,H1\n,Warn,H2\n",
        "ID,Hazard,Severity\nH1,Fire,critical\n,Smoke,\n",
    ],
)
def test_an_item_without_an_id_is_not_swallowed(tmp_path, content):
    log = Log(tmp_path, content)
    assert "log.csv:3" in log.convert().err and not log.text
    assert log.convert("--blank-id", "new").status == 0
    assert log.text.count(":id:") == 2


@pytest.mark.parametrize("second", [",,,Arson", "H1,Fire,critical,Arson"])
def test_a_row_that_continues_is_reported_until_that_is_confirmed(tmp_path, second):
    log = Log(tmp_path, f"ID,Hazard,Severity,Cause\nH1,Fire,critical,Short\n{second}\n")
    assert "Row 3 became part of the item above" in log.check().messages("table-caution")
    run = log.check("   :blank_id: continues")
    assert run.data["items"]["H1"]["options"]["cause"] == "Short; Arson"
    assert not run.messages("table-caution")


def test_struck_text_is_left_out_and_reported(tmp_path):
    def strike(sheet):
        old = TextBlock(InlineFont(strike=True), "8")
        sheet["B2"] = CellRichText("Stop within ", old, "4 s")

    log = Log(tmp_path, workbook("ID,Requirement,Hazard\nR1,,H1\n", strike))
    assert 'is left out, such as "8" in B2' in log.convert().err
    assert "Stop within 4 s" in log.text


def test_a_column_without_a_header_is_reported(tmp_path):
    log = Log(tmp_path, workbook("ID,Hazard,Severity\nH1,Fire,critical,see minutes\n"))
    assert "Column D has no header" in log.convert().err
    assert not log.convert("--ignore", "D").err


def test_our_workbook_keeps_each_kind_beside_any_extra_column(tmp_path):
    table = "ID,Hazard,Severity,Status,THR (/h),Type,Rationale (a),Rationale (b),Value\nH1,Fire,critical,closed,1e-8,Train,x,y,7\n"
    log = Log(tmp_path, table)
    before = log.check(
        more=".. safety-requirement:: Cool\n   :id: R1\n   :mitigates: H1\n   :status: draft\n"
    )
    cli("build", tmp_path / "live", "--format", "xlsx")
    (tmp_path / "back").mkdir()
    after = Log(tmp_path / "back", (tmp_path / "live/_build/safety-case.xlsx").read_bytes()).check()
    for key, item in before.data["items"].items():
        for part in ("type", "options", "links"):
            assert after.data["items"][key][part] == item[part]
    assert after.data["items"]["H1"]["extras"] == before.data["items"]["H1"]["extras"]


WRITTEN = {
    ".rst": "Log\n===\n\n.. hazard:: Fire\n   :id: H1\n   :severity: critical\n   :tags: a, b\n   :site: North\n\n   A *wrapped*\n   sentence.\n\n   - one\n\n     - two\n",
    ".md": "# Log\n\n````{hazard} Fire\n:id: H1\n:severity: critical\n:site: North\n\nA *wrapped*\nsentence.\n\n```text\n  code\n```\n````\n",
}


@pytest.mark.parametrize("suffix", WRITTEN)
def test_our_workbook_converts_back_to_the_same_document(tmp_path, suffix):
    conf = CONF.replace('"]', '", "myst_parser"]') + 'needs_fields = {"site": {"nullable": True}}\n'
    first = Project(tmp_path / "first", {"conf.py": conf, f"index{suffix}": WRITTEN[suffix]})
    again = Project(tmp_path / "again", {"conf.py": conf})
    cli("build", first.root, "--format", "xlsx")
    built = first.root / "_build"
    assert (
        cli("import", built / "safety-case.xlsx", "-o", again.root / f"index{suffix}").status == 0
    )
    assert "Nothing has changed" in cli("diff", built / "safety.json", "-C", again.root).out
