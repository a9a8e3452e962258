"""HTML in Markdown says in the PDF what it says in a browser, or there is a warning."""

import re

import pytest

from sphinx_safety.extension.builders.pdf.press import TypstPress
from tests.support.printing import build, write_project

#: The source, and the Typst functions around its word "Wn". None if the word must not be printed.
STYLED = [
    ('a <span style="text-decoration:line-through">W</span> b', {"strike"}),
    ("a <span style='COLOR: red; Text-Decoration-Line: line-through !important'>W</span>", {"strike"}),
    ('10<span style="vertical-align: super">W</span>', {"super"}),
    ('10<span style="position:relative;top:-4pt">W</span>', {"super"}),
    ('x<span style="vertical-align:-0.3em">W</span>', {"sub"}),
    ('x <span style="text-decoration:overline">W</span>', {"overline"}),
    ("a <del><span>b</span> 10<sup>W</sup></del>", {"strike", "super"}),
    ("a <del>`W`</del>", {"strike"}),
    ("a <del>b</del> W", set()),
    ("a <del>never closed\n\nW", set()),
    ("<del>\n\n- W\n\n</del>", {"strike"}),
    ("<del>\n\nb\n\n</del>\nW", set()),
    ("<del>\n\nb\n\n<p>W</p></del>", {"strike"}),
    ('<div style="text-decoration:line-through"><div>\n\nb\n\n</div>\n\nW\n\n</div>', {"strike"}),
    ('<table><tr style="text-decoration:line-through"><td>W</td></tr></table>', {"strike"}),
    ('<table><tr><td style="vertical-align:top;padding:2px">W</td></tr></table>', set()),
    ('<table><tr hidden><td>W</td></tr><tr><td>b</td></tr></table>', None),
    ('a <span style="display:none">W</span>', None),
    ('<p>a <span style="visibility: hidden">W</span></p>', None),
    ("<div hidden>\n\n| W |\n|---|\n| b<br>c |\n\n![b](absent.png)\n\n</div>", None),
    ("<!-- <del> -->\n\nW", set()),
]  # fmt: skip
DOUBTFUL = [
    ('5 <span style="font:10pt Symbol">m</span>s', "font:10pt symbol"),
    ('<p style="text-transform:uppercase">5 mW</p>', "text-transform:uppercase"),
    ('10<span style="vertical-align:text-top">5</span>', "vertical-align:text-top"),
    ("<style>.x { text-decoration: line-through }</style>", "<style>"),
    ('a <span class="is-hidden">b</span>', 'class="is-hidden"'),
]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder, sources, original = tmp_path_factory.mktemp("styles"), [], TypstPress.print
    parts = [source for source, _ in DOUBTFUL]
    parts += [source.replace("W", f"W{n}w") for n, (source, _) in enumerate(STYLED)]
    parts.append('<ol start="3">\n<li>third</li>\n<li hidden>no</li>\n<li>fourth</li>\n</ol>')
    files = {"index.md": "\n\n".join(["# Title", *parts])}
    write_project(folder / "source", files, 'extensions += ["myst_parser"]')
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TypstPress, "print", lambda *all: sources.append(all[1]) or original(*all))
        return build(folder / "source", folder / "out"), sources[0]


@pytest.mark.parametrize("index", range(len(STYLED)))
def test_text_looks_as_in_a_browser(page, index):
    (printed, source), word, expected = page, f"W{index}w", STYLED[index][1]
    assert (word in printed.case) == (expected is not None)
    if expected is not None:
        around = re.search(rf'((?:\w+\()*)"\s*{word}', source)[1]
        assert set(around.split("(")) & {"strike", "super", "sub", "overline"} == expected


def test_a_list_keeps_its_numbers(page):
    assert "3. third 4. fourth" in page[0].case


def test_only_styling_that_is_not_understood_gives_a_warning(page):
    found = re.findall(
        r"index.md:(\d+): WARNING: The PDF does not apply (.*), so", page[0].warnings
    )
    assert found == [(str(3 + 2 * n), styling) for n, (_, styling) in enumerate(DOUBTFUL)]
    assert "picture-missing" not in page[0].warnings
