"""Items on paper: brief by default, whole on request, and with numbers to cite."""

import pytest

from sphinx_safety.extension.builders.paper.layout.numbers import paddings
from tests.support.printing import ITEMS, print_page, squeezed
from tests.support.reading_back import reach

VOTED = """
.. calculation:: Voted {n}
   :id: CALC_{n}
   :method: iec61508
   :compares_with: THR_BRAKE
{option}
   architecture = {architecture}
   lambda_du = 100 FIT   # Data sheet {n}
   lambda_dd = 900 FIT
   beta = 2 %
   beta_d = 1 %
   t1 = 1 year
   mttr = 8 h
"""
REQUIREMENTS = "".join(
    f"\n.. _label-{n}:\n\n.. safety-requirement:: Title {n}\n   :id: REQ_{n}\n   :refines: SF_STOP\n\n   Text {n}.\n"
    for n in range(3)
)
FORMULA, ASSUMPTION = "Rate of independent dangerous failures", "The formulas assume like channels"


def voted(n, architecture="1oo2", option=""):
    return VOTED.format(n=n, architecture=architecture, option=f"   {option}\n" if option else "")


def text_of(pdf):
    return "".join(pdf.pages)


def count(pdf, text):
    return text_of(pdf).count(squeezed(text))


@pytest.fixture(scope="module")
def brief(tmp_path_factory):
    text = (
        ITEMS
        + voted(1)
        + voted(2)
        + voted(3, "2oo3")
        + REQUIREMENTS
        + "\nSee :ref:`it <label-2>`.\n"
    )
    printed = print_page(tmp_path_factory.mktemp("brief"), text)
    assert printed.status == 0, printed.warnings
    return printed.case


def test_the_text_comes_before_the_state_and_links(brief):
    head = "HAZ_SPAD The train passes a signal at danger Hazard controlled"
    assert f"{head} Nothing stops the train. Severity: catastrophic" in brief


@pytest.mark.parametrize(
    "text",
    [": none", "Verification", "No sff", "Thread from", ":supports:", "Used in", "index.rst:"],
)
def test_what_says_nothing_to_an_assessor_is_not_printed(brief, text):
    assert text not in brief


def test_requirements_in_a_row_are_one_table_and_keep_their_labels(brief):
    rows = (
        f"REQ_{n} Title {n} Text {n}. unsupported SIL 2, inherited Refines: SF_STOP"
        for n in range(3)
    )
    assert "ID Requirement State and links" + "".join(rows) in brief
    assert brief.pages_with("Text 2.")[0] in brief.links(brief.pages_with("See it.")[0])
    assert "REQ_STOP Brake at a signal at danger Safety requirement" in brief


def test_a_calculation_has_its_result_its_sources_and_a_picture(brief):
    # β·λDU = 2e-9 /h, and 2·λi·(1−β)·λDU·tCE = 2 · 9.89e-7 · 9.8e-8 · 446 h = 8.6e-11 /h.
    assert "2.09 × 10⁻⁹ /h against 1 × 10⁻⁷ /h" in brief
    assert "1 × 10⁻⁷ /h 100 FIT; Data sheet 2" in brief
    assert count(brief, "1oo2: hazardous when") == 2


def test_formulas_and_assumptions_stand_once_and_each_use_points_to_its_own(brief):
    assert (count(brief, FORMULA), count(brief, ASSUMPTION)) == (1, 1)
    assert count(brief, "IEC 61508 (Appendix B.1); formulas 1–10; assumptions 1–2") == 2
    assert count(brief, "IEC 61508 (Appendix B.1); formulas 1–4, 6–7, 9–12; assumptions 2–3") == 1
    assert brief.pages_with("Used by CALC_1, CALC_2, CALC_3")[0] in brief.links(
        brief.pages_with("Voted 1 Calculation")[0]
    )


@pytest.mark.parametrize(
    ("conf", "option", "whole"),
    [
        ("", ":detail: Full", {1}),
        ("", ":safety_detail: full", {1}),
        ("safety_detail = 'full'", "", {1, 2}),
        ("safety_detail = 'full'", ":detail: brief", {2}),
        ("needs_fields = {'detail': {'nullable': True}}", ":detail: full", set()),
    ],
)
def test_the_whole_working_on_request(tmp_path, conf, option, whole):
    pdf = print_page(tmp_path, ITEMS + voted(1, option=option) + voted(2), conf).case
    assert {n for n in (1, 2) if f"Calculation CALC_{n} Voted {n}" in pdf} == whole
    assert count(pdf, "Second opinion: a Markov model") == len(whole)
    assert ("Thread from this hazard" in pdf) == conf.startswith("safety_detail")
    assert ("Detail: full" in pdf) == conf.startswith("needs_fields")


def test_the_detail_is_no_part_of_the_item(project):
    before = project.check().data["items"]
    project.replace(":id: THR_BRAKE", ":id: THR_BRAKE\n   :detail: full")
    after = project.check()
    assert after.status == 0
    assert after.data["items"]["THR_BRAKE"] == before["THR_BRAKE"]


def test_an_unknown_detail_is_an_error(project):
    run = project.replace(":id: THR_BRAKE", ":id: THR_BRAKE\n   :detail: all").check()
    assert run.status == 1
    assert "Give :detail: as brief or full." in run.messages()
    assert (
        "safety_detail: 'all' is not known"
        in project.configure(safety_detail="all").check().messages()
    )


CITED = """
.. _own:

.. list-table:: The team's own

   * - Cell

.. _rates:

.. thr-summary::

See :ref:`own` and :ref:`the rates <rates>`.
"""


def test_tables_are_numbered_in_one_series_and_a_link_gives_the_number(tmp_path):
    pdf = print_page(tmp_path, CITED + ITEMS).case
    assert "Table 1 The team’s own" in pdf
    assert "Table 2 THR summary" in pdf
    assert "See The team’s own (Table 1) and the rates (Table 2)." in pdf


def test_what_sphinx_numbers_keeps_its_number(tmp_path):
    pdf = print_page(tmp_path, f"{CITED}\nAlso :numref:`own`.\n{ITEMS}", "numfig = True").case
    assert "Table S1 THR summary" in pdf
    assert "Table 1 The team’s own" in pdf
    assert "Also Table 1." in pdf


def test_nothing_that_rests_on_an_unmet_thr_looks_well(tmp_path):
    pdf = print_page(
        tmp_path, ITEMS.replace("40 FIT", "40000 FIT") + "\n.. traceability-matrix::\n"
    ).case
    assert "Limited by: unmet THR_BRAKE" in pdf
    assert "Required: SIL 2 by unmet THR_BRAKE" in pdf
    assert "SIL_STOP unsupported REQ_STOP" in pdf
    assert "Largest contributors" in pdf
    assert "What would meet it" not in pdf


def test_a_hazard_is_not_green_while_its_thr_is_missed(tmp_path):
    items = ITEMS.replace("catastrophic", "marginal").replace("1e-7 /h", "7e-10 /h")
    assert "Hazard controlled, but a THR is not met" in print_page(tmp_path, items).case


def test_nor_while_only_a_part_of_that_thr_is_missed(tmp_path):
    items = ITEMS.replace("catastrophic", "marginal").replace(
        ":demonstrates: THR_BRAKE", ":demonstrates: THR_PART"
    )
    items += "\n.. thr:: Part\n   :id: THR_PART\n   :apportions: THR_BRAKE\n   :value: 7e-10 /h\n"
    pdf = print_page(tmp_path, items).case
    assert "Undetected failure to brake THR met" in pdf
    assert "Hazard controlled, but a THR is not met" in pdf


def test_route_1h_can_be_checked_from_what_is_printed(tmp_path):
    element = "   lambda_sd = 500 FIT\n   lambda_su = 500 FIT\n   element_type = B\n"
    pdf = print_page(tmp_path, ITEMS + voted(1) + element).case
    assert "HFT = 1; SFF = 95 %; SIL1H = 3" in pdf
    assert (
        "type B SIL 0, 1, 2 with an SFF below 60 %; 1, 2, 3 with an SFF from 60 %; 2, 3, 4 with"
        in pdf
    )


def test_a_long_id_gives_way_to_the_text(tmp_path):
    long = "REQ_LEVEL_CROSSING_BARRIER_RAISED_WHILE_TRAIN_APPROACHES_"
    sentence = "The barrier shall stay down while a train is near."
    text = REQUIREMENTS.replace("REQ_", long).replace("Text 1.", sentence)
    pdf = print_page(tmp_path, ITEMS + text).case
    assert sentence in pdf.reader.pages[pdf.pages_with(sentence)[0]].extract_text()


def test_numbers_of_one_unit_stand_by_their_decimal_points():
    # Libertinus Serif has digits of 0.465 em and a point of 0.22 em.
    assert paddings(["12.5", "0.016", "7", "n/a"]) == pytest.approx(
        [1.43, 0.5, 2.115, 0.5], rel=1e-9, abs=0
    )
    assert paddings(["4380 h", "0.5 %"]) == [0.5, 0.5]


def test_a_tall_row_of_the_last_table_breaks_across_pages(tmp_path):
    words = [f"contact{n}x" for n in range(400)]
    hazards = "".join(
        f".. hazard:: Hazard {n}\n   :id: HAZ_{n}\n   :cause: {' '.join(words) if n == 3 else 'Wear'}\n\n"
        for n in range(30)
    )
    pdf = print_page(
        tmp_path,
        f"{hazards}.. hazard-log::\n   :columns: id, title, owner, severity, status, cause\n",
    ).case
    assert [count(pdf, word) for word in words] == [2] * len(words)
    assert max(reach(tmp_path / "out/safety-case.pdf", "contact")) < 0.94


SEQUENCES = """
.. calculation:: Rounded
   :id: ROUNDED

   coverage = 0.99999996

.. thr:: Rounded too
   :id: THR_ROUNDED
   :value: 1.2345e-7 /h
""" + "".join(
    f"\n.. calculation:: Tree\n   :id: ETA_{n}\n   :method: event-tree\n\n   initiating_rate = 1e-3 /h\n   gate = 0.{n}\n"
    f"   ok = safe(not gate)\n   bad = accident(gate)   # Outcome {n}\n"
    for n in (1, 2)
)


def test_no_digit_is_lost_and_no_number_gets_the_words_of_another(tmp_path):
    pdf = print_page(tmp_path, SEQUENCES).case
    assert "0.99999996" in pdf
    assert "1.23 × 10⁻⁷ /h = 1.2345e-7 /h" in pdf
    assert "frequency of ok = 8 × 10⁻⁴ /h; frequency of bad = 2 × 10⁻⁴ /h" in pdf
    appendix = text_of(pdf).partition(squeezed("Event tree: formulas"))[2]
    assert appendix.count("Outcome1") == appendix.count("Outcome2") > 0


def test_a_test_whose_name_reads_like_advice_is_listed_whole(tmp_path):
    names = ("TC 3. Check the valve", "Brake test: apply within 2 s", "last")
    cases = "".join(f'<testcase name="{name}"><failure/></testcase>' for name in names)
    evidence = (
        ".. evidence:: Run\n   :id: EV\n   :junit: run.xml\n   :tests: *\n   :supports: REQ_STOP\n"
    )
    pdf = print_page(
        tmp_path, f"{ITEMS}\n{evidence}", files={"run.xml": f"<testsuite>{cases}</testsuite>"}
    ).case
    assert (
        "'TC 3. Check the valve' (failed), 'Brake test: apply within 2 s' (failed), last (failed)."
        in pdf
    )
