"""Formulas as Word's equations."""

import pytest
from lxml import etree

from sphinx_safety.extension.builders.word.handlers.maths import equations
from sphinx_safety.extension.builders.word.package.parts import parsed


def outline(element):
    """Such as ``f(num(a)den(b))``, with the settings in square brackets."""
    name = etree.QName(element).localname
    if name == "r":
        return element[-1].text.strip("\u200b\u2009")
    if name.endswith("Pr"):
        values = [value for setting in element for value in setting.values()]
        return f"[{' '.join(values)}]" if values else ""
    content = "".join(map(outline, element))
    return content if name == "oMath" else f"{name}({content})"


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{a}{b}", "f(num(a)den(b))"),
        (r"10^{-8}", "sSup(e(10)sup(−8))"),
        (r"\lambda_{\mathrm{DU}}^2", "sSubSup(e(λ)sub(DU)sup(2))"),
        (r"\left(1-\beta\right)^2", "sSup(e(d([( )]e(1−β)))sup(2))"),
        (r"\sqrt{x}\sqrt[3]{y}", "rad([1]deg()e(x))rad(deg(3)e(y))"),
        (r"\sum_i (a+b) c + d", "nary([∑ undOvr 1]sub(i)sup()e((a+b)c))+d"),
        (r"\binom{n}{k}", "d([( )]e(f([noBar]num(n)den(k))))"),
        (r"\hat{x}\overline{A}", "acc([\u0302]e(x))bar([top]e(A))"),
        (r"\cancel{x}\boxed{y}", "borderBox([1 1 1 1 1]e(x))borderBox(e(y))"),
        (r"\max_i x", "limLow(e(max)lim(i))x"),
        (r"a &= b \\ &= c", "m(mr(e(a)e(=b))mr(e()e(=c)))"),
        (r"\begin{cases} 1 & x \\ 0 \end{cases}", "d([{ ]e(m(mr(e(1)e(x))mr(e(0)e()))))"),
        (r"\text{a\_b <m:r> \& c}", "a_b <m:r> & c"),
    ],
)
def test_the_structure_is_that_of_the_formula(latex, expected):
    for _ in range(2):  # The second time from the cache.
        assert outline(*parsed(*equations(latex, None, 400))) == expected


def test_a_wide_formula_breaks_between_its_terms_and_loses_none():
    terms = [f"term{letter}" for letter in "abcdefghijkl"]
    latex = r"x = 2\left(" + "+".join(rf"\mathrm{{{term}}}" for term in terms) + r"\right)"
    lines = [outline(*parsed(line)) for line in equations(latex, None, width=240)]
    assert len(lines) > 2
    assert all(line.startswith("+") for line in lines[1:])
    assert "".join(lines) == f"x=2({'+'.join(terms)})"


def test_a_wide_fraction_and_a_wide_power_break_too_and_keep_their_meaning():
    total = "+".join("abcdefghijklmnop")
    made = equations(rf"1/\frac{{{total}}}{{2}} + \left({total}\right)^3", None, width=150)
    lines = [outline(*parsed(line)) for line in made]
    assert "".join(lines) == f"1/[({total})/(2)]+({total}sSup(e())sup(3))"
    assert max(line.count("+") for line in lines) < 9
