"""The technical safety report stands alone."""

import pytest

from tests.support.printing import ITEMS, build, write_project

FILES = {
    "index.rst": "Case\n====\n\n.. toctree::\n\n   items\n   report\n",
    "items.rst": f""".. _definition:

Definition
==========

Prose of the definition.
{ITEMS}
.. req:: Linked from the report
   :id: R_LINKED
   :links: R_FURTHER

   With a footnote [#note]_ and a source [Work]_.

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

See :need:`HAZ_SPAD`, :need:`R_LINKED` and :ref:`definition`.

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
        "The footnote of the linked need.",
        "The cited work.",
    ],
)
def test_the_annex_holds_what_it_relies_on_or_leads_to(printed, text):
    annex = printed.report.pages_with("are repeated here without change")[0]
    assert printed.report.pages_with(text)[0] >= annex
    assert len(printed.case.pages_with(text)) == 1


def test_an_unrelated_need_stays_out(printed):
    assert "Not linked at all" in printed.case
    assert "Not linked at all" not in printed.report


def test_a_link_leads_to_the_annex_or_says_where_its_target_is(printed):
    (page,) = printed.report.pages_with("Definition (in the safety case)")
    assert printed.report.pages_with("Nothing stops the train.")[0] in printed.report.links(page)
    assert "(in the safety case)" not in printed.case
