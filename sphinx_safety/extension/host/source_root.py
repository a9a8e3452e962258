"""Finding a project's ``conf.py``, and the folder that Sphinx must be given with it."""

import ast
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from sphinx_safety.case.evidence.review_file import FILE_NAME as REVIEWS
from sphinx_safety.diagnostics import InputError
from sphinx_safety.extension.host.local_modules import fresh_local_modules

#: Where a project keeps its conf.py. The first two win; the others must be unique.
_CONF_FOLDERS = (
    *(".", "docs", "doc", "source", "docs/source", "doc/source"),
    *("conf", "config", "docs/conf", "docs/config"),
)
#: Folders that never hold documents.
_BARREN = frozenset({"_build", "site-packages", "node_modules", ".git", "__pycache__"})
_PATH_AFTER = re.compile(
    r"""(?:(?:include|image|figure|needimport|safety-import)(?:::|\})[ \t]*"?|:(?:file|junit):[ \t]*"""
    r"""|=[ \t]*")(/[^\n")]+)"""
)
_TOCTREE = re.compile(
    r"^([ \t]*)\.\. toctree::.*\n((?:\1[ \t].*\n?|[ \t]*\n)*)|\{toctree\}((?s:.*?))(?:```|:::)",
    re.M,
)


@dataclass(frozen=True)
class Layout:
    """``named`` is the folder that the user gave. ``doubt`` says why no root can be trusted."""

    root: Path
    conf: Path
    named: Path
    root_doc: str | None = None
    doubt: str = ""

    @property
    def top(self) -> Path:
        """The folder in which the user may take any document for a part of the case."""
        return self.named if self.root.is_relative_to(self.named) else self.root


def enclosing_project(start: Path) -> Path:
    """The folder of the project at or above ``start``, or ``start`` if there is none."""
    return next((folder for folder in (start, *start.parents) if _confs(folder)), start)


def find_project(directory: Path) -> Layout:
    named = directory.resolve()
    if not named.is_dir():
        raise InputError(f"There is no folder {directory}. Name the project's folder.")
    found = _confs(named)
    if len(found) > 1 and found[0] not in (named, named / "docs"):
        choice = " and ".join(map(str, found))
        raise InputError(f"There are several projects, in {choice}. Name one.")
    if found:
        return _layout(found[0], named)
    above = enclosing_project(named)
    for layout in (_layout(conf, named) for conf in _confs(above)[:1]):
        if layout.root == named:
            return layout
    below = sorted(path.parent for path in (*named.glob("*/conf.py"), *named.glob("*/*/conf.py")))
    near = below or [above] * (above != named)
    hint = f"Name the project's folder, such as {near[0]}" if near else "Name the project's folder"
    raise InputError(
        f"There is no conf.py in {directory} or in {directory / 'docs'}. {hint}, or start a case "
        "with 'sphinx-safety init'."
    )


def documents_below(
    folder: Path, suffixes: tuple[str, ...], conf: Path, skip: Callable[[Path], bool] | None = None
) -> Iterator[Path]:
    """Without those of other projects, of installed packages, and of folders to ``skip``."""
    for place, folders, files in os.walk(folder):
        here = Path(place)
        is_foreign = "conf.py" in files and here not in (folder, conf)
        if is_foreign or "pyvenv.cfg" in files or ".buildinfo" in files:
            folders.clear()
            continue
        folders[:] = [f for f in sorted(set(folders) - _BARREN) if not (skip and skip(here / f))]
        yield from (here / name for name in sorted(files) if name.endswith(suffixes))


def text_of(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except (OSError, ValueError):
        return ""


def _confs(folder: Path) -> list[Path]:
    """A program may have a conf.py too, which must not be run."""
    places = (folder / name for name in _CONF_FOLDERS)
    texts = {conf: text_of(conf / "conf.py") for conf in places if (conf / "conf.py").is_file()}
    return [conf for conf, text in texts.items() if "sphinx_safety" in text] or [
        conf
        for conf, text in texts.items()
        if conf in (folder, folder / "docs") or re.search(r"\bextensions\b|import \*", text)
    ]


def _layout(conf: Path, named: Path) -> Layout:
    """The root is where the root document is: beside conf.py, as Sphinx assumes, if it is there."""
    declared = _root_doc(conf)
    root_doc = declared or "index"
    if _holds(conf, root_doc):
        return _beside(conf, named, declared)
    above = [folder for folder in conf.parents[:2] if not (folder / "conf.py").exists()]
    for folder in (named, *above):
        if _holds(folder, root_doc):
            return Layout(folder, conf, named)
    near = []
    if not any(conf.glob("*.rst")):  # Or the root document is merely missing.
        near = [*conf.iterdir(), *(conf.parent.iterdir() if conf.name.startswith("conf") else ())]
    roots = sorted(f for f in near if _holds(f, root_doc) and not (f / "conf.py").exists())
    if len(roots) > 1:
        choice = " and ".join(map(str, roots))
        doubt = f"Each of {choice} could be the source root of {conf / 'conf.py'}. Name one."
        return Layout(conf, conf, named, doubt=doubt)
    return Layout(roots[0] if roots else conf, conf, named)


def _beside(conf: Path, named: Path, declared: str | None) -> Layout:
    """The documents in docs/ may yet be written for the folder above, as their paths show."""
    parent, root_doc = conf.parent, declared or "index"
    if conf.name != "docs" or (parent / "conf.py").exists():
        return Layout(conf, conf, named)
    roots = set(_roots_implied(conf))
    if re.search(r"""_patterns\b[^\]]*["']docs/""", text_of(conf / "conf.py")):
        roots.add(conf if (conf / "docs").is_dir() else parent)
    has_front = any(_TOCTREE.search(text_of(page)) for page in _pages(parent, root_doc))
    has_reviews = (parent / REVIEWS).exists() and not (conf / REVIEWS).exists()
    if roots == {parent} or (not roots and (has_reviews or (named == parent and has_front))):
        return Layout(parent, conf, named, None if has_front else f"docs/{root_doc}")
    doubt = f"{parent / REVIEWS} lies outside the source root, {conf}. Move it there."
    return Layout(conf, conf, named, doubt=doubt if has_reviews else "")


def _roots_implied(docs: Path) -> Iterator[Path]:
    """For each path in a document that only one of the two roots can resolve, that root."""
    for page in documents_below(docs, (".rst", ".md"), docs):
        text = text_of(page)
        names = [(name.strip(), False) for name in _PATH_AFTER.findall(text)]
        for tree in _TOCTREE.findall(text) if "toctree" in text else ():
            lines = (line.strip() for line in (tree[1] or tree[2]).splitlines())
            names += [(line.rpartition("<")[2].rstrip(">"), True) for line in lines if "/" in line]
        for name, is_document in names:
            roots = [r for r in (docs, docs.parent) if _resolves(r, page, name, is_document)]
            if len(roots) == 1:
                yield roots[0]


def _resolves(root: Path, page: Path, name: str, is_document: bool) -> bool:
    path = Path(os.path.normpath(root / name[1:] if name[0] == "/" else page.parent / name))
    try:
        if not path.is_relative_to(root) or path == root:
            return False
        if is_document and "*" in name:
            return any(root.glob(re.sub(r"\*+", "*", path.relative_to(root).as_posix())))
        return path.is_file() or (is_document and _holds(path.parent, path.name))
    except (OSError, ValueError):
        return False


def _pages(folder: Path, docname: str) -> list[Path]:
    """The files that a document may be, whichever suffixes the project's parsers take."""
    path = folder / docname
    try:
        files = list(path.parent.iterdir())
    except OSError:
        return []
    outputs = (".html", ".htm", ".pdf", ".js", ".css", ".php", ".py", ".ts", ".json")
    return [f for f in files if f.name.startswith(f"{path.name}.") and f.suffix not in outputs]


def _holds(folder: Path, docname: str) -> bool:
    return bool(_pages(folder, docname))


def _root_doc(conf: Path) -> str | None:
    """As conf.py sets it. The file is run only where its text does not tell."""
    text = re.sub(r"(?m)^\s*#.*", "", text_of(conf / "conf.py"))
    mentions = re.findall(r"(?m)^.*(?:root_doc|master_doc|import \*|exec\(|globals\().*", text)
    if not mentions:
        return None
    literal = re.fullmatch(r"""\w+_doc *= *("[^"]*"|'[^']*')\s*(?:#.*)?""", mentions[0])
    if literal and len(mentions) == 1:
        return str(ast.literal_eval(literal[1]))
    from sphinx.config import eval_config_file
    from sphinx.errors import ConfigError
    from sphinx.util.tags import Tags

    try:
        with redirect_stdout(io.StringIO()), fresh_local_modules():
            values = eval_config_file(conf / "conf.py", Tags())
    except ConfigError:
        return None  # The build will say why.
    found = values.get("root_doc", values.get("master_doc"))
    return found if isinstance(found, str) else None
