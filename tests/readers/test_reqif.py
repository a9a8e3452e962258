"""ReqIF files and archives, and the formatted text in them."""

import contextlib
import random
import zipfile

import pytest
from lxml import etree
from reqif.parser import ReqIFParser
from reqif.unparser import ReqIFUnparser

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.quantities import parse_quantity
from sphinx_safety.readers.reqif import Relation, container, read_reqif
from sphinx_safety.readers.reqif.xhtml import plain_text
from tests.support.reqif import Thing, archive, reqif, text


def flat(markup):
    return plain_text(etree.fromstring(f'<v xmlns="http://www.w3.org/1999/xhtml">{markup}</v>'))


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "in").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_reqif(tmp_path / "in", "in")

    return read


@pytest.mark.parametrize(
    ("markup", "plain"),
    [
        ("10<sup>-8</sup> /h", "10^-8 /h"),
        ('10<sup class="e"><b>-</b></sup><b><sup>8</sup></b>/h', "10^-8/h"),
        ('10<span style="font-size:6pt; Vertical-Align: super">−8</span>.', "10^−8."),
        ('10<span style="vertical-align:33%">-8 </span>/h', "10^-8 /h"),
        ("10<sup>-8</sup>5 and 2<sup>n + 1</sup>", "10^(-8)5 and 2^(n + 1)"),
        ("e<sup>-λ<sub>DU</sub>t</sup> T<sub>1</sub>", "e^(-λ_(DU)t) T_1"),
        ('<span style="vertical-align:0">1</span><sup> </sup>2', "1 2"),
        ('5 <span style="font-family:Symbol">m</span>s', "5 μs"),
        ("<font face='Symbol'>\uf06c £</font> 3", "λ ≤ 3"),
        ("It shall <del>not</del> stop in <s>2</s><ins>5</ins> s", "It shall stop in 5 s"),
        ('<b style="text-decoration: underline line-through">a<i>b</i></b>c', "c"),
        ('10<sup><strike>-7</strike>-9</sup><i style="display: none">1</i>', "10^-9"),
        ("1<p><del>0</del></p>2<br/>3<h2>4</h2>5", "1\n2\n3\n4\n5"),
        ("<pre>1\n2</pre>3\n4 &amp;lt; <![CDATA[<b>]]>", "1\n2\n3 4 &lt; <b>"),
        ("<ul><li>a<ul><li><p>b</p></li></ul></li><li>c</li></ul>", "• a\n◦ b\n• c"),
        ('<ol start="3"><li>a<ol type="a"><li>b</li></ol></li><li>c</li></ol>', "3. a\n3.a. b\n4. c"),
        ('<ol type="I"><li><del>a</del></li><li value="9">b</li></ol>', "IX. b"),
        ('<a href="plan.pdf">the plan</a> <a href="#x">here</a>', "the plan (plan.pdf) here"),
        ("<table><tr><td>1</td><td>20</td></tr><tr><td/><td>a|b</td></tr></table>", "| 1 | 20 |\n| | a\\|b |"),
        (
            "<table><caption>T</caption><tfoot><tr><td>z</td></tr></tfoot><tbody>"
            '<tr><th rowspan="2">a</th><th colspan="2">b</th></tr><tr><td>1<br/>2</td><td>3</td></tr>'
            '<tr style="text-decoration:line-through"><td>old</td></tr></tbody></table>',
            "T\n| a | b | ← |\n| ↑ | 1; 2 | 3 |\n| z | | |",
        ),
    ],
)  # fmt: skip
def test_plain_text_says_the_same(markup, plain):
    assert flat(markup).text == plain


@pytest.mark.parametrize(
    ("markup", "plain", "remark"),
    [
        ('10<i style="vertical-align:text-top">5</i>', "10^5", "superscript"),
        ('10<i style="position:relative; top:-4.0pt">-9</i> /h', "10^-9 /h", "superscript"),
        ('10<i style="position:relative; bottom:.5em">3</i>', "10^3", "superscript"),
        ('T<i style="position:relative; top:2pt">1</i>', "T_1", "subscript"),
        ('<i style="vertical-align:top">It shall stop</i>', "It shall stop", ""),
        ('<i style="position:relative; top:0">1</i><p style="vertical-align:top">2</p>', "1\n2", ""),
        ("""<i style="font:bold 10pt/1.2 'Symbol', serif">m</i>s""", "μs", ""),
        ('<i style="font:10pt Segoe UI Symbol">m</i>s', "ms", ""),
        ('<i style="font-family:Wingdings">ü</i>', "ü", "font wingdings"),
        ('<i style="text-decoration:overline">EN</i> low', "E\u0305N\u0305 low", ""),
        ('<style>.x{text-decoration:line-through}</style><i class="x">not</i>', "not", "style sheet"),
        ('1<i style="margin-left:40pt">2</i><i style="padding-left:1px">0</i>', "1 20", ""),
        ("<style>p{color:red}</style>a", "a", ""),
        ('<i class="strikethrough">not</i>', "not", "class 'strikethrough'"),
    ],
)  # fmt: skip
def test_a_style_that_changes_the_meaning_is_read_or_remarked_on(markup, plain, remark):
    result = flat(markup)
    assert (result.text, len(result.remarks)) == (plain, bool(remark))
    assert remark in "".join(result.remarks)


def test_a_power_of_ten_keeps_its_value_however_it_is_split():
    chance = random.Random(1)
    raised = [
        "<sup>{}</sup>",
        '<span style="vertical-align:super">{}</span>',
        "<i><sup>{}</sup></i>",
    ]
    for _ in range(200):
        mantissa, power = chance.randint(1, 9), chance.randint(1, 15)
        runs = "".join(
            chance.choice(raised).format(c) + chance.choice(["", "<del>0</del>"])
            for c in f"-{power}"
        )
        unit = chance.choice([" /h", "/h", "h<sup>-1</sup>", "&#160;h<sup>−1</sup>"])
        value = parse_quantity(flat(f"{mantissa} × 10{runs}{unit}").text).value
        assert value == pytest.approx(mantissa / 10**power, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("markup", "named"),
    [
        ('<object data="files/a%20b.png" type="image/png">Alt</object>', "picture files/a b.png"),
        ('<object data="c.ole"><object data="c.png" type="image/png"/></object>', "object c.ole"),
        ('<img src="data:image/png;base64,AAAA" alt="Curve"/>', "picture Curve"),
        ("<math><msup><mn>10</mn><mn>8</mn></msup></math>", "formula without a name"),
    ],
)
def test_what_is_left_out_is_named(markup, named):
    what, name = named.split(" ", 1)
    result = flat(f"See{markup}")
    assert result.text == f"See [{what.capitalize()} left out: {name}]"
    assert result.remarks == [f"the {named} is left out"]


def test_no_word_is_lost_from_any_nesting():
    chance, words = random.Random(2), []
    tags = ["p", "b", "sup", "sub", "ul", "ol", "li", "table", "tbody", "tr", "td", "pre", "other"]

    def markup(depth):
        words.append(f"w{len(words)}w")
        word, tag = words[-1], chance.choice(tags)
        inner = "".join(markup(depth - 1) for _ in range(chance.randrange(3) if depth else 0))
        return chance.choice([f"{word}<{tag}>{inner}</{tag}>", f"<{tag}>{word}{inner}</{tag}>"])

    for _ in range(500):
        words.clear()
        result = flat(markup(6)).text
        assert [result.count(word) for word in words] == [1] * len(words)
        assert result.replace("\n", "").isprintable()


SOUND = reqif(
    text("B", "10<sup>-8</sup>"),
    text("C", "Loose"),
    text("A", "Tür", Owner="Engineer A"),
    relations=[("A", "refines", "Z")],
    documents={"Module": [("A", ["B"]), "Gone"]},
)


def test_objects_come_in_the_order_of_the_documents(read):
    found = read(SOUND)
    assert list(found.objects) == ["A", "B", "C"]
    assert [o.line for o in found.objects.values()] == [9, 7, 8]
    assert (found.absent, found.relations) == (["Gone"], [Relation("refines", "A", "Z")])


def test_a_file_reads_the_same_however_it_was_saved(read):
    sound = read(SOUND)
    for saved in (
        ReqIFUnparser.unparse(ReqIFParser.parse_from_string(SOUND)),
        SOUND.replace("reqif-xhtml", "h.1").replace("\n", "\r\n").encode("utf-8-sig"),
        SOUND.replace("UTF-8", "windows-1252").encode("cp1252"),
        SOUND.replace("<VALUES>", "<VALUES><!-- A remark -->").encode("utf-16"),
        archive({"a/B.REQIF": SOUND, "__MACOSX/a/._B.REQIF": "x", "a.png": "", "b.xml": "<b/>"}),
        archive({"module.xml": SOUND, "copy.reqif": SOUND}),
    ):
        assert read(saved) == sound


def test_a_default_counts_where_no_value_is_given(read):
    default = '<DEFAULT-VALUE><ATTRIBUTE-VALUE-STRING THE-VALUE="4"/></DEFAULT-VALUE>'
    end = "</ATTRIBUTE-DEFINITION-STRING>"
    objects = read(reqif(Thing("A", {"SIL": "2"}), Thing("B")).replace(end, default + end)).objects
    assert [o.attributes for o in objects.values()] == [{"SIL": "2"}, {"SIL": "4"}]


@pytest.mark.parametrize(("original", "plain"), [("-8", "10^-8"), ("-7", "10-8")])
def test_simplified_text_is_taken_from_its_original_or_remarked_on(read, original, plain):
    kept = f"<THE-ORIGINAL-VALUE><p>10<sup>{original}</sup></p></THE-ORIGINAL-VALUE><THE-VALUE>"
    content = reqif(text("A", "10-8")).replace("<THE-VALUE>", kept)
    found = read(
        content.replace("<ATTRIBUTE-VALUE-XHTML", '<ATTRIBUTE-VALUE-XHTML IS-SIMPLIFIED="true"')
    ).objects["A"]
    assert found.attributes["ReqIF.Text"] == plain
    assert bool(found.remarks) == (original == "-7")


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (SOUND[:-9], "in:11: It is not well-formed"),
        (archive({"m.reqif": SOUND[:-9]}), "m.reqif, line 11"),
        (SOUND.replace("<REQ-IF ", "<!DOCTYPE a><REQ-IF ").encode("utf-16"), "document type"),
        ("<RIF/>", "forerunner"),
        (SOUND.replace(">a0-2<", ">a9<"), "in:9: It is not whole ReqIF: a value refers to 'a9'"),
        (SOUND.replace('IDENTIFIER="C"', 'IDENTIFIER="B"'), "B stands twice"),
        (archive({"a.reqif": SOUND, "b.reqif": SOUND.replace("Loose", "New")}), "C stands twice"),
        (SOUND.replace("SPEC-OBJECTS>", "THINGS>"), "stands outside"),
        (SOUND.replace("TARGET>", "AIM>"), "lacks its source or its target"),
        (archive({"a.png": ""}), "no .reqif file"),
        (archive({"a.reqif": SOUND, "b.reqifz": ""}), "another archive, b.reqifz"),
        (archive({"a.reqif": SOUND}, zipfile.ZIP_BZIP2), "another method"),
        (archive({"a.reqif": SOUND})[:-30], "damaged"),
        (reqif(text("A", '<table><tr><td colspan="99999999">a</td></tr></table>')), "merged"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 70 else "",
)
def test_a_broken_file_is_refused(read, content, named):
    with pytest.raises(InputError) as caught:
        read(content)
    assert named in str(caught.value)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_TAGS"])
def test_limits_hold_for_all_the_files_of_an_archive_together(read, monkeypatch, limit):
    size = len(SOUND.encode()) if limit == "MAX_BYTES" else SOUND.count("<")
    monkeypatch.setattr(container, limit, size)
    assert read(archive({"a.reqif": SOUND, "a.png": "<" * 99_999})) == read(SOUND)
    for content in (SOUND + "<!---->", archive({"a.reqif": SOUND, "b.reqif": SOUND})):
        with pytest.raises(InputError, match="the limit"):
            read(content)


def test_a_damaged_archive_is_refused_or_reads_the_same(read):
    chance, sound, right = random.Random(3), archive({"a.reqif": SOUND}), read(SOUND)
    for _ in range(300):
        place = chance.randrange(len(sound))
        with contextlib.suppress(InputError):
            assert read(sound[:place] + chance.randbytes(1) + sound[place + 1 :]) == right
