"""Cases made of items alone, assessed without Sphinx."""

import textwrap
from dataclasses import replace
from pathlib import Path

from sphinx_safety.case.assess import assess
from sphinx_safety.case.assessment import Project
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.settings import read_settings
from sphinx_safety.diagnostics import Location


def item(kind, key, content="", /, **given):
    """Links are given as IDs between commas."""
    links = {
        n: tuple(v.replace(" ", "").split(",")) for n, v in given.items() if n in LINK_TYPES and v
    }
    options = {n: str(v) for n, v in given.items() if n not in LINK_TYPES and v is not None}
    return Item(
        key,
        kind,
        key.title(),
        Location("case.rst", 1),
        options,
        links,
        textwrap.dedent(content).strip(),
    )


def changed(items, key, content=None, **given):
    """The items, with one of them given other options or links. None removes one."""

    def change(old):
        written = {**old.options, **{n: ",".join(v) for n, v in old.links.items()}, **given}
        return replace(
            item(old.type, key, old.content if content is None else content, **written),
            title=old.title,
        )

    return [change(old) if old.id == key else old for old in items]


def judge(items, root=Path(), project=None, **settings):
    read, problems = read_settings({f"safety_{name}": value for name, value in settings.items()})
    return assess(items, read, project or Project(root), (), problems)


def rules(case):
    return {finding.rule.label for finding in case.findings}


def errors(case):
    return {finding.rule.label for finding in case.errors}


def thread(budget="1e-7 /h", body="pfh = 5e-8 /h", method="formula", **thr):
    return [
        item("hazard", "H", severity="critical", frequency="rare", status="controlled"),
        item("thr", "T", value=budget, limits="H", **thr),
        item("safety-function", "F", mitigates="H"),
        item("safety-requirement", "R", refines="F"),
        item("calculation", "C", body, method=method, demonstrates="T"),
    ]
