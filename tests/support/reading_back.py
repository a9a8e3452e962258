"""What a team wrote, taken from its files without the product, and the text of a deliverable."""

import csv
import re
import subprocess
import unicodedata
import zipfile
from collections import Counter

from lxml import etree

from tests.support.environment import program

#: Their values are file names, or are printed in other words.
_NOT_PROSE = {
    "maxdepth",
    "numbered",
    "glob",
    "header-rows",
    "widths",
    "from",
    "to",
    "points",
    "value",
    "frequency",
}
_MARKUP = re.compile(r":[\w-]+:`[^`]*`|\{[\w-]+\}`[^`]*`|\[\w+\]_?")


def letters(text):
    """Only letters and digits, whatever the font and the punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text)).casefold()


def phrases_in(paths):
    """Each line of prose, title, option, comment and text cell, with how often it was written."""
    found = []
    for path in paths:
        text = path.read_text(encoding="utf-8")
        found += _cells(text) if path.suffix == ".csv" else _phrases(text)
    return Counter(filter(None, map(letters, found)))


def _cells(text):
    rows = list(csv.reader(text.splitlines()))[1:]
    return [cell for row in rows for cell in row if re.search("[a-z]{3}", cell)]


def _phrases(text):
    directive = ""
    for line in text.splitlines():
        if start := re.match(r"\.\. ([\w-]+)::(.*)|[`:]{3,}\{([\w-]+)\}(.*)", line):
            directive = start[1] or start[3]
            if directive not in ("safety-section", "sensitivity"):
                yield start[2] or start[4] or ""
        elif option := re.match(r" *:([\w-]+):(?: (.*))?$", line):
            yield from [] if option[1] in _NOT_PROSE else (option[2] or "").split(",")
        elif directive == "calculation" and line.startswith(" "):
            yield line.partition("#")[2]
        elif not (directive == "toctree" and line.startswith(" ")):
            yield from _MARKUP.split(line)


def text_of(path):
    """Of a PDF without its running header and footer, or of a Word file."""
    if path.suffix == ".docx":
        with zipfile.ZipFile(path) as file:
            names = [
                name
                for name in file.namelist()
                if re.fullmatch(r"word/(document|footnotes)\.xml", name)
            ]
            roots = [etree.fromstring(file.read(name)) for name in names]
        return letters("".join(node.text or "" for root in roots for node in root.iter("{*}t")))
    pages = _poppler("-raw", path).split("\f")
    margins = re.compile(
        r"^(.* · (Safety Case|Technical Safety Report).*|.*Page \d+ of \d+|DRAFT.*)$", re.M
    )
    return letters("".join(margins.sub("", page) for page in pages))


def lost(phrases, path):
    text = text_of(path)
    return sorted(phrase for phrase, count in phrases.items() if text.count(phrase) < count)


def fullness(path):
    """How far down each page of a PDF its text reaches, from 0 to 1."""
    shares = []
    for page in _poppler("-bbox", path).split("<page ")[1:]:
        height = float(re.search(r'height="([\d.]+)', page)[1])
        ends = (y for y in map(float, re.findall(r'yMax="([\d.]+)', page)) if y < height - 62)
        shares.append((max(ends) - 82) / (height - 150))
    return shares


def reach(path, start):
    """How far down its sheet each word that starts so stands, from 0 to 1."""
    for page in _poppler("-bbox", path).split("<page ")[1:]:
        height = float(re.search(r'height="([\d.]+)', page)[1])
        yield from (float(y) / height for y in re.findall(rf'yMax="([\d.]+)">{start}', page))


def _poppler(option, path):
    command = [program("pdftotext"), option, path, "-"]
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
