"""The workbook, as a viewer shows it and as LibreOffice recalculates it."""

import io

import openpyxl
import pytest

from sphinx_safety.exports.workbook import as_workbook
from sphinx_safety.extension.runner import check, find_project
from sphinx_safety.language.functions import FUNCTIONS
from tests.support.calculations import close
from tests.support.cases import item, judge, thread
from tests.support.environment import ROOT
from tests.support.workbooks import assert_same, cached


@pytest.fixture(scope="module")
def worked():
    return check(find_project(ROOT))


def test_the_worked_case_recalculates_to_the_builds_values(worked, recalculated):
    data = as_workbook(worked)
    found = recalculated(data)
    assert "rebuild" not in found.values()
    assert_same(found, cached(data))
    assert cached(data)["CALC_OVD_pfh"] == close(worked.evaluated["CALC_OVD"].result["pfh"], 1e-14)


def test_a_changed_beta_flips_the_verdict_as_a_build_would(worked, recalculated):
    found = recalculated(as_workbook(worked), CALC_SERVICE_beta=0.02, CALC_SERVICE_beta_d=0.01)
    assert (found["THR_OVD_verdict"], found["THR_ZVD_verdict"]) == ("unmet", "met")
    assert found["THR_OVD_achieved"] == close(
        worked.evaluated["CALC_OVD_IDENTICAL"].result["pfh"], 1e-9
    )
    assert found["CALC_OVD_TREE_pfh"] == found["CALC_OVD_sil_by_rate"] == "rebuild"


MODES = "Component,Quantity,Rate (FIT),Failure mode,Fraction,Effect,Coverage\nRelay,2,100,Welds,30%,D,{}%\n,,,Drops,50%,S,10%\n,,,Hums,20%,no effect,\n"


def test_a_changed_coverage_runs_through_the_fmeda_to_the_verdict(tmp_path, recalculated):
    def built(coverage):
        (tmp_path / "t.csv").write_text(MODES.format(coverage))
        return as_workbook(
            judge(
                [
                    *thread("1e-8 /h", "pfh = D.lambda_du"),
                    item("calculation", "D", 'table = "t.csv"', method="fmeda"),
                ],
                tmp_path,
            )
        )

    found = recalculated(built(90), lambda book: book["FMEDA"].cell(2, 9, 0.6))
    assert_same(found, cached(built(60)))
    assert (found["T_verdict"], found["T_achieved"]) == ("unmet", close(24e-9, 1e-9))


CALLS = {
    "min": "x, 3",
    "max": "x, 3",
    "chi2_quantile": "x, 4",
    "expm1": "-x * 1e-12",
    "ceil": "-x - 2",
    "floor": "-x",
}
EVERYTHING = "\n".join(f"f_{name} = {name}({CALLS.get(name, 'x')})" for name in FUNCTIONS)


def test_every_function_scope_and_guard(recalculated):
    def built(x):
        tree = "mission_time = 1 year\ntop = exponential(rate = A.x * 1e-9 /h)"
        items = [
            *thread(
                body="pfh = C1.pfh * C2.pfh * 1 year", scope="calculated", independence="Apart"
            ),
            item(
                "calculation",
                "A",
                f"x = {x}\n{EVERYTHING}\ny = -x^2 + 2^-x - 3 / (4 * x) / 2\nY = -(x - 1)\nrequire x < 0.5 or not y > 0",
            ),
            item("thr", "T1", value="1e-6 /h", apportions="T", scope="each"),
            item("thr", "T2", value="A.x * 1e-5 /h", apportions="T"),
            item("calculation", "C1", "pfh = A.x * 2e-6 /h", demonstrates="T1"),
            item("calculation", "C2", "pfh = 1e-6 /h", demonstrates="T1, T2"),
            item("thr", "T3", value="1e-6 /h", limits="H"),
            item("calculation", "C3", tree, method="fault-tree", demonstrates="T3"),
            item("thr", "T4", value="1e-6 /h", limits="H"),
            item(
                "calculation",
                "C4",
                "base = uniform(1e-9 /h, 2e-9 /h)\npfh = base * A.x",
                demonstrates="T4",
            ),
        ]
        return as_workbook(judge(items))

    assert_same(recalculated(built(0.3)), cached(built(0.3)))
    found = recalculated(built(0.3), A_x=0.7)
    assert_same(found, cached(built(0.7)), but=("T_achieved", "T_margin"))
    assert [found[f"T{n}_verdict"] for n in ("", 1, 2, 3, 4)] == [
        "not demonstrated",
        "unmet",
        "met",
        "rebuild",
        "rebuild",
    ]


def test_sheets_are_ready_to_read_and_print(worked):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(worked)))
    wanted = [
        "Summary",
        "Hazard log",
        "THRs",
        "SIL allocations",
        "Requirements",
        "Traceability",
        "Calculations",
        "Roles",
        "Findings",
    ]
    assert [name for name in book.sheetnames if name in wanted] == wanted
    for sheet in (book[name] for name in wanted[1:]):
        assert (sheet.freeze_panes, sheet.print_title_rows, sheet.page_setup.orientation) == (
            "B2",
            "$1:$1",
            "landscape",
        )
        assert sheet.auto_filter.ref.endswith(str(sheet.max_row))
    links = [cell for sheet in book for row in sheet for cell in row if cell.hyperlink]
    assert len(links) > 100
    for cell in links:
        sheet, _, address = cell.hyperlink.location.rpartition("!")
        assert book[sheet.strip("'")][address].value in cell.value


def test_a_project_chooses_the_columns_of_the_hazard_log(project):
    run = project.configure(safety_hazard_columns=["id", "sil", "description"]).sphinx(
        builder="safety-xlsx"
    )
    rows = list(openpyxl.load_workbook(run.folder / "safety-case.xlsx")["Hazard log"].values)
    assert (run.status, rows) == (
        0,
        [("ID", "SIL", "Description"), ("HAZ_SPAD", "SIL 3", "Nothing stops the train.")],
    )
    assert project.configure(safety_hazard_columns=["idd"]).sphinx(
        builder="safety-xlsx"
    ).rules() == {"invalid-setting"}


def test_a_row_is_as_high_as_its_wrapped_text(project):
    project.append("hazards.rst", f".. assumption:: {'A long title. ' * 20}\n   :id: LONG")
    sheet = openpyxl.load_workbook(io.BytesIO(as_workbook(check(find_project(project.root)))))[
        "Items"
    ]
    (row,) = (cell.row for cell in sheet["A"] if cell.value == "LONG")
    assert sheet.row_dimensions[row].height >= 4 * 12  # 280 letters in a column of 60
