"""axe-core on every page of a small case that has every kind of page."""

import pytest

from tests.support.browser import violations
from tests.support.projects import Project

pytestmark = pytest.mark.xdist_group("accessibility")
REPORTS = """\
Reports
=======

Some ``code``, :need:`HAZ_SPAD` and a citation [EN]_.

.. note:: It links to :doc:`hazards`.

.. warning:: So does this: :doc:`hazards`.

.. danger:: And this: :doc:`hazards`.

.. tip:: And this: :doc:`hazards`.

.. hazard-log::

.. risk-matrix::

.. traceability-matrix::

.. thr-tree::

.. tornado:: THR_BRAKE

.. safety-conclusion::

.. hazard:: The doors open
   :id: HAZ_DOORS
   :severity: catastrophic
   :frequency: 1e-3 /h

.. calculation:: Both relays stick
   :id: CALC_TREE
   :method: fault-tree

   mission_time = 25 years
   top = left and right
   left = tested(rate = 50 FIT, interval = 1 year)
   right = tested(rate = 70 FIT, interval = 1 year)

.. [EN] A standard.
"""
#: docutils gives citations a role that its list may not hold, in every theme.
NOT_OURS = "aria-required-children: .citation-list:"


def is_ours(path):
    """Not the theme's templates, nor sphinx-needs' redirect, which needs a server."""
    return "_static" not in path.parts and path.name != "permalink.html"


@pytest.mark.parametrize("theme", ["furo", "sphinx_rtd_theme"])
def test_axe_finds_nothing_serious(tabs, tmp_path, theme):
    project = Project(tmp_path / "case").configure(html_theme=theme).write("reports.rst", REPORTS)
    folder = project.replace("   calculations\n", "   calculations\n   reports\n").sphinx().folder
    pages = [p.relative_to(folder).as_posix() for p in folder.rglob("*.html") if is_ours(p)]
    assert {"index.html", "safety-lists.html", "safety-explorer.html"} < set(pages)
    # Of the pages of files, which have no theme, one of a text and one of a table will do.
    files = {"csv" in name: name for name in pages if name.startswith("_sources")}
    assert len(files) == 2
    pages = [name for name in pages if not name.startswith("_sources")]
    found = []

    def check(page, state, rules=()):
        faults = (it for it in violations(page, rules) if not it.startswith(NOT_OURS))
        found.extend(f"{page.url}, {state}: {it}" for it in faults)

    for name in [*pages, *(files.values() if theme == "furo" else ())]:
        page = tabs.open(folder, name, reduced_motion="reduce")
        page.add_style_tag(content="* { transition: none !important }")
        page.locator("details.safety-folded").evaluate_all(
            "all => all.forEach((it) => it.open = true)"
        )
        check(page, "light")
        if theme == "furo":  # The other has no dark mode.
            page.emulate_media(color_scheme="dark")
            check(page, "dark", ["color-contrast", "link-in-text-block"])
        page.close()

    page = tabs.open(folder, "reports.html?hazards.status=open", width=390, color_scheme="dark")
    page.locator("#table-hazards summary").last.click()
    check(page, "on a phone, with a filter and an open menu")
    assert not found, "\n".join(found)
