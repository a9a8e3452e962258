"""Where items and files are, seen from one page."""

from sphinx.builders import Builder
from sphinx.errors import NoUri
from sphinx.util.osutil import relative_uri
from sphinx_needs.data import SphinxNeedsData

from sphinx_safety.exports.html.file_pages import page_address
from sphinx_safety.extension.writing.source_files import is_shipped
from sphinx_safety.views.model import FileLink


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
        return None

    def web(self, url: str) -> str:
        return url if "://" in url else self._from_root("_").removesuffix("_") + url

    def _from_root(self, address: str) -> str:
        path, mark, fragment = address.partition("#")
        here = self._builder.get_target_uri(self._docname).partition("#")[0]
        if self._builder.name == "singlehtml":
            here = self._builder.config.root_doc
        return relative_uri(here, path) + mark + fragment
