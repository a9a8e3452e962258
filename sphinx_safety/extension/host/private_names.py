"""All that we use of Sphinx, docutils and sphinx-needs which they do not offer in public.

Each function has a test of its own, which fails when the name behind it moves.
"""

from collections.abc import Callable, Mapping
from typing import Any

from docutils.parsers.rst import directives, roles
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx_needs.config import _NEEDS_CONFIG, NeedsSphinxConfig
from sphinx_needs.data import SphinxNeedsData
from sphinx_needs.need_item import NeedItem

_Listener = Callable[..., None]


def needs_so_far(env: BuildEnvironment) -> dict[str, NeedItem]:
    """Without the resolving that the public view sets off."""
    return SphinxNeedsData(env)._env_needs


def declared_names(config: Config) -> set[str]:
    """The fields and links that the project and its extensions have declared."""
    needs = NeedsSphinxConfig(config)
    older = (link["option"] for link in needs._extra_links)
    return {*_NEEDS_CONFIG.fields, *needs._fields, *needs._links, *older}


def variant_options(config: Config) -> list[str]:
    return NeedsSphinxConfig(config)._variant_options


def names_set_by_project(config: Config) -> list[str]:
    return [*config._raw_config, *config.overrides]


def application_of(env: BuildEnvironment) -> Sphinx:
    return env._app if hasattr(env, "_app") else env.app


def write_warning(app: Sphinx, line: str) -> None:
    """Past the logger, so that -W does not count it."""
    app._warning.write(f"{line}\n")


def registered_directives() -> Mapping[str, Any]:
    return dict(vars(directives)["_directives"])


def registered_roles() -> Mapping[str, Any]:
    return dict(vars(roles)["_roles"])


def replace_listener(app: Sphinx, event: str, old: _Listener, new: _Listener) -> None:
    listeners = app.events.listeners[event]
    index = [listener.handler for listener in listeners].index(old)
    listeners[index] = listeners[index]._replace(handler=new)


class _Needs(dict[str, NeedItem]):
    def __repr__(self) -> str:
        return f"<{len(self)} needs>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as a plain dict, so that the environment does not name this class."""
        return dict, (), None, None, iter(self.items())


def shorten_debug_log(env: BuildEnvironment) -> None:
    """For speed, under our own command: Sphinx takes the repr of all needs at two events."""
    vars(env)["_needs_all_needs"] = _Needs(needs_so_far(env))
