"""Incremental builds that read and write all that a clean build would show differently."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import sphinx
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx_needs.data import NeedsMutable, SphinxNeedsData

from sphinx_safety import __version__
from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.extension.document_records import digest_or_nothing, records_of
from sphinx_safety.extension.host.private_names import needs_so_far
from sphinx_safety.extension.needs.collection import displaced
from sphinx_safety.extension.state import assessment_of, state_of
from sphinx_safety.extension.writing.explorer.page import explorer_page
from sphinx_safety.extension.writing.plain_nodes import TYPESET
from sphinx_safety.views.appearance import appearance_of
from sphinx_safety.views.quotes import quoted

#: What each page showed when it was last written. It lies in the output folder, since builders
#: share their doctrees.
STAMP = ".safety-stamp"


def setup(app: Sphinx) -> None:
    app.connect("env-get-outdated", _to_read_again)
    app.connect("env-before-read-docs", _forget_early, priority=100)
    app.connect("needs-before-post-processing", _note_resolved, priority=0)
    app.connect("builder-inited", _write_stale_pages_too)


def _note_resolved(app: Sphinx, needs: NeedsMutable) -> None:
    state_of(app).resolved = True


def _to_read_again(
    app: Sphinx, env: BuildEnvironment, added: set[str], changed: set[str], removed: set[str]
) -> list[str]:
    """Sphinx goes by file times, which a copy or a restore can set back."""
    if state_of(app).resolved:
        # The needs still hold what the last build made of them, such as a needextend now removed.
        return sorted(env.found_docs)
    needs = needs_so_far(env)
    outdated = {docname for docname, _ in displaced(env, needs)}
    for docname, record in records_of(env).items():
        sources = record.sources.items()
        if (
            record.lost
            or record.doubts
            or any(digest_or_nothing(Path(env.srcdir, name)) != digest for name, digest in sources)
        ):
            outdated.add(docname)
    return sorted(outdated & env.found_docs)


def _forget_early(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Or an item that moves to a document which is read earlier would meet its old self."""
    for docname in records_of(env).keys() & docnames:
        SphinxNeedsData(env).remove_doc(docname)


def _write_stale_pages_too(app: Sphinx) -> None:
    """The values are known only once the environment is pickled, too late for env-get-updated."""
    builder: Any = app.builder
    write = builder.write

    def write_with_stale(wanted: Iterable[str] | None, updated: Iterable[str], method: str) -> None:
        path, updated = Path(app.outdir, STAMP), list(updated)
        old = _read_stamp(path)
        new: dict[str, Any] = _stamp(app.env) | {"explorer": explorer_page(builder)}
        moved = any(new["homes"].get(key) != home for key, home in old.get("homes", {}).items())
        before = {} if moved else old.get("pages", {})
        pages = new["pages"].keys() | (old.get("pages", {}).keys() & app.env.found_docs)
        stale = {page for page in pages if before.get(page) != new["pages"].get(page)}
        if old.get("explorer") != new["explorer"]:  # Every page names it to the previews.
            stale = set(app.env.found_docs)
        if wanted is not None and (wanted := list(wanted)) != ["__all__"]:
            wanted = sorted({*wanted, *stale})
        # Until all is written, no page counts as current: the build may be interrupted.
        path.unlink(missing_ok=True)
        write(wanted, updated, method)
        if new["pages"]:
            write_atomically(path, json.dumps(new).encode())

    if builder.format not in (*TYPESET, "xlsx"):
        builder.write = write_with_stale
        if sphinx.version_info < (9,):
            _always_write(app)


def _always_write(app: Sphinx) -> None:
    """Sphinx 8 skips the writing if no document has changed, though a data file may have."""
    builder: Any = app.builder
    outdated = builder.get_outdated_docs

    def with_root() -> str | list[str]:
        found = outdated()
        return found if isinstance(found, str) else [*found, app.config.root_doc]

    builder.get_outdated_docs = with_root


def _read_stamp(path: Path) -> dict[str, Any]:
    try:
        stamp = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return stamp if isinstance(stamp, dict) else {}


def _digest(parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:32]


def _stamp(env: BuildEnvironment) -> dict[str, Any]:
    case, records = assessment_of(env), records_of(env)
    if case.empty and case.passed and not any(record.reports for record in records.values()):
        return {"pages": {}, "homes": {}}
    needs = SphinxNeedsData(env).get_needs_view()
    homes = {
        key: [need["docname"], need["hide"], need["external_url"]] for key, need in needs.items()
    }
    shown: dict[str, list[object]] = {docname: [] for docname in sorted(records)}
    for key, home in sorted(homes.items()):
        shown.setdefault(str(home[0]), []).append(_digest(appearance_of(case, case.items[key])))
    common = (
        __version__,
        case.settings.stage,
        case.settings.rule_set,
        case.settings.rule_overrides,
    )
    whole = _digest((shown, case.findings, case.answered, case.files))
    pages = {}
    for docname, record in records.items():
        parts = [*shown[docname], *(quoted(case, quote.reference) for quote in record.quotes)]
        if record.reports or record.queries or docname == env.config.root_doc:
            parts.append(whole)
        if parts:
            pages[docname] = _digest((common, parts, record.sources))
    return {"pages": pages, "homes": homes}
