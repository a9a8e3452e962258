"""Each private name of Sphinx, docutils and sphinx-needs that we use is still where it was."""

import ast
import io
from pathlib import Path

import pytest
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace
from sphinx_needs.data import SphinxNeedsData
from sphinx_needs.needs import create_schema

from sphinx_safety import extension
from sphinx_safety.extension.host import private_names

CONF = """
extensions = ["sphinx_needs"]
needs_fields = {"depot": {}}
needs_links = {"feeds": {}}
needs_extra_links = [{"option": "drains"}]
needs_variant_options = ["depot"]
from sphinx_needs.api import add_field
def setup(app):
    add_field("of_an_extension", "Added by code")
"""


@pytest.fixture
def app(tmp_path):
    """Without our extension, so that a name which has moved fails its own test alone."""
    (tmp_path / "conf.py").write_text(CONF, encoding="utf-8")
    (tmp_path / "index.rst").write_text(".. req:: One\n   :id: REQ_ONE\n", encoding="utf-8")
    with docutils_namespace():
        yield Sphinx(
            *(tmp_path, tmp_path, tmp_path / "out", tmp_path / "trees", "dummy"),
            confoverrides={"project": "Given"},
            status=None,
            warning=io.StringIO(),
        )


def test_needs_so_far(app):
    app.builder.read()
    assert list(private_names.needs_so_far(app.env)) == ["REQ_ONE"]


def test_declared_names(app):
    assert {"depot", "feeds", "drains", "of_an_extension"} <= private_names.declared_names(
        app.config
    )


def test_variant_options(app):
    assert private_names.variant_options(app.config) == ["depot"]


def test_names_set_by_project(app):
    names = private_names.names_set_by_project(app.config)
    assert ({"needs_fields", "project"} <= set(names), "author" in names) == (True, False)


def test_application_of(app):
    assert private_names.application_of(app.env) is app


def test_write_warning(app, monkeypatch):
    written = []
    monkeypatch.setattr(app, "_warning", type("Stream", (), {"write": written.append}))
    private_names.write_warning(app, "Said")
    assert written == ["Said\n"]


def test_registered_directives(app):
    assert "needtable" in private_names.registered_directives()


def test_registered_roles(app):
    assert "need" in private_names.registered_roles()


def test_replace_listener(app):
    called = []

    def instead(*arguments):
        called.append(create_schema(*arguments))

    private_names.replace_listener(app, "env-before-read-docs", create_schema, instead)
    app.builder.read()
    assert len(called) == 1


def test_shorten_debug_log(app):
    private_names.shorten_debug_log(app.env)
    app.builder.read()
    assert repr(SphinxNeedsData(app.env).get_needs_mutable()) == "<1 needs>"


def test_each_has_a_test_here():
    offered = (
        f
        for f in vars(private_names).values()
        if getattr(f, "__module__", "") == private_names.__name__
    )
    assert {f"test_{f.__name__}" for f in offered if f.__name__[0] != "_"} <= globals().keys()


def test_no_other_module_uses_one():
    def private(node):
        match node:
            case ast.Attribute(ast.Name("self" | "cls"), _):
                return False
            case (
                ast.Attribute(_, name)
                | ast.alias(name)
                | ast.Subscript(ast.Call(), ast.Constant(str(name)))
            ):
                return name[:1] == "_" and name[:2] != "__" and name not in ("_replace", "_asdict")

    found = {
        path.name
        for path in Path(extension.__file__).parent.rglob("*.py")
        if any(map(private, ast.walk(ast.parse(path.read_bytes()))))
    }
    assert found == {"private_names.py"}
