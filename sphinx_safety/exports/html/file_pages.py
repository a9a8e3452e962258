"""A page for each project file, with an anchor at every line or cell, and a copy of the file."""

import re
import shutil
import zlib
from collections.abc import Collection, Iterator
from html import escape
from pathlib import Path
from urllib.parse import quote

from sphinx_safety import __version__
from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.readers.tables.formats import SUFFIXES
from sphinx_safety.views.model import FileLink

#: Sphinx never looks for documents in a folder named _sources.
FOLDER = "_sources/_safety"
#: A larger file is only offered as a copy.
MAX_SHOWN_BYTES = 5_000_000
_STYLE = (
    ":root{color-scheme:light dark;background:Canvas}"
    "body{font:15px/1.45 system-ui,sans-serif;margin:1.5rem}"
    "h1{font-size:1.3rem;overflow-wrap:anywhere}code{overflow-wrap:anywhere}"
    "table{border-collapse:collapse}td,th{padding:.15rem .6rem;vertical-align:top}"
    "th{font-weight:400;text-align:right;color:color-mix(in srgb,CanvasText 70%,Canvas)}"
    "thead th{position:sticky;top:0;background:Canvas;text-align:center}"
    ".sheet td,.sheet th{border:1px solid #8886}.sheet td{white-space:pre-line}del{opacity:.7}"
    ".text td{font-family:ui-monospace,monospace;white-space:pre-wrap;padding-block:0}"
    ":target{background:#fc04;outline:2px solid #c80;scroll-margin:35vh}"
)


def _tag(text: str) -> str:
    return f"{zlib.crc32(text.encode(errors='replace')):08x}"


def _folder(label: str) -> str:
    """One flat folder a file, since a data file may lie above the source root."""
    return f"{re.sub(r'[^A-Za-z0-9.-]+', '-', label).strip('.-')[-60:]}-{_tag(label)}"


def _anchor(sheet: str | None, line: int) -> str:
    return f"S{_tag(sheet)}L{line}" if sheet else f"L{line}"


def page_address(link: FileLink) -> str:
    place = _anchor(link.sheet, link.line) + (f"C{link.column}" if link.column else "")
    return f"{FOLDER}/{_folder(link.path)}/index.html" + (f"#{place}" if link.line else "")


def write_file_pages(case: Assessment, labels: Collection[str], output: Path) -> None:
    folders = {output / FOLDER / _folder(label): label for label in labels}
    for old in set((output / FOLDER).glob("*")) - folders.keys():
        shutil.rmtree(old)
    for folder, label in folders.items():
        page, source = folder / "index.html", case.project.root / label
        mark = f"<!-- {case.files[label]} {__version__} -->"
        if page.is_file() and page.read_bytes().endswith(mark.encode()):
            continue
        write_atomically(folder / "copy" / source.name, source.read_bytes())
        body = (
            f'<p><a href="../../../index.html">Front page</a></p><h1>{escape(label)}</h1>'
            f"<p>SHA-256 <code>{case.files[label]}</code> · "
            f'<a href="copy/{quote(source.name)}" download>the file itself</a></p>'
            + "\n".join(_content(source, label))
        )
        write_atomically(
            page, standalone_page(label, f"<style>{_STYLE}</style>", body) + mark.encode()
        )


def redirect_page(address: str, title: str) -> bytes:
    target = escape(quote(address))
    head = f'<meta http-equiv="refresh" content="0; url={target}">'
    return standalone_page(title, head, f'<p><a href="{target}">{escape(title)}</a></p>')


def standalone_page(title: str, head: str, body: str) -> bytes:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title>{head}</head>\n<body>{body}</body></html>\n"
    ).encode(errors="replace")


def _content(source: Path, label: str) -> Iterator[str]:
    if source.stat().st_size > MAX_SHOWN_BYTES:
        yield "<p>The file is too large to show here.</p>"
        return
    if source.suffix.lower() in SUFFIXES:
        from sphinx_safety.exports.html.sheets import sheets_of

        try:
            yield from sheets_of(source, label, _anchor)
            return
        except InputError:
            pass  # The case has a finding on it. As text, it may still show the faulty line.
    data = source.read_bytes()
    if b"\0" not in data and not data.startswith(b"%PDF"):
        lines = re.split(r"\r\n|\r|\n", data.decode("utf-8-sig", errors="replace").rstrip())
        yield '<table class="text">'
        for number, line in enumerate(lines, 1):
            yield f'<tr id="L{number}"><th>{number}</th><td>{escape(line)}</td></tr>'
        yield "</table>"
