"""Our settings, and our types, fields, links and directives beside the project's own.

Ours come last, right before sphinx-needs builds its schema. So every other extension finds its
names free, whenever it adds them, and we know all that are taken.
"""

import difflib
from copy import copy
from dataclasses import replace
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx_needs.api import add_field, add_need_type
from sphinx_needs.config import NeedsSphinxConfig
from sphinx_needs.data import NeedsCoreFields
from sphinx_needs.directives.need import NeedDirective
from sphinx_needs.needs import create_schema

from sphinx_safety.case.model.declaration import ANSWERS
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.settings import CONF, SETTINGS, read_settings
from sphinx_safety.case.model.vocabulary import ITEM_TYPES
from sphinx_safety.diagnostics import Problem, Rule
from sphinx_safety.extension.host import private_names
from sphinx_safety.extension.host.foreign_directives import directive_named, has_role, take_over
from sphinx_safety.extension.needs.computed_fields import COMPUTED, stand_in
from sphinx_safety.extension.needs.needextend import watched
from sphinx_safety.extension.needs.shared_fields import KEPT
from sphinx_safety.extension.reading.items import IgnoreDirective, ItemDirective
from sphinx_safety.extension.reading.reports import ReportDirective
from sphinx_safety.extension.reading.value_role import QuoteRole
from sphinx_safety.extension.state import Naming, state_of
from sphinx_safety.views.reports import reports

#: No dot, which parts an ID from a value's name.
ID_PATTERN = r"^\w[\w-]*$"


def setup(app: Sphinx) -> None:
    for setting in SETTINGS.values():
        # Only the names matter while reading. The stamps of written pages cover the others.
        app.add_config_value(
            setting.name,
            setting.default,
            "env" if setting.name == "safety_names" else "",
            types=(str, int, dict, list, tuple, type(None)),
            description=setting.meaning,
        )
    app.add_directive("safety-ignore", IgnoreDirective)
    app.connect("config-inited", _read_settings)
    # sphinx-needs takes in the project's own fields at 500, and checks their use from 550.
    app.connect("config-inited", _add_fields_in_use, priority=549)
    app.connect("config-inited", _allow_our_ids, priority=900)
    private_names.replace_listener(app, "env-before-read-docs", create_schema, _create_schema)


def _read_settings(app: Sphinx, config: Config) -> None:
    state = state_of(app)
    names = [setting.name for setting in SETTINGS.values()]
    state.settings, state.problems = read_settings({name: config[name] for name in names})
    state.naming = Naming(dict(state.settings.names))
    # Sphinx adds the parsers' suffixes to its default, which the next project in a process inherits.
    config.source_suffix = copy(config.source_suffix)
    # Sphinx pickles its configuration, and functions from conf.py cannot be pickled.
    config.safety_methods = []
    for name in private_names.names_set_by_project(config):
        close = difflib.get_close_matches(
            name.lower(), [*names, "safety_pdf", "safety_docx"], 1, 0.87
        )
        if close and name.partition(".")[0] not in config:
            message = f"There is no setting '{name}'. Did you mean '{close[0]}'?"
            state.problems.append(Problem(Rule.INVALID_SETTING, None, CONF, message))


def _allow_our_ids(app: Sphinx, config: Config) -> None:
    pattern = config.needs_id_regex
    set_by_project = "needs_id_regex" in private_names.names_set_by_project(config)
    if not set_by_project and pattern == config.values["needs_id_regex"].default:
        config.needs_id_regex = f"{pattern}|{ID_PATTERN}"


def _add_fields_in_use(app: Sphinx, config: Config) -> None:
    """Those that the project's configuration refers to cannot wait."""
    needs = NeedsSphinxConfig(config)
    uses = repr(
        (config.needs_string_links, needs.card_layouts, private_names.variant_options(config))
    )
    _add_fields(app, {name: v for name, v in _fields(app).items() if repr(name) in uses})


def _create_schema(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    state, config = state_of(app), app.config
    if not state.registered:
        _register(app)
        state.registered = True
    written = state.naming.written
    links = {
        written(link.name): {
            "outgoing": link.outgoing,
            "incoming": link.incoming,
            "allow_dead_links": True,  # They are our finding, not a warning of sphinx-needs.
            "parse_dynamic_functions": False,
        }
        for link in LINK_TYPES.values()
        if written(link.name) in state.naming.fields
    }
    # Link types have no API. Left in the configuration, ours would look like a change of it.
    theirs = config.needs_links
    config.needs_links = theirs | links
    try:
        create_schema(app, env, docnames)
    finally:
        config.needs_links = theirs
    names = sorted(state.naming.types), sorted(state.naming.fields)
    if vars(env).get("safety_names") != names:
        docnames.extend(sorted(env.found_docs.difference(docnames)))
        vars(env)["safety_names"] = names


def _yield_answers(app: Sphinx) -> None:
    """A project's own field or link of that name keeps its meaning, and ours gets another."""
    state = state_of(app)
    if ANSWERS in _taken_names(app) - state.naming.fields:
        names = {ANSWERS: stand_in(ANSWERS), **state.settings.names}
        state.settings = replace(state.settings, names=names)
        state.naming = replace(state.naming, renamed=names)


def _register(app: Sphinx) -> None:
    state = state_of(app)
    _yield_answers(app)
    _add_fields(app, _fields(app))
    shared = COMPUTED.keys() - state.naming.fields
    _add_fields(app, {stand_in(name): COMPUTED[name] for name in sorted(shared)})
    _add_fields(app, {KEPT: ("array", "Options that the project's fields cannot hold.")})
    taken = _taken_names(app)
    links = {n for n in map(state.naming.written, LINK_TYPES) if taken.isdisjoint({n, f"{n}_back"})}
    state.naming = replace(state.naming, types=_add_types(app), fields=state.naming.fields | links)
    for name in reports():
        directive = type(name, (ReportDirective,), {"report_name": name})
        app.add_directive(f"safety-{name}" if directive_named(app, name) else name, directive)
    app.add_role("safety-value" if has_role(app, "safety") else "safety", QuoteRole())
    if extension := directive_named(app, "needextend"):
        take_over(app, "needextend", watched(extension))


def _add_types(app: Sphinx) -> frozenset[str]:
    """The need types that only we define."""
    taken, added = {kind["directive"] for kind in NeedsSphinxConfig(app.config).types}, []
    for kind in ITEM_TYPES.values():
        name = state_of(app).naming.written(kind.name)
        theirs = directive_named(app, name)
        if name not in taken:
            app.add_directive(name, NeedDirective, override=True)  # Or sphinx-needs would warn.
            add_need_type(app, name, kind.label, "", kind.colour)
            added.append(name)
        take_over(app, name, type(name, (ItemDirective,), {"theirs": theirs}))
    return frozenset(added)


def _fields(app: Sphinx) -> dict[str, tuple[str, str]]:
    """Each field's JSON type and meaning."""
    written = state_of(app).naming.written
    options = {written(o.name): o.meaning for k in ITEM_TYPES.values() for o in k.options}
    return {name: ("string", meaning) for name, meaning in options.items()} | COMPUTED


def _add_fields(app: Sphinx, fields: dict[str, tuple[str, str]]) -> None:
    state, taken = state_of(app), _taken_names(app)
    free = {name: field for name, field in fields.items() if name not in taken}
    for name, (json_type, meaning) in free.items():
        schema: Any = {"type": json_type}
        if json_type == "array":
            schema["items"] = {"type": "string"}
        add_field(name, meaning, schema=schema, nullable=True, parse_dynamic_functions=False)
    state.naming = replace(state.naming, fields=state.naming.fields.union(free))


def _taken_names(app: Sphinx) -> set[str]:
    needs = NeedsSphinxConfig(app.config)
    kinds: list[Any] = list(needs.types)
    return {
        *NeedsCoreFields,
        *private_names.declared_names(app.config),
        *needs.filter_data,
        *(name for kind in kinds for key in ("fields", "links") for name in kind.get(key, ())),
    }
