"""Diagrams are drawn by whatever program there is, and one that is not drawn is reported."""

import re
import sys
from types import SimpleNamespace

import pytest

from sphinx_safety.extension.builders.paper.pictures import programs
from sphinx_safety.extension.builders.paper.typst.engine import open_engine
from tests.support.environment import package, program
from tests.support.printing import build, print_page

NEEDS = """
.. req:: Doors
   :id: REQ_DOORS
   :duration: 2

.. spec:: Latch
   :id: SPEC_LATCH
   :links: REQ_DOORS
   :duration: 3
"""
WITH_PLANTUML = 'extensions += ["sphinx.ext.graphviz", "sphinxcontrib.plantuml"]\n'


def count(printed, text):
    return "".join(printed.case.pages).count(text)


def line_of(printed, text):
    source = (printed.out.parent / "source/index.rst").read_text(encoding="utf-8")
    return 1 + source[: source.index(text)].count("\n")


def left_out(printed):
    found = re.findall(r"index.rst:(\d+): warning: The PDF leaves out (.*)", printed.warnings)
    return {int(line): message for line, message in found}


BARE = f"""{NEEDS}
.. needflow:: By default
   :name: flow

.. needflow:: By choice
   :engine: graphviz

.. digraph:: one

   Gleis -> "Weiche ü"

.. graph:: two
   :layout: neato
   :caption: Undirected

   Left -- Right

.. graphviz:: drawings/three.dot

.. inheritance-diagram:: json.JSONDecodeError

.. needpie:: Shares
   :labels: One, Two

   1
   2

.. needbar:: Bars

   1, 2

.. plot::
   :width: 200
   :alt: Line

   import matplotlib.pyplot as plt
   plt.plot([1, 2])

.. plot::
   :alt: Fails

   1 / 0

.. digraph:: broken

   a -> -> b

.. graphviz:: absent.dot

.. graphviz:: latin.dot

.. needuml::

   A -> B

.. needgantt::

.. needsequence::
   :start: SPEC_LATCH

See :ref:`the flow <flow>`.
"""


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """No program is on the path."""
    conf = (
        'extensions += ["sphinx.ext.graphviz", "sphinx.ext.inheritance_diagram",'
        ' "matplotlib.sphinxext.plot_directive"]'
    )
    files = {"drawings/three.dot": "\ufeff// Comment\r\ndigraph { FromFile }"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", "")
        folder = tmp_path_factory.mktemp("bare")
        (folder / "source").mkdir()
        (folder / "source/latin.dot").write_bytes("graph { Tür }".encode("cp1252"))
        return print_page(folder, BARE, conf, files), build(
            folder / "source", folder / "html", builder="html"
        )


def test_graphviz_and_needflow_need_no_program(bare):
    printed, _ = bare
    assert printed.status == 0
    assert count(printed, "SpecificationLatchSPEC_LATCH") == 2
    for text in (
        "By default",
        "By choice",
        "Weiche ü",
        "Undirected",
        "FromFile",
        "JSONDecodeError",
    ):
        assert text in printed.case, text
    # Only Graphviz's complaint, among the findings, quotes any source.
    assert printed.case.pages_with("->") == printed.case.pages_with("syntax error")
    assert count(printed, "->") == 1
    assert printed.case.pages_with("By default")[0] in printed.case.links(
        printed.case.pages_with("See the flow")[0]
    )


def test_just_the_diagrams_that_cannot_be_drawn_are_reported_and_marked(bare):
    printed, _ = bare
    causes = {
        "digraph:: broken": "syntax error",
        "absent.dot": "not found",
        "latin.dot": "not in UTF-8",
        ".. plot::\n   :alt": "ZeroDivisionError",
        **dict.fromkeys(("needuml", "needgantt", "needsequence"), "sphinxcontrib.plantuml"),
    }
    reported = left_out(printed)
    assert set(reported) == {line_of(printed, source) for source in causes}
    for source, cause in causes.items():
        assert cause in reported[line_of(printed, source)]
    assert count(printed, "notincluded") == len(causes)


def test_charts_are_printed(bare):
    """Each is a drawing with its text as outlines, so the alternative text tells of it."""
    assert all(f"/Alt({name})".encode() in bare[0].case.data for name in ("Shares", "Bars", "Line"))


def test_a_label_stays_within_its_box(tmp_path):
    with open_engine() as engine:
        env = SimpleNamespace(config=None, srcdir=tmp_path, doctreedir=tmp_path)
        code = f"digraph {{ node [shape=box, margin=0]; {'m' * 40} }}"
        (svg,) = programs.Programs(env, engine.scratch).graphviz(code, beside="index").pictures
    width = float(re.search(rb'<svg width="(\d+)pt"', svg)[1])
    # The advance of an m in each font, in em, at Graphviz's 14 pt.
    assert width >= 40 * 14 * (0.974 if b"DejaVu Sans" in svg else 0.77) * 0.98


def test_the_web_pages_are_written_without_any_program(bare):
    assert bare[1].status == 0
    assert (bare[1].out / "index.html").is_file()


def test_without_the_plantuml_program_only_needflow_is_drawn(tmp_path):
    package("sphinxcontrib.plantuml")
    text = f"{NEEDS}\n.. needflow::\n\n.. uml:: door.puml\n\n.. uml::\n\n   A -> B\n"
    conf = WITH_PLANTUML + 'plantuml = "no-such-program"'
    printed = print_page(tmp_path, text, conf, {"door.puml": "A -> B"})
    assert count(printed, "SpecificationLatchSPEC_LATCH") == 1
    reported = left_out(printed)
    assert list(reported) == [line_of(printed, "door.puml"), line_of(printed, "door.puml") + 2]
    assert all("'no-such-program' cannot be run" in message for message in reported.values())
    assert "Diagram not included: door.puml" in printed.case


@pytest.fixture
def plantuml(monkeypatch):
    """Its settings. Java starts faster with these options, and says that it took them."""
    package("sphinxcontrib.plantuml")
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
    return f"{WITH_PLANTUML}plantuml = [{program('plantuml')!r}]\n"


def test_plantuml_draws(tmp_path, plantuml):
    text = f"""{NEEDS}
.. needflow::

.. uml:: drawings/door.puml
   :caption: Closing

.. needsequence::
   :start: SPEC_LATCH

.. uml::

   A -> ;; B
"""
    files = {
        "drawings/door.puml": "@startuml\n!include part.puml\nnewpage\nA -> B : later\n@enduml",
        "drawings/part.puml": "Driver -> Tür : close",
    }
    conf = plantuml + 'needs_diagram_template = "Styled {{id}}"'
    printed = print_page(tmp_path, text, conf, files)
    for text in ("Styled SPEC_LATCH", "Tür", "close", "later", "Closing"):
        assert text in printed.case, text
    (message,) = left_out(printed).values()
    assert "Syntax Error" in message
    assert count(printed, "notincluded") == 1


def test_needflow_is_drawn_where_plantuml_finds_no_dot(tmp_path, monkeypatch, plantuml):
    monkeypatch.setenv("GRAPHVIZ_DOT", str(tmp_path / "no-dot"))
    printed = print_page(tmp_path, f"{NEEDS}\n.. needflow::\n", plantuml)
    assert count(printed, "SpecificationLatchSPEC_LATCH") == 1
    assert not left_out(printed)


#: Takes the arguments of Mermaid's command, which needs Node and a browser.
STAND_IN = """
import sys, time, pathlib
from PIL import Image
source, picture = (sys.argv[sys.argv.index(flag) + 1] for flag in ("-i", "-o"))
code = pathlib.Path(source).read_text(encoding="utf-8")
with pathlib.Path(__file__).with_name("runs.txt").open("a") as runs:
    runs.write("run\\n")
time.sleep(60 * ("slow" in code))
if "wrong" in code:
    sys.exit("Error: Parse error on line 1")
Image.new("RGB", (90, 30), "red").save(picture)
"""


def with_stand_in(tmp_path, text):
    script = tmp_path / "mmdc.py"
    if not script.exists():
        script.write_text(STAND_IN, encoding="utf-8")
    conf = f'extensions += ["sphinxcontrib.mermaid"]\nmermaid_cmd = {[sys.executable, str(script)]}'
    return print_page(tmp_path, text, conf)


def test_the_mermaid_command_runs_once_for_a_diagram_and_again_after_a_fault(tmp_path):
    text = ".. mermaid::\n\n   graph LR\n\n.. mermaid::\n\n   wrong\n"
    for runs in (2, 3):
        printed = with_stand_in(tmp_path, text)
        assert (tmp_path / "runs.txt").read_text(encoding="utf-8").count("run") == runs
        assert [i.image.size for p in printed.case.reader.pages for i in p.images] == [(90, 30)]
        assert list(left_out(printed)) == [8]
        assert "Parse error on line 1" in left_out(printed)[8]


def test_a_program_that_hangs_does_not_stop_the_pdf(tmp_path, monkeypatch):
    monkeypatch.setattr(programs, "TIME_LIMIT", 0.3)
    printed = with_stand_in(tmp_path, ".. mermaid::\n\n   slow\n")
    assert "took more than" in left_out(printed)[4]
    assert "Diagram not included: Mermaid" in printed.case
