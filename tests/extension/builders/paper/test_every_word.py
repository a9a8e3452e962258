"""Whatever can be written reaches the PDF and the Word file, also of a case that fails."""

import re
from itertools import count

import pytest

from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from tests.support.printing import write_project
from tests.support.projects import cli
from tests.support.reading_back import letters, text_of

#: Each § becomes a word that stands nowhere else.
TEXT = """
Case §
======

Prose §.

.. hazard:: Hazard §
   :id: HAZ
   :severity: critical
   :frequency: 1e-6 /h
   :tags: §, §
   :ticket: §

.. thr:: Limit §
   :id: THR
   :limits: HAZ
   :value: 30 % * SUM.§a

.. safety-requirement:: First in a row §
   :id: REQ_1
   :mitigates: HAZ
   :author: §
   :ticket: §

   Text § with a footnote [#note]_.

   - A list §

.. safety-requirement:: Second in a row §
   :id: REQ_2
   :refines: REQ_1, MISSING_§

   .. note:: A box §

.. safety-requirement:: With a table §
   :id: REQ_3
   :refines: REQ_1

   .. list-table:: Caption §

      * - Cell §

.. [#note] Footnote §.

.. calculation:: Formula §
   :id: SUM

   # A remark at the start §
   # in two lines §
   §a = 1e-7 /h   # Source §
   # A remark between §
   §b = (2 *      # In a bracket §
       # and on its own line there §
       §a)
   require §b > §a   # Why §
   # A remark at the end §

.. calculation:: Architecture §
   :id: VOTED
   :method: iec61508
   :demonstrates: THR

   architecture = 1oo1   # §
   lambda_du = 0.001 * SUM.§b   # §
   lambda_dd = 1 FIT
   beta = 2 %   # Not used by one channel §

.. calculation:: Tree §
   :id: TREE
   :method: fault-tree
   :single_faults: §
   :answers: calculation-unused: §

   mission_time = 20 years   # §
   top = §c or (§d and §e)   # Gate §
   §c = exponential(rate = 1 FIT)   # Event §
   §d = tested(rate = 1 FIT, interval = 1 year)
   §e = tested(rate = 2 FIT, interval = 1 year)
   §f = exponential(rate = 3 FIT)   # Under no gate §

.. calculation:: Chain §
   :id: CHAIN
   :method: markov

   start = §g
   hazardous = [§h]
   §g -> §h : 1e-9 /h   # Transition §
   §h -> §g : every 1 year   # Test §

.. calculation:: Parts §
   :id: PARTS
   :method: fmeda

   table = "parts.csv"   # §

.. calculation:: Broken §
   :id: BROKEN

   §i = nonsense(   # §

.. safety-import:: log.csv
   :type: hazard

.. toctree::

   markdown
"""
MARKDOWN = """# Markdown §

```{safety-requirement} Title §
:id: REQ_4
:refines: REQ_1

Text **§**.
```
"""
PARTS = """Module,Function,Component,Quantity,Rate (FIT),Failure mode,Fraction,Effect,Coverage,Diagnostic
§,§,§,1,10,§,60%,D,90%,§
,,,,,§,40%,S,0%,
"""
LOG = "ID,Hazard,Description,Severity,Cause,Remark\nHAZ_LOG,§,§,marginal,§,§\n"


def every_type():
    """One of each, with every option that takes free text or a choice that is not valid."""
    for kind in ITEM_TYPES.values():
        options = "".join(f"   :{o.name}: §\n" for o in kind.options if o.name != "answers")
        yield f".. {kind.name}:: §\n   :id: ANY_{kind.name.upper()}\n{options}\n   # §\n\n"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    numbers, named = count(100), {}

    def word(match):
        new = f"zq{next(numbers)}qz"
        return named.setdefault(match[1], new) if match[1] else new

    files = {
        "index.rst": TEXT + "\n" + "".join(every_type()),
        "markdown.md": MARKDOWN,
        "parts.csv": PARTS,
        "log.csv": LOG,
    }
    files = {name: re.sub(r"§([a-z]\b)?", word, text) for name, text in files.items()}
    conf = 'extensions += ["myst_parser"]\nneeds_fields = {"ticket": {"nullable": True}}'
    root = write_project(tmp_path_factory.mktemp("words"), files, conf)
    run = cli("build", root, "--format", "pdf,docx")
    assert run.status == 1, run.err
    assert "was not read" not in run.err
    return root / "_build", {
        w: line
        for text in files.values()
        for line in text.splitlines()
        for w in re.findall(r"zq\d+qz", line)
    }


@pytest.mark.parametrize("name", ["safety-case.pdf", "safety-case.docx"])
def test_every_word_is_printed(built, name):
    folder, words = built
    text = text_of(folder / name)
    assert len(words) > 140
    assert [line for word, line in words.items() if letters(word) not in text] == []
