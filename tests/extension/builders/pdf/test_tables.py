"""No table loses a word, or prints one over another. Poppler says where each word is."""

import itertools
import random
import re
import subprocess
import textwrap

import pytest

from tests.support.environment import program
from tests.support.printing import print_page

TALL = '<svg xmlns="http://www.w3.org/2000/svg" width="100" height="3000"/>'


class Writer:
    """Every word that it gives is another."""

    def __init__(self, seed=0):
        self.rng, self.count = random.Random(seed), 0

    def words(self, count, between=" "):
        self.count += count
        return between.join(f"w{number}x" for number in range(self.count - count, self.count))

    def table(self, rows, heads=1):
        lines = [".. list-table::", f"   :header-rows: {heads}", ""]
        for row in rows:
            for column, cell in enumerate(row):
                lead = "     - " if column else "   * - "
                lines += [lead + textwrap.indent(cell, " " * 7).lstrip(), ""]
        return "\n".join(lines) + "\n"

    def cell(self, depth):
        words, size = self.words, self.rng.choice([2, 11, 70])
        kinds = [
            lambda: words(size, "\n\n"),
            lambda: words(size * 5),
            lambda: "- " + words(size, "\n- "),
            lambda: "- - - " + words(size),
            lambda: ".. note:: " + words(size),
            lambda: "::\n\n   " + words(size, "\n   "),
            lambda: ".. image:: tall.svg\n\n" + words(1),
            lambda: f"{words(1)} 6.64 × 10⁻⁸ /h :math:`\\frac{{a+b+c+d+e}}{{2}}` {words(1)}",
            lambda: words(1) if depth else self.any_table(1),
        ]
        return self.rng.choice(kinds)() if self.rng.random() < 0.3 else words(2)

    def any_table(self, depth=0):
        columns = self.rng.choice([1, 3] if depth else [2, 5, 9, 14])
        rows = [[self.cell(depth) for _ in range(columns)] for _ in range(3)]
        return self.table(rows, self.rng.randrange(3))

    def spanning(self):
        """With rows of unequal length, and cells that span beyond the header and the table."""
        choice = self.rng.choice
        rows = (
            "".join(
                f'<{tag} rowspan="{choice([1, 1, 2, 9])}" colspan="{choice([1, 1, 2])}">'
                f"{self.words(choice([1, 1, 1, 1, 8, 30, 300]))}</{tag}>"
                for _ in range(choice([1, 2, 3]))
            )
            for tag in ["th", *["td"] * 8]
        )
        return f".. raw:: html\n\n   <table><tr>{'</tr><tr>'.join(rows)}</tr></table>\n\n"


def assert_sound(printed, count):
    assert printed.status == 0, printed.warnings
    command = [program("pdftotext"), "-bbox", printed.out / "safety-case.pdf", "-"]
    pages = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    seen = set()
    for page in pages.split("<page ")[1:]:
        found = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(w\d+x)<', page)
        boxes = sorted((*map(float, box), word) for *box, word in found)
        seen.update(box[4] for box in boxes)
        for index, (_, top, right, bottom, word) in enumerate(boxes):
            assert right < 595.3 - 60 and bottom < 841.9 - 64, word
            for other in itertools.takewhile(lambda b, x=right: b[0] < x - 1, boxes[index + 1 :]):
                assert min(bottom, other[3]) - max(top, other[1]) < 4, (word, other[4])
    assert seen == {f"w{number}x" for number in range(count)}


def test_headers_of_any_height(tmp_path):
    writer = Writer()
    text = "".join(
        writer.table([[writer.words(lines, "\n\n")], [writer.words(40, "\n\n")], [writer.words(1)]])
        for lines in (1, 7, 30, 45, 130)
    )
    text += writer.table([[writer.words(1)] for _ in range(90)], heads=80)
    text += writer.table([[writer.words(7, "\n\n")], [f".. image:: tall.svg\n\n{writer.words(1)}"]])
    assert_sound(print_page(tmp_path, text, files={"tall.svg": TALL}), writer.count)


def test_a_title_taller_than_a_page_and_words_that_unicode_keeps_on_one_line(tmp_path):
    writer = Writer()
    text = f".. req:: {writer.words(900)}\n   :id: REQ_LONG\n\n"
    text += writer.table([[writer.words(30, " / ") for _ in range(4)]], heads=0)
    text += writer.table([[writer.words(30, " , ") for _ in range(4)]], heads=0)
    assert_sound(print_page(tmp_path, text), writer.count)


def test_too_many_columns_are_printed_in_parts_with_the_first_in_each(tmp_path):
    writer = Writer()
    rows = [[writer.words(1) for _ in range(70)] for _ in range(3)]
    printed = print_page(tmp_path, writer.table(rows))
    assert_sound(printed, writer.count)
    text = "".join(printed.case.pages)
    parts = re.findall(r"Part\d+of(\d+)ofatable", text)
    assert 1 < len(parts) == int(parts[0]) == text.count("w140x")


@pytest.mark.parametrize("seed", range(2))
def test_any_table(tmp_path, seed):
    writer = Writer(seed)
    text = writer.any_table() + writer.any_table() + writer.spanning()
    assert_sound(print_page(tmp_path, text, files={"tall.svg": TALL}), writer.count)


def test_html_in_markdown_keeps_its_tables_text_and_exponents(tmp_path):
    page = (
        "# Notes\n\nA rate of 10<sup>-8</sup>, not <s>seven</s>.\n\n"
        "<table><caption>Limits</caption><tr><th>Relay</th></tr><tr><td>K1<br>K2</td></tr></table>\n\n"
        '<div align="center">Centred<script>hidden()</script></div>\n\n<!-- remark -->\n\n'
        "```{uml}\nA -> B\n```\n"
    )
    conf = 'extensions += ["myst_parser"]'
    pdf = print_page(tmp_path, ".. toctree::\n\n   notes", conf, {"notes.md": page}).case
    assert "Limits Relay K1 K2 Centred" in pdf
    assert "Diagram not included: uml" in pdf
    assert "hidden" not in pdf and "remark" not in pdf
    runs = []
    (index,) = pdf.pages_with("A rate of")
    pdf.reader.pages[index].extract_text(visitor_text=lambda text, *_: runs.append(text.strip()))
    assert "-8" in runs
