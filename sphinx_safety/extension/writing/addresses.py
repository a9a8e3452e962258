"""Where items, files and lists are, seen from one page."""

from functools import cached_property
from itertools import count
from pathlib import Path

from sphinx.builders import Builder
from sphinx.errors import NoUri
from sphinx.util.osutil import relative_uri
from sphinx_needs.data import SphinxNeedsData

from sphinx_safety.exports.delivery.atomic import remove_file
from sphinx_safety.exports.html.file_pages import page_address
from sphinx_safety.extension.state import assessment_of
from sphinx_safety.extension.writing.source_files import is_shipped
from sphinx_safety.views.model import FileLink

LISTS = "safety-lists"
#: The builders that give the lists a page of their own.
PAGED = ("html", "dirhtml")


def has_lists(builder: Builder) -> bool:
    case = assessment_of(builder.env)
    return not (case.empty and case.passed)


def lists_page(builder: Builder) -> str | None:
    return free_name(builder, LISTS) if builder.name in PAGED and has_lists(builder) else None


def free_name(builder: Builder, wanted: str) -> str:
    """A name for a page of ours, which gives way to all that the project publishes itself."""
    config = builder.config
    extras = (Path(builder.confdir, entry) for entry in config.html_extra_path)
    files = [file for path in extras for file in (path.iterdir() if path.is_dir() else [path])]
    theirs = (*builder.env.found_docs, *config.html_additional_pages, *(f.stem for f in files))
    taken = {name.partition("/")[0].casefold() for name in theirs}
    names = (f"{wanted}-{number}" if number > 1 else wanted for number in count(1))
    return next(name for name in names if name not in taken)


def remove_old_page(builder: Builder, wanted: str, mark: str) -> None:
    """An earlier build may have had another name for it. A project's own page has no such mark."""
    folder = Path(builder.outdir)
    for old in (*folder.glob(f"{wanted}*"), *folder.glob(f"{wanted}*/index.*")):
        if old.is_file() and mark.encode() in old.read_bytes():
            remove_file(old)


class PageAddresses:
    def __init__(self, builder: Builder, docname: str) -> None:
        self._builder, self._docname = builder, docname
        self._needs = SphinxNeedsData(builder.env).get_needs_view()
        self._pages: dict[str, str] = vars(builder).setdefault("safety_pages", {})

    def title(self, item: str) -> str:
        return str(self._needs[item]["title"]) if item in self._needs else ""

    def item(self, item: str) -> str | None:
        item = item.partition(".")[0] if item not in self._needs else item  # Of a related case
        need = self._needs.get(item)
        if need is None or need["hide"]:
            return None
        if need["is_external"]:
            return self.web(str(need["external_url"]))
        if self._builder.name == "singlehtml" or need["docname"] == self._docname:
            return f"#{item}"
        route = f"{self._docname}\n{need['docname']}"
        if route not in self._pages:
            try:
                self._pages[route] = self._builder.get_relative_uri(
                    self._docname, need["docname"] or ""
                )
            except NoUri:
                return None
        return f"{self._pages[route]}#{item}"

    def file(self, link: FileLink) -> str | None:
        return self._from_root(page_address(link)) if is_shipped(self._builder, link.path) else None

    def listed(self, name: str) -> str | None:
        return None if self._lists is None else f"{self._lists}#{name}"

    @cached_property
    def _lists(self) -> str | None:
        builder = self._builder
        if not has_lists(builder):
            return None
        page = lists_page(builder) or builder.config.root_doc
        if builder.name == "singlehtml" or page == self._docname:
            return ""
        return builder.get_relative_uri(self._docname, page)

    def web(self, url: str) -> str:
        return url if "://" in url else self._from_root("_").removesuffix("_") + url

    def _from_root(self, address: str) -> str:
        path, mark, fragment = address.partition("#")
        here = self._builder.get_target_uri(self._docname).partition("#")[0]
        if self._builder.name == "singlehtml":
            here = self._builder.config.root_doc
        return relative_uri(here, path) + mark + fragment
