"""The reference, as tables made from what the package declares."""

from __future__ import annotations

import importlib
import math
from collections.abc import Iterable, Iterator, Sequence

import click
from docutils import nodes
from layer_picture import layers as layers

from sphinx_safety.case.importing import OPTIONS
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.role_profiles import PROFILES
from sphinx_safety.case.model.sections import SECTIONS
from sphinx_safety.case.model.settings import SETTINGS, Setting
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.cli import COMMANDS, command_of
from sphinx_safety.diagnostics import Rule
from sphinx_safety.extension.needs.computed_fields import COMPUTED
from sphinx_safety.language.functions import FUNCTIONS
from sphinx_safety.methods.common_cause.beta_annex_d.checklist import LOGIC
from sphinx_safety.methods.framework import Input
from sphinx_safety.methods.framework.registry import find_method
from sphinx_safety.views.reports import reports as all_reports
from sphinx_safety.views.wording import numbered

Nodes = Iterator[nodes.Node]


def _text(text: str) -> nodes.paragraph:
    return nodes.paragraph("", text, support_smartquotes=False)


def _code(text: str) -> nodes.paragraph:
    return nodes.paragraph("", "", nodes.literal("", text))


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> nodes.table:
    """The first column holds names, which are set as code."""

    def row(cells: Iterable[nodes.Node]) -> nodes.row:
        return nodes.row("", *(nodes.entry("", cell) for cell in cells))

    group = nodes.tgroup("", *(nodes.colspec(colwidth=1) for _ in header), cols=len(header))
    group += nodes.thead("", row(map(_text, header)))
    group += nodes.tbody("", *(row([_code(name), *map(_text, rest)]) for name, *rest in rows))
    return nodes.table("", group, classes=["colwidths-auto"], align="left")


def _heading(name: str) -> nodes.rubric:
    return nodes.rubric("", "", nodes.literal("", name))


def _takes(declared: Input) -> str:
    parts = [", ".join(declared.choices) or declared.kind.label]
    for word, limit in (("from", declared.minimum), ("up to", declared.maximum)):
        if limit is not None and math.isfinite(limit):
            parts.append(f"{word} {limit:,.15g}")
    parts += ["one or a list"] if declared.many else []
    parts += [f"default {declared.default}"] if declared.default else []
    return "; ".join([*parts, *(["optional"] if declared.optional else [])])


def method(name: str) -> Nodes:
    found = find_method(name)
    yield _heading(f":method: {name}")
    yield _text(found.summary)
    if found.inputs:
        rows = ((i.name, _takes(i), i.meaning) for i in found.inputs)
        yield _table(("Input", "Takes", "Meaning"), rows)
    if found.outputs:
        rows = ((o.name, o.kind.label, o.meaning) for o in found.outputs)
        yield _table(("Output", "Is a", "Meaning"), rows)


def items() -> Nodes:
    for kind in ITEM_TYPES.values():
        yield _heading(f".. {kind.name}::")
        yield _text(kind.meaning)
        rows = [
            (
                f":{option.name}:",
                ("Required. " if option.required else "")
                + option.meaning
                + (f" One of: {', '.join(option.choices)}." if option.choices else ""),
            )
            for option in kind.options
        ]
        rows += [(f":{n}:", f"A link to any {LINK_TYPES[n].target or 'need'}.") for n in kind.links]
        yield _table(("Option", "Meaning"), rows)


def computed() -> Nodes:
    yield _table(("Field", "Type", "Meaning"), ((name, *rest) for name, rest in COMPUTED.items()))


def reports() -> Nodes:
    for name, report in sorted(all_reports().items()):
        yield _heading(f".. {name}::")
        yield _text(report.meaning)
        rows = [("argument", report.argument)] if report.argument else []
        if rows := rows + [(f":{option}:", text) for option, text in report.options.items()]:
            yield _table(("Takes", "Meaning"), rows)


def rules() -> Nodes:
    rows = ((r.label, r.level.value, r.meaning, numbered(r.heading, 2)) for r in Rule)
    yield _table(("Rule", "Severity", "Finds", "The assessor reads"), rows)


def _default(setting: Setting) -> str:
    return str(setting.default) if str(setting.default).isdigit() else repr(setting.default)


def settings() -> Nodes:
    rows = (
        (s.name, text if len(text := _default(s)) < 40 else "See below", s.meaning)
        for s in SETTINGS.values()
    )
    yield _table(("Setting", "Default", "Meaning"), rows)


def role_profile(name: str) -> Nodes:
    rows = (
        (s.by, ", ".join(s.roles), ", ".join(s.others), str(s.sil or "any"), s.unless or "")
        for s in PROFILES[name].separations
    )
    yield _table(("By", "Role", "Kept apart from", "From SIL", "Unless it has"), rows)


def sections() -> Nodes:
    yield _table(("Name", "Section"), SECTIONS.items())


def functions() -> Nodes:
    yield _table(("Function", "Gives"), ((name, f.meaning) for name, f in FUNCTIONS.items()))


def import_options() -> Nodes:
    yield _table(("Option", "Meaning"), OPTIONS.items())


def checklist() -> Nodes:
    rows = ((name, item.measure, f"{item.x:g}", f"{item.y:g}") for name, item in LOGIC.items())
    yield _table(("Item", "Measure", "X", "Y"), rows)


def columns(path: str) -> Nodes:
    """The columns of a table layout, by its path under ``methods``."""
    module, _, name = path.rpartition(".")
    layout = getattr(importlib.import_module(f"sphinx_safety.methods.{module}"), name)
    rows = ((c.name, ", ".join((*c.synonyms, *c.fallbacks))) for c in layout.columns)
    yield _table(("Column", "Also found under"), rows)


def commands() -> Nodes:
    for name in COMMANDS:
        command = command_of(name)
        usage = command.collect_usage_pieces(click.Context(command))
        yield _heading(" ".join(["sphinx-safety", name, *usage]))
        yield _text(" ".join((command.help or "").split()))
        options = (option for option in command.params if isinstance(option, click.Option))
        yield _table(("Option", "Meaning"), ((", ".join(o.opts), o.help or "") for o in options))
