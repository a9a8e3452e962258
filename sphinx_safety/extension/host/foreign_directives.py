"""Directives and roles that the project, or another extension, has under a name of ours."""

from collections.abc import Sequence
from typing import Any

from docutils import nodes
from docutils.parsers.rst import Directive
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.domains import Domain

from sphinx_safety.extension.host.private_names import registered_directives, registered_roles


def directive_named(app: Sphinx, name: str) -> type[Directive] | None:
    tables: list[Any] = [domain.directives for domain in _unprefixed(app)]
    return next((t[name] for t in (*tables, registered_directives()) if name in t), None)


def take_over(app: Sphinx, name: str, directive: type[Directive]) -> None:
    app.add_directive(name, directive, override=True)
    for domain in _unprefixed(app):
        if name in domain.directives:
            domain.directives[name] = directive


def has_role(app: Sphinx, name: str) -> bool:
    return name in registered_roles() or any(name in d.roles for d in _unprefixed(app))


def _unprefixed(app: Sphinx) -> list[Domain]:
    """The domains in which Sphinx looks a name up before it asks docutils."""
    domains = app.env.domains
    return [domains[name] for name in (app.config.primary_domain, "std") if name in domains]


def accepts(directive: type[Directive], option: str) -> bool:
    try:
        return bool(directive.option_spec and directive.option_spec[option])
    except KeyError:
        return False


def run_as(theirs: type[Directive], ours: Directive) -> Sequence[nodes.Node]:
    """Run a block that was parsed for our directive, which takes anything, as another."""
    spec: Any = theirs.option_spec
    options = {}
    for name, value in ours.options.items():
        if not accepts(theirs, name):
            raise ours.error(f'The "{ours.name}" directive has no option "{name}".')
        try:
            options[name] = spec[name](value)
        except (ValueError, TypeError) as error:
            raise ours.error(f'Invalid value of the option "{name}": {error}') from None
    text, content = "".join(ours.arguments), ours.content
    most = theirs.required_arguments + theirs.optional_arguments
    arguments = text.split(None, most - 1 if theirs.final_argument_whitespace else -1)
    if text and not most:
        source = ours.state_machine.get_source_and_line(ours.lineno)[0] or ""
        arguments, content = [], StringList([*text.splitlines(), ""], source) + content
    if not theirs.required_arguments <= len(arguments) <= most:
        raise ours.error(f'The "{ours.name}" directive cannot take {len(arguments)} arguments.')
    if content and not theirs.has_content:
        raise ours.error(f'The "{ours.name}" directive takes no content.')
    return theirs(
        *(ours.name, arguments, options, content, ours.lineno),
        *(ours.content_offset, ours.block_text, ours.state, ours.state_machine),
    ).run()
