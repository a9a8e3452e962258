"""The validation report, for people as HTML and for a case's evidence as JUnit."""

import platform
import re
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from xml.etree import ElementTree

from sphinx_safety import __version__
from sphinx_safety.exports.delivery.clock import build_time
from sphinx_safety.exports.html.blocks import HtmlWriter
from sphinx_safety.exports.html.file_pages import standalone_page
from sphinx_safety.exports.markup import fit_for_xml
from sphinx_safety.extension.writing.cards import STATIC
from sphinx_safety.selftest.checks import Check
from sphinx_safety.views.model import Banner, Block, Fields, FileLink, Paragraph, Table, Tone
from sphinx_safety.views.status import status

TITLE = "Validation report of sphinx-safety"
_LIBRARIES = ("Sphinx", "sphinx-needs", "docutils", "lark", "numpy", "scipy", "relibmss")

Suites = Mapping[str, Sequence[Check]]


class _Nowhere:
    def item(self, item: str) -> None:
        return None

    def file(self, link: FileLink) -> None:
        return None

    def title(self, item: str) -> str:
        return ""

    def listed(self, name: str) -> None:
        return None

    def web(self, url: str) -> str:
        return url


def _versions() -> dict[str, str]:
    own = {
        "sphinx-safety": __version__,
        "Python": platform.python_version(),
        "Platform": platform.platform(),
    }
    return (
        own
        | {name: version(name) for name in _LIBRARIES}
        | {"Date": build_time().date().isoformat()}
    )


def tally(suites: Suites) -> str:
    passed = [check.passed for checks in suites.values() for check in checks]
    return f"{sum(passed)} passed, {len(passed) - sum(passed)} failed"


def as_html(suites: Suites) -> bytes:
    sound = all(check.passed for checks in suites.values() for check in checks)
    headline = f"This installation {'passes' if sound else 'FAILS'} its self-test"
    blocks: list[Block] = [
        Banner(headline, f"{tally(suites)}.", Tone.GOOD if sound else Tone.BAD),
        Fields(list(_versions().items())),
        Paragraph(
            "The tool is not certified. This report is evidence for your own qualification of it."
        ),
        Paragraph("Rates are per hour, times in hours, and tolerances relative."),
    ]
    columns = ("Method or rule", "Check", "Expected", "Obtained", "Tolerance", "Source", "Outcome")
    for title, checks in suites.items():
        rows = [
            (
                c.subject,
                c.name,
                _unbroken(c.expected),
                _unbroken(c.obtained),
                c.tolerance,
                c.source,
                status("passed" if c.passed else "failed"),
            )
            for c in checks
        ]
        blocks.append(Table(columns, rows, title))
    style = (STATIC / "sphinx-safety.css").read_text(encoding="utf-8")
    head = f"<style>body{{font:15px system-ui,sans-serif;max-width:70rem;margin:2rem auto}}{style}</style>"
    body = (
        f'<h1>{TITLE}</h1><div class="safety-report">{HtmlWriter(_Nowhere()).blocks(blocks)}</div>'
    )
    return standalone_page(TITLE, head, body)


def as_junit(suites: Suites) -> bytes:
    root = ElementTree.Element("testsuites", name=TITLE)
    for title, checks in suites.items():
        failures = str(sum(not check.passed for check in checks))
        suite = ElementTree.SubElement(
            root, "testsuite", name=title, tests=str(len(checks)), failures=failures
        )
        properties = ElementTree.SubElement(suite, "properties")
        for name, value in _versions().items():
            ElementTree.SubElement(properties, "property", name=name, value=value)
        for number, check in enumerate(checks, 1):
            test = ElementTree.SubElement(
                suite, "testcase", classname=check.subject, name=f"{check.name} ({number})"
            )
            within = f" within {check.tolerance}" if check.tolerance else ""
            said = f"expected {check.expected}{within}, obtained {check.obtained}; {check.source}"
            ElementTree.SubElement(test, "system-out" if check.passed else "failure").text = said
    ElementTree.indent(root)
    return fit_for_xml(ElementTree.tostring(root, encoding="unicode") + "\n").encode()


def _unbroken(text: str) -> str:
    """A browser would break 1e-09 after its hyphen."""
    return re.sub(r"(?<=\d)e-", "e−", text)
