"""Text that is lost between the file and the item, and text that only looks so.

Each entry is a document of its own, and one build reads all of a kind.
"""

import re
import textwrap

import pytest

from tests.support.projects import PASSING, Project

TREE = """\
.. calculation:: Relays
   :id: TREE@
   :method: fault-tree
   :demonstrates: THR_BRAKE

   mission_time = 20 years
   top = a and b
   a = tested(rate = 2e-8 /h, interval = 1 year)
   b = tested(rate = 2e-8 /h, interval = 1 year)
"""
GROUP = "cc = beta_factor(a, b, beta = 1 %)"
FORMULA = ".. calculation:: Lamp\n   :id: LAMP@\n   :demonstrates: THR_BRAKE\n\n   pfh = 0.01 FIT\n"
VOTED = """\
.. calculation:: Computer
   :id: VOTED@
   :method: iec61508
   :demonstrates: THR_BRAKE

   architecture = 1oo2
   lambda_du = 2 FIT
   lambda_dd = 9 FIT
   beta = 2 %
   beta_d = 1 %
   t1 = 1 year
   mttr = 8 h
"""
CHAIN = """\
.. calculation:: Watchdog
   :id: CHAIN@
   :method: markov
   :demonstrates: THR_BRAKE

   start = ok
   hazardous = [bad]
   ok -> bad : 1e-11 /h
   bad -> ok : 0.1 /h
"""
THR = ".. thr:: Part\n   :id: PART@\n   :value: 1e-9 /h\n   :limits: HAZ_SPAD\n"
HAZARD = ".. hazard:: Door\n   :id: DOOR@\n   :severity: marginal\n"


def fenced(item, marks="```"):
    head, _, rest = item.partition("\n")
    name, title = head.removeprefix(".. ").split("::")
    return f"{marks}{{{name}}}{title}\n{textwrap.dedent(rest)}{marks}\n"


def indented(text):
    return textwrap.indent(text, "   ")


MD_TREE, MD_FORMULA = fenced(TREE), fenced(FORMULA)
#: The file's suffix, its text, and words of the line that the error must name.
LOST = {
    "statement at the margin": ("rst", f"{TREE}{GROUP}\n", GROUP),
    "statement at the margin, set off": ("rst", f"{TREE}\n{GROUP}\n", GROUP),
    "statement with a mistake": ("rst", f"{TREE}cc = beta_factor(a, b, 1,5 %%)\n", "cc ="),
    "options in YAML, indented": ("md", "Text\n\n    ```{thr} Part\n    ---\n    id: Y@\n    value: 1 FIT\n    ---\n    ```\n", "thr"),
    "spaces in the braces": ("md", MD_FORMULA.replace("{calculation}", "{ calculation }"), "Lamp"),
    "sum that goes on": ("rst", f"{FORMULA}+ 5 FIT\n", "+ 5"),
    "continuation line": ("rst", f"{TREE}   cc = beta_factor(a, b,\nbeta = 1 %)\n", "beta = 1"),
    "requirement": ("rst", f"{FORMULA}\nBut also:\n\n   require pfh < 1 FIT\n", "require"),
    "hash comment": ("rst", f"{TREE}\n# Score\n   {GROUP}\n", GROUP),
    "comment with a colon": ("rst", f"{TREE}\n# Common cause, from the score:\n   {GROUP}\n", GROUP),
    "comment": ("rst", f"{TREE}\n.. Score\n\n   {GROUP}\n", GROUP),
    "prose": ("rst", f"{TREE}\nFrom the\nchecklist:\n\n   {GROUP}\n", GROUP),
    "group with a value of its own": ("rst", f"{TREE}\nSo:\n\n   f = 1 %\n   cc = beta_factor(a, b, beta = f)\n", "cc ="),
    "title": ("rst", f"{TREE}\nCommon cause\n------------\n\n   {GROUP}\n", GROUP),
    "note": ("rst", f"{TREE}\n.. note:: Score\n\n   {GROUP}\n", GROUP),
    "two colons": ("rst", f"{TREE}\n::\n\n   {GROUP}\n", GROUP),
    "transition": ("rst", f"{CHAIN}\nAnd by wear:\n\n   ok -> worn : 1e-6 /h\n", "worn"),
    "optional input": ("rst", f"{VOTED}\nRepair is slow.\n\n   mrt = 900 h\n", "mrt"),
    "statement in the title": ("rst", TREE.replace("Relays\n", f"Relays\n   {GROUP}\n"), GROUP),
    "statement in a value": ("rst", TREE.replace("BRAKE\n", f"BRAKE\n   :author: A\n      {GROUP}\n"), GROUP),
    "nested calculation": ("rst", f".. container::\n\n{indented(TREE)}\n   {GROUP}\n", GROUP),
    "option after a comment": ("rst", f"{THR}.. Agreed\n   :percentile: 95\n", ":percentile:"),
    "option after prose": ("rst", f"{THR}\nAgreed.\n\n   :apportions: THR_BRAKE\n", ":apportions:"),
    "option in a note": ("rst", f"{THR}.. note::\n   :percentile: 95\n", ":percentile:"),
    "option in the text": ("rst", f"{THR}\n   Agreed.\n\n   :scope: each\n", ":scope:"),
    "second link at the margin": ("rst", f"{THR}   :apportions: THR_BRAKE,\nTHR_OTHER\n", "THR_OTHER"),
    "item in a calculation": ("rst", f"{TREE}\n{indented(FORMULA)}", "Lamp"),
    "item in maths": ("rst", f".. math::\n\n   x = 1\n\n{indented(FORMULA)}", "Lamp"),
    "item in a listing": ("rst", f".. code-block:: text\n\n   Output\n\n{indented(FORMULA)}", "Lamp"),
    "two items in a comment": ("rst", f".. Old\n\n{indented(HAZARD)}\n{indented(FORMULA)}", "Lamp"),
    "conflict": ("rst", "<<<<<<< HEAD\nOne\n=======\nTwo\n>>>>>>> other\n", "<<<"),
    "rest of a conflict": ("rst", "One\n\n||||||| base\n\nTwo\n", "|||"),
    "conflict without labels": ("rst", "<<<<<<<\nOne\n=======\nTwo\n>>>>>>>\n", ">>>"),
    "conflict in Markdown": ("md", "Text\n\n>>>>>>> other\n", ">>>"),
    "stray fence": ("md", f"{MD_TREE}{GROUP}\n```\n", GROUP),
    "stray tildes": ("md", f"{fenced(TREE, '~~~')}\n{GROUP}\n~~~\n", GROUP),
    "stray colons": ("md", f"{fenced(TREE, ':::')}\n{GROUP}\n:::\n", GROUP),
    "inner fence": ("md", f"{MD_TREE}output\n```\n{GROUP}\n```\n", GROUP),
    "inner fence, set off": ("md", f"{MD_TREE}\noutput\n\n```\n{GROUP}\n```\n", GROUP),
    "comment between options": ("md", fenced(f"{THR}   % Agreed\n   :percentile: 95\n"), ":percentile:"),
    "fence between options": ("md", f"{fenced(THR)}:percentile: 95\n```\n", ":percentile:"),
    "in a block quote": ("md", textwrap.indent(f"{MD_TREE}{GROUP}\n", "> ", bool), GROUP),
    "in eval-rst": ("md", f"```{{eval-rst}}\n{TREE}\n# Score\n   {GROUP}\n```\n", GROUP),
    "unclosed console": ("md", f"```console\n$ make\n\n{MD_FORMULA}", "Lamp"),
    "unclosed example": ("md", f"````md\nText\n\n{MD_FORMULA}", "Lamp"),
    "unclosed tildes": ("md", f"~~~text\n{MD_FORMULA}\n~~~\ncode\n~~~\n", "Lamp"),
    "unclosed before colons": ("md", f"```rst\n{fenced(FORMULA, ':::')}\n```py\nx\n```\n", "Lamp"),
    "unclosed maths": ("md", f"```{{math}}\nx\n\n{MD_FORMULA}", "Lamp"),
    "unclosed safety-ignore": ("md", f"````{{safety-ignore}}\nOld\n\n{MD_FORMULA}", "Lamp"),
    "unclosed before an import": ("md", "```text\n\n```{safety-import} log.csv\n```\n", "import"),
    "reStructuredText in Markdown": ("md", FORMULA, "Lamp"),
    "Markdown in reStructuredText": ("rst", fenced(FORMULA, "~~~"), "Lamp"),
    **{f"suffix {s}": (s, FORMULA, "Lamp") for s in ("txt", "rest", "RST", "rst.txt", "inc", "rsr", "v2")},
    "suffix markdown": ("markdown", MD_FORMULA, "Lamp"),
}  # fmt: skip
DOUBTED = {
    "literal block": ("rst", f"{TREE}\nOr else::\n\n   {GROUP}\n", GROUP),
    "far below": ("rst", f"{TREE}\nOne.\n\nTwo.\n\nThree.\n\n   {GROUP}\n", GROUP),
    "commented out": ("rst", f"{TREE}\n.. {GROUP}\n", GROUP),
    "conflict in an example": ("md", "```text\n<<<<<<< HEAD\n```\n", "<<<"),
    "template": ("template.txt", FORMULA, "Lamp"),
    "pattern in notes": ("txt", f"Copy this:\n\n{indented(FORMULA)}", "Lamp"),
    "term that changes nothing": ("rst", f"{FORMULA}\nspare = 5 FIT\n", "spare"),
    "rest of a formula": ("rst", f"{TREE}\n.. math::\n\n   \\beta \\lambda\n\n   {GROUP}\n", GROUP),
    "line with a remark": ("rst", f"{CHAIN}\nok -> bad : 2e-7 /h (common cause)\n", "common"),
    "example after a sentence": ("rst", f"{VOTED}\nWith slow repair we would add:\n\n   mrt = 900 h\n", "mrt"),
}  # fmt: skip
LEGAL = {
    "prose": ("rst", f"{TREE}\nWith beta = 10 % it is worse, and\nx = y holds too.\n"),
    "short prose": ("rst", f"{FORMULA}\nSIL = 4\n"),
    "quoted statement": ("rst", f"{TREE}\nThe gate is\n\n   top = a and b\n"),
    "other value": ("rst", f"{VOTED}\nWe also tried\n\n   t1 = 2 years\n"),
    "formula in a quote": ("rst", f"{VOTED}\nRoughly,\n\n   pfh = beta * lambda_du\n   k = n - m + 1\n"),
    "symbols": ("rst", f"{VOTED}\nwhere\n   mrt = the mean repair time\n"),
    "arrows": ("rst", f"{TREE}\nThe signal runs\n\n   a -> b\n"),
    "paragraph that begins with a value": ("rst", f"{FORMULA}\nspare = 5 FIT\nis left out.\n"),
    "result in capitals": ("rst", f"{FORMULA}\nPFH = 0.01 FIT\n"),
    "states": ("rst", f"{CHAIN}\nThe states are\n\n   ok = healthy\n   bad = unsafe\n   ok -> bad\n"),
    "legend": ("rst", f"{CHAIN}\nThe way there is\n\n   ok -> bad : 2 * lambda\n"),
    "banner": ("rst", "..\n   >>>>>>>>>> Generated <<<<<<<<<<\n"),
    "quote in Markdown": ("md", f"{MD_TREE}\n> {GROUP}\n"),
    "formula in Markdown": ("md", f"{MD_TREE}\nq = a * b\n"),
    "maths": ("rst", f"{TREE}\n.. math::\n\n   q = a * b\n"),
    "maths without a blank line": ("rst", f"{TREE}.. math::\n\n   q = a * b\n"),
    "code": ("rst", f"{TREE}\n.. code-block:: python\n\n   result = solve(a, b)\n"),
    "literal block": ("rst", f"{TREE}\nIn Python::\n\n   result = solve(a, b)\n"),
    "example of a statement": ("rst", f"{TREE}\nOne could add:\n\n.. code-block:: text\n\n   {GROUP}\n"),
    "old value in a comment": ("rst", f"{FORMULA}\n..\n   pfh = 2 FIT\n"),
    "set aside": ("rst", f"{TREE}\n.. safety-ignore::\n\n   {GROUP}\n"),
    "items without a blank line": ("rst", f"{FORMULA}{HAZARD}"),
    "fields in the text": ("rst", f"{HAZARD}\n   Found late.\n\n   :owner: Engineer A\n   :status: seen\n"),
    "options of another directive": ("rst", f"{HAZARD}\n.. needlist::\n   :status: open\n"),
    "title of seven": ("rst", "Hazards\n=======\n\nSecond\n<<<<<<<\n\nThird\n>>>>>>>\n"),
    "example of a conflict": ("rst", "Git writes::\n\n   <<<<<<< HEAD\n"),
    "example of an item": ("rst", f".. code-block:: rst\n\n   Text\n\n{indented(FORMULA)}"),
    "example as text": ("rst", f".. code-block:: text\n\n{indented(FORMULA)}"),
    "deleted": ("rst", f"{HAZARD}   :delete: true\n\n{indented(FORMULA)}"),
    "prose in Markdown": ("md", f"{MD_TREE}x = y is what follows.\n\n> top = a and b\n"),
    "code in Markdown": ("md", f"{MD_TREE}```python\nresult = solve(a, b)\n```\n"),
    "plain code in Markdown": ("md", f"{MD_TREE}\n```\nresult = solve(a, b)\n```\n"),
    "maths in Markdown": ("md", f"{MD_TREE}\n$$\nq = a * b\n$$\n"),
    "closed example": ("md", f"````text\n{MD_FORMULA}````\n\n~~~md\n{MD_FORMULA}~~~\n"),
    "example of reStructuredText": ("md", f"```rst\n{FORMULA}```\n"),
    "set aside in Markdown": ("md", f"````{{safety-ignore}}\n{MD_FORMULA}````\n"),
    "notes with an example": ("markdown", f"Write:\n\n````\n{MD_FORMULA}````\n\nOr:\n\n{textwrap.indent(MD_FORMULA, '    ')}"),
    "notes in text": ("txt", f"Write::\n\n{indented(FORMULA)}\nOr:\n\n```\n{FORMULA}```\n"),
    "copy of a document": ("txt", PASSING["calculations.rst"]),
    **{f"backup {s}": (s, FORMULA) for s in ("rst~", "rst.bak", "rst.orig", "rst.swp")},
}  # fmt: skip


def project_of(root, entries):
    project = Project(root).configure(
        extensions=["sphinx_safety", "myst_parser"],
        myst_enable_extensions=["colon_fence", "dollarmath"],
        suppress_warnings=["myst", "toc", "docutils"],
    )
    for number, (suffix, text, *_) in enumerate(entries.values()):
        project.write(f"d{number}.{suffix}", text.replace("@", f"_{number}"))
    return project


def lost_items(run, entries):
    """By the entry's name, the severity of each finding and the text of its line."""
    found, names = {name: [] for name in entries}, list(entries)
    for finding in (f for f in run.data["findings"] if f["rule"] == "lost-item"):
        number, line = map(int, re.fullmatch(r"d(\d+)\..*:(\d+)", finding["location"]).groups())
        text = entries[names[number]][1].splitlines()[line - 1]
        found[names[number]].append((finding["severity"], text))
    return found


def missed(run, entries, severity):
    return {
        name: found
        for name, found in lost_items(run, entries).items()
        if not any(said == severity and entries[name][2] in text for said, text in found)
    }


def test_what_is_lost_is_an_error_at_its_line(tmp_path):
    run = project_of(tmp_path / "case", LOST).check()
    assert (run.status, missed(run, LOST, "error")) == (1, {})


def test_it_is_so_in_a_parallel_build_and_in_the_next(tmp_path):
    entries = dict(list(LOST.items())[::4])
    project = project_of(tmp_path / "case", entries)
    for _ in range(2):
        run = project.sphinx("-j", "2", builder="dummy")
        assert (run.status, missed(run, entries, "error")) == (1, {})


def test_what_may_be_lost_is_a_doubt(tmp_path):
    run = project_of(tmp_path / "case", DOUBTED).check()
    assert (run.status, missed(run, DOUBTED, "warning")) == (0, {})


def test_ordinary_text_is_left_alone(tmp_path):
    run = project_of(tmp_path / "case", LEGAL).check()
    assert {name: found for name, found in lost_items(run, LEGAL).items() if found} == {}
    assert run.status == 0, run.messages()


CUT = f"{TREE}\n# Score\n   {GROUP}\n".replace("@", "")


@pytest.mark.parametrize(
    ("document", "include", "part", "place"),
    [
        ("more.rst", ".. include:: part.inc", CUT, "part.inc:12"),
        (
            "more.rst",
            ".. include:: part.inc\n   :end-line: 9",
            f"{TREE}   {GROUP}\n",
            "part.inc:10",
        ),
        ("more.md", "```{include} part.inc\n```", f"{MD_TREE}{GROUP}\n", "part.inc:11"),
        ("more.md", "```{include} part.inc\n```", f"```text\n{MD_FORMULA}", "part.inc:2"),
        ("more.rst", ".. include:: part.inc", "Text\n\n>>>>>>> other\n", "part.inc:3"),
    ],
)
def test_included_files_are_accounted_for(tmp_path, document, include, part, place):
    project = project_of(tmp_path / "case", {}).write("part.inc", part.replace("@", ""))
    run = project.write(document, f"{include}\n").check()
    assert (run.status, run.messages("lost-item").partition(": ")[0]) == (1, place)


def test_a_file_that_appears_or_is_mended_changes_the_next_build(project):
    assert project.sphinx(builder="dummy").status == 0
    run = project.write("parts/lamp.md", MD_FORMULA.replace("@", "")).sphinx(builder="dummy")
    assert (run.status, run.data["items"]["THR_BRAKE"]["verdict"]) == (1, "not-demonstrated")
    assert re.match(r'parts/lamp.md:1: LAMP .* Add "myst_parser"', run.messages("lost-item"))
    assert project.configure(exclude_patterns=["parts"]).sphinx(builder="dummy").status == 0


def test_two_files_of_one_name_lose_no_item(tmp_path):
    project = project_of(tmp_path / "case", {}).write("twin.md", MD_FORMULA.replace("@", "_A"))
    run = project.write("twin.rst", FORMULA.replace("@", "_B")).check()
    assert "another file of this name" in run.messages("lost-item")


def test_files_that_are_no_part_of_the_case_are_left_alone(project):
    lamp = FORMULA.replace("@", "")
    project.configure(exclude_patterns=["drafts"], templates_path=["forms"])
    for name in ("drafts/a.txt", "forms/a.txt", "other/a.txt", ".old/a.txt", "_build/a.txt"):
        project.write(name, lamp)
    project.write("site/_sources/a.rst.txt", lamp).write("other/conf.py", "")
    project.write("drafts/b.rst", ".. include:: ../part.inc").write("part.inc", lamp)
    project.write("shown.txt", lamp).append("hazards.rst", ".. literalinclude:: shown.txt")
    project.replace("shown.txt", "shown.txt\n   :language: rst")
    run = project.check()
    assert (run.status, run.messages("lost-item")) == (0, "")


def test_a_label_may_stand_before_an_item(project):
    project.replace(".. thr::", ".. _budget:\n\n.. thr::")
    run = project.append("calculations.rst", "See :ref:`the budget <budget>`.").sphinx()
    assert run.status == 0
    assert run.page("hazards").find(id="budget")
    assert run.page("calculations").find(href="hazards.html#budget")
