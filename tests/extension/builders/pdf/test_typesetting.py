"""Properties of the parts that write Typst code."""

import json
import random

import pytest
import typst

from sphinx_safety.extension.builders.paper.layout.mathml import FormulaError
from sphinx_safety.extension.builders.paper.layout.tables import column_widths
from sphinx_safety.extension.builders.paper.typst.code import string
from sphinx_safety.extension.builders.paper.typst.engine import MAIN, open_engine
from sphinx_safety.extension.builders.paper.typst.measure import break_word
from sphinx_safety.extension.builders.pdf.handlers.maths import inline_formula


def test_typst_reads_any_string_back_as_it_was_written():
    rng = random.Random(1)
    alphabet = "\"\\#$[]{}()<>@*_`/=-+~' \n\tu{41}şЖλ⁻"
    texts = ["".join(rng.choices(alphabet, k=30)) for _ in range(300)]
    source = f"#metadata(({', '.join(map(string, texts))}))<texts>".encode()
    compiler = typst.Compiler(source, ignore_system_fonts=True)
    assert json.loads(compiler.query("<texts>", field="value", one=True)) == texts


def test_control_characters_are_shown_and_cannot_forge_a_link():
    assert string("\x01L0\x02") == '"[U+0001]L0[U+0002]"'


def test_columns_fill_the_width_and_keep_their_least_where_it_fits():
    rng = random.Random(2)
    for _ in range(500):
        count = rng.randint(1, 12)
        least = [rng.uniform(5, 120) for _ in range(count)]
        widths = column_widths(least, [rng.uniform(1, 50) for _ in range(count)], 470)
        assert sum(widths) == pytest.approx(470, rel=1e-9, abs=0)
        if sum(least) <= 470:
            assert all(width >= floor for width, floor in zip(widths, least, strict=True))


def test_columns_follow_the_author_as_far_as_their_words_allow():
    assert column_widths([10, 10], [1, 3], 100) == [25, 75]
    assert column_widths([40, 10], [1, 3], 100) == [40, 60]
    assert column_widths([20, 200], [1, 1], 100) == [20, 80]


def test_a_word_breaks_at_punctuation_and_only_if_it_must():
    assert break_word("THR_VIGILANCE", 20) == ["THR_VIGILANCE"]
    assert break_word("THR_VIGILANCE", 7) == ["THR_", "VIGILANCE"]


@pytest.mark.parametrize("latex", [r"\frac{a}", r"x^2^3", r"\left( x", r"\unknown"])
def test_a_broken_formula_is_refused(latex):
    with pytest.raises(FormulaError):
        inline_formula(latex)


def test_a_character_that_no_font_has_is_found_and_stops_a_bare_compilation():
    with open_engine() as engine:
        assert engine.missing_glyphs("aşЖλ⁻≤✓中\u0301\xa0🚆") == ["中", "🚆"]
        with pytest.raises(Exception, match="could not be displayed"):
            engine.compile({MAIN: "中".encode()})
