"""The technical safety report holds its sections, and no second copy of the case."""

import pytest

from tests.support.printing import ITEMS, build, write_project

FILES = {
    "index.rst": "Case\n====\n\n.. toctree::\n\n   items\n   report\n",
    "items.rst": f""".. _definition:

Definition
==========

Prose of the definition.
{ITEMS}
.. hazard:: Cited nowhere
   :id: HAZ_APART
   :severity: marginal
   :frequency: 1e-9 /h
   :status: cancelled

.. req:: Linked from the report
   :id: R_LINKED
   :links: R_FURTHER

   With a footnote [#note]_.

.. req:: Linked in turn
   :id: R_FURTHER

   The body of the further need.

.. req:: Not linked at all
   :id: R_APART

.. [#note] The footnote of the linked need.
.. [Work] The cited work.
""",
    "report.rst": """Report
======

.. safety-section:: technical-safety-report

See :need:`THR_BRAKE`, :need:`R_LINKED`, :ref:`definition` and [Work]_.

.. toctree::

   faults
""",
    "faults.rst": "Effects of faults\n=================\n\nProse about faults.\n",
}


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return build(write_project(folder / "source", FILES), folder / "out", "-W")


def test_it_holds_its_section_and_the_documents_below_it(printed):
    assert printed.status == 0, printed.warnings
    assert "Prose about faults." in printed.report
    assert "Prose of the definition." not in printed.report


@pytest.mark.parametrize(
    "text",
    [
        "Nothing stops the train.",
        "The unit shall command the brake.",
        "From the data sheet",
        "The body of the further need.",
        "Not linked at all",
        "Cited nowhere",
    ],
)
def test_it_does_not_repeat_the_case(printed, text):
    assert text in printed.case
    assert text not in printed.report


def test_the_annex_lists_each_cited_thr_below_its_hazard(printed):
    hazard = "HAZ_SPAD The train passes a signal at danger; catastrophic controlled"
    thr = "THR_BRAKE Undetected failure to brake, for HAZ_SPAD 1 × 10⁻⁷ /h 8 × 10⁻¹⁰ /h met"
    assert hazard + thr in printed.report
    assert "The cited work." in printed.report
    assert "Annex" not in printed.case


def test_a_link_leads_to_the_annex_or_says_where_its_target_is(printed):
    (page,) = printed.report.pages_with("Definition (in the safety case)")
    assert printed.report.pages_with("The safety case holds these in full")[
        0
    ] in printed.report.links(page)
    assert "(in the safety case)" not in printed.case


def test_its_sections_are_enough_to_mark_it(tmp_path):
    files = FILES | {
        "report.rst": "Report\n======\n\nProse between.\n\n.. toctree::\n\n   faults\n",
        "faults.rst": FILES["faults.rst"] + "\n.. safety-section:: effects-of-faults\n",
    }
    report = build(write_project(tmp_path / "source", files), tmp_path / "out").report
    assert "Prose about faults." in report
    assert "Prose between." not in report
