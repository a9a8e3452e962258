"""Writing the explorer and its data, anew in every build. No other page holds any of that data."""

import hashlib
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx_needs.config import NeedsSphinxConfig
from sphinx_needs.data import SphinxNeedsData

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.exports.html.explorer.data import Published, as_script, trace_of
from sphinx_safety.exports.html.explorer.index import PLACE, TITLE, page_body
from sphinx_safety.extension.state import assessment_of, state_of
from sphinx_safety.extension.writing.addresses import free_name, remove_old_page
from sphinx_safety.extension.writing.source_files import WEB_BUILDERS

STATIC = Path(__file__).parent / "static"
#: Of the page, and of its folder in the output's _static.
NAME = "safety-explorer"
_OWN_SCRIPTS = ("dagre/dagre.min.js", "trace.js", "graph.js", "explorer.js")


def setup(app: Sphinx) -> None:
    app.connect("write-started", _prepare)
    app.connect("html-page-context", _add_scripts, priority=100)
    app.connect("build-finished", _write)


def explorer_page(builder: Builder) -> str | None:
    """The page's name, as of a document, if this build has one."""
    has_page = builder.name in WEB_BUILDERS and not assessment_of(builder.env).empty
    return free_name(builder, NAME) if has_page else None


def _prepare(app: Sphinx, builder: Builder) -> None:
    """Before any page, which names each script with its checksum."""
    name = vars(builder)["safety_explorer"] = explorer_page(builder)
    if builder.name not in WEB_BUILDERS:
        return
    folder = Path(app.outdir, "_static", NAME)
    remove_old_page(builder, NAME, PLACE)
    if name:
        for file in (file for file in STATIC.rglob("*") if file.is_file()):
            write_atomically(folder / file.relative_to(STATIC), file.read_bytes())
    elif (folder / "version.js").is_file():
        shutil.rmtree(folder)


def _add_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    builder: Any = app.builder
    if not (name := vars(builder).get("safety_explorer")):
        return
    address = {"data-explorer": builder.get_target_uri(name)}
    builder.add_css_file(f"{NAME}/previews.css")
    builder.add_js_file(f"{NAME}/previews.js", defer="defer", **address)
    if page == name:
        builder.add_css_file(f"{NAME}/explorer.css")
        for script in _OWN_SCRIPTS:
            builder.add_js_file(f"{NAME}/{script}", defer="defer")
        if builder.name == "singlehtml":
            _lead_to_single_page(context, builder)


def _lead_to_single_page(context: dict[str, Any], builder: StandaloneHTMLBuilder) -> None:
    """Sphinx takes every document to be on the page at hand."""
    single = builder.config.root_doc + builder.link_suffix
    pathto, toctree = context["pathto"], context["toctree"]

    def path_from_here(name: str, *arguments: Any, **options: Any) -> str:
        if name in builder.env.found_docs:
            return f"{single}{builder.get_target_uri(name)}"
        return str(pathto(name, *arguments, **options))

    context["pathto"] = path_from_here
    context["toctree"] = lambda **options: toctree(**options).replace('href="#', f'href="{single}#')


def _write(app: Sphinx, exception: Exception | None) -> None:
    builder, name = app.builder, vars(app.builder).get("safety_explorer")
    if exception is not None or not name:
        return
    assert isinstance(builder, StandaloneHTMLBuilder)
    case, folder = assessment_of(app.env), Path(app.outdir, "_static", NAME)
    trace = trace_of(case, _published(builder, case), _own_links(app, case))
    data = as_script("data", trace)
    write_atomically(folder / "data.js", data)
    # Pages ask for this small file afresh, and so never take an old data.js from a cache.
    version = hashlib.sha256(data).hexdigest()[:16]
    write_atomically(folder / "version.js", as_script("version", version))
    root = "../" * builder.get_target_uri(name).count("/")
    builder.handle_page(name, {"title": TITLE, "body": page_body(trace, root)})


def _published(builder: StandaloneHTMLBuilder, case: Assessment) -> dict[str, Published]:
    needs = SphinxNeedsData(builder.env).get_needs_view()
    pages = {docname: builder.get_target_uri(docname) for docname in builder.env.found_docs}
    if builder.name == "singlehtml":
        pages = dict.fromkeys(pages, builder.config.root_doc + builder.link_suffix)
    if not NeedsSphinxConfig(builder.config).include_needs:
        pages = {}
    found = {}
    for key in case.items:
        # An item of a related case has that case's card.
        need = needs[key if key in needs else key.partition(".")[0]]
        page = pages.get(need["docname"] or "")
        address = None if page is None or need["hide"] else f"{page}#{need['id']}"
        if need["is_external"]:
            address = need["external_url"]
        words = (need["type_name"], need["status"] or "") if key in needs else ()
        found[key] = Published(address, *words)
    return found


def _own_links(app: Sphinx, case: Assessment) -> Iterator[tuple[str, str, str]]:
    """The links that the project declares, where the case has not taken them for its own."""
    data, naming = SphinxNeedsData(app.env), state_of(app).naming
    needs = data.get_needs_view()
    links = [
        link for link in data.get_schema().iter_link_fields() if link.name not in naming.fields
    ]
    for key, need in needs.items():
        ours = {naming.written(name) for name in case.items[key].links}
        for link in (link for link in links if link.name not in ours):
            for target in need.get(link.name) or ():
                whole = target if target in needs else target.partition(".")[0]
                yield key, link.display.outgoing, whole if whole in needs else target
