"""The workbook keeps to Excel's limits, and recalculates to the build's verdicts or to "rebuild"."""

import io
import random
import re

import openpyxl
import pytest
from openpyxl.formula import Tokenizer

from sphinx_safety.exports.workbook import as_workbook, limits
from sphinx_safety.language.functions import FUNCTIONS
from tests.support.cases import item, judge, thread
from tests.support.workbooks import assert_same, cached, named


def assert_within_limits(data):
    """With openpyxl's tokenizer, against the figures that Microsoft publishes."""
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert len({name.lower() for name in book.defined_names}) == len(book.defined_names)
    assert max(map(len, book.defined_names)) <= 255
    for cell in (cell for sheet in book for row in sheet for cell in row):
        if cell.data_type == "s":
            assert len(cell.value.encode("utf-16-le")) <= 2 * 32_767
        if cell.data_type != "f":
            continue
        assert len(cell.value) <= 8192
        arguments = []
        for token in Tokenizer(cell.value).items:
            if token.type == "FUNC":
                arguments = [*arguments, 1] if token.subtype == "OPEN" else arguments[:-1]
            elif token.type == "SEP":
                arguments[-1] += 1
            elif token.subtype == "NUMBER":
                assert float(token.value) == 0 or 2.2251e-308 <= float(token.value) < 1e308
            elif token.subtype == "RANGE" and not re.search(r"!|^[A-Z]\d+(:|$)", token.value):
                assert token.value in book.defined_names
            assert len(arguments) <= 64 and max(arguments, default=0) <= 255


def verdicts(values):
    return {name: value for name, value in values.items() if name.endswith("_verdict")}


def case_of(formulas, head):
    """For each formula a THR that it just meets, and one that it just misses."""
    items = [thread()[0], item("calculation", "A", head)]
    for key, text in formulas.items():
        items.append(
            item(
                "calculation", key, f"v = {text}\npfh = v * 1 FIT", demonstrates=f"{key}_L, {key}_H"
            )
        )
    built = judge(items)
    for key in formulas:
        rate = built.evaluated[key].result["pfh"]
        for end, factor in (("L", 0.999), ("H", 1.001)):
            items.append(item("thr", f"{key}_{end}", value=f"{rate * factor!r} /h", limits="H"))
    return judge(items)


NAMES = [f"A.n{number}" for number in range(300)]
HEAD = "x = 0.01\ndf = 2.9\ntenth = 0.1\nzero = 0\nhuge = 1e20\n" + "\n".join(
    f"n{n} = {n + 1}" for n in range(300)
)
NOT_LIVE = {
    "GROWS": "expm1(" * 30 + "A.x" + ")" * 30,
    "ARGUMENTS": f"max(A.x, {', '.join(NAMES)})",
    "LENGTH": " + ".join(["A.x", *NAMES * 5]),
    "BYTES": "A.x" + " + 1.5" * 1700,
    "FLOOR": "floor(0.3 / A.tenth) + A.x",
    "CEIL": "ceil(3 * A.tenth / 0.3) + A.x",
    "CANCELS": "A.huge + A.x - A.huge",
    "SNAPS": "(1 - (1 - A.x * 1e-13)) * 1e15",
    "POWER": "A.zero^A.zero + A.x",
    "QUANTILE": "chi2_quantile(A.x, 0.001)^0.03 + A.x",
    "TINY": "ln(A.x + exp(-720)) + 9",
    "LARGE": "1.7e308 / 1e308 * A.x",
}
LIVE = {
    "CHI": "chi2_quantile(0.9, A.df)",
    "CHI_SMALL": "chi2_quantile(1e-12, A.df) * 1e8",
    "CHI_FEW": "chi2_quantile(0.6, A.df / 10)",
    "CHI_MANY": "chi2_quantile(0.999999, A.df * 100)",
    "TAIL": "normal_cdf(-10 * A.df) * 1e185",
    "DEEP": "abs(" * 25 + "A.x" + ")" * 25,
    "WHOLE": "ceil(log2(2^29 + A.zero) - 0.5) + floor(A.n7 / 2)",
}


@pytest.fixture(scope="module")
def edges():
    return as_workbook(case_of(NOT_LIVE | LIVE | {"DEEPER": "abs(" * 55 + "A.x" + ")" * 55}, HEAD))


def test_formulas_at_the_edges_keep_their_verdicts(edges, recalculated):
    assert_within_limits(edges)
    found = recalculated(edges)
    assert "rebuild" not in found.values()
    assert_same(found, cached(edges))
    assert set(verdicts(found).values()) == {"met", "unmet"}


def test_what_is_not_live_never_goes_stale(edges, recalculated):
    found = recalculated(edges, A_x=0.02, A_df=3.5)
    assert {key for key in NOT_LIVE | LIVE if found[f"{key}_H_verdict"] == "rebuild"} == set(
        NOT_LIVE
    )
    assert (found["CHI_H_verdict"], found["WHOLE_H_verdict"]) == ("unmet", "met")


def test_random_expressions_recalculate_alike(recalculated):
    draw = random.Random(2)

    def expression(depth):
        if not depth:
            return draw.choice(["A.x", "A.df", "A.tenth", "0.3", "2", "1e-3", "-1.5"])
        left, right = expression(depth - 1), expression(draw.randrange(depth))
        name = draw.choice([*FUNCTIONS, *"+-*/^" * 2])
        if name not in FUNCTIONS:
            return f"(({left}) {name} ({right}))"
        return f"{name}({left})" if FUNCTIONS[name].arity == 1 else f"{name}({left}, {right})"

    items = [item("calculation", "A", "x = 0.01\ndf = 2.9\ntenth = 0.1")]
    items += [item("calculation", f"F{n}", f"v = A.df * {expression(3)}") for n in range(400)]
    data = as_workbook(judge(items))
    found, built = recalculated(data), cached(data)
    assert sum(name.endswith("_v") for name in built) > 200
    assert "rebuild" not in found.values()
    assert_same(found, built)


def test_many_contributors_children_and_members(recalculated):
    keys = [f"WITH_A_RATHER_LONG_NAME_{number}" for number in range(260)]
    items = [
        *thread(scope="calculated", independence="Apart"),
        item("thr", "SUM", value="1e-6 /h", limits="H"),
        item("thr", "EACH", value="1e-6 /h", limits="H", scope="each"),
        item(
            "calculation",
            "MANY",
            f"require max({', '.join(f'C_{key}.pfh' for key in keys)}) < 2 FIT\nx = 1",
        ),
    ]
    for key in keys:
        items.append(item("thr", key, value="2 FIT", apportions="T"))
        items.append(
            item("calculation", f"C_{key}", "pfh = 1 FIT", demonstrates=f"{key}, SUM, EACH")
        )
    data = as_workbook(judge(items))
    assert_within_limits(data)
    assert set(verdicts(recalculated(data)).values()) == {"met"}
    found = recalculated(data, **{f"C_{keys[-1]}_pfh": 1e-5})
    assert [found[f"{key}_verdict"] for key in ("T", "SUM", "EACH")] == [
        "not demonstrated",
        "rebuild",
        "rebuild",
    ]
    assert conditions(recalculated) == ["rebuild"]


def conditions(recalculated):
    sheet = openpyxl.load_workbook(recalculated.output, data_only=True)["Calculations"]
    return [row[2] for row in sheet.values if row[1] == "require"]


def test_nothing_goes_stale_behind_an_fmeda_a_sample_or_a_condition(tmp_path, recalculated):
    (tmp_path / "t.csv").write_text(
        "Module,Component,Rate (FIT),Failure mode,Effect,Coverage\nOut,Relay,100,Welds,D,99%\n",
        encoding="utf-8",
    )
    items = [
        *thread("1e-8 /h", "pfh = D.lambda_du"),
        item("calculation", "D", 'table = "t.csv"', method="fmeda"),
        item("thr", "MIXED", value="1e-8 /h", limits="H"),
        item("calculation", "DRAWN", "pfh = uniform(1 FIT, 2 FIT)", demonstrates="MIXED"),
        item("calculation", "PLAIN", "pfh = D.lambda_du", demonstrates="MIXED"),
        item("thr", "OFFSET", value="1e-8 /h", limits="H"),
        item("calculation", "UP", "pfh = 9 FIT\nrequire F.sil >= 1", demonstrates="OFFSET"),
        item("calculation", "DOWN", "pfh = 0.5 FIT", demonstrates="OFFSET"),
    ]
    data = as_workbook(judge(items, tmp_path))
    assert set(verdicts(recalculated(data)).values()) == {"met"}
    assert conditions(recalculated) == ["holds"]
    found = recalculated(
        data, lambda book: book["FMEDA"].cell(2, 9, 0.5), UP_pfh=2e-8, DOWN_pfh=-1.5e-8
    )
    assert found["D_lambda_du"] == pytest.approx(5e-8, rel=1e-12, abs=0)
    assert verdicts(found) == {
        "T_verdict": "unmet",
        "MIXED_verdict": "rebuild",
        "OFFSET_verdict": "not demonstrated",
    }
    assert conditions(recalculated) == ["rebuild"]


def test_rounding_does_not_decide_a_verdict(recalculated):
    # The file holds 16 digits of an input, and the difference magnifies the lost one.
    body = "dc = 0.99999999000000016\npfh = (1 - dc) * 1 /h"
    rate = judge(thread(body=body)).thrs["T"].achieved
    items = thread(f"{rate * (1 - 1e-10)!r} /h", body)
    data = as_workbook(judge(items))
    assert cached(data)["T_verdict"] == recalculated(data)["T_verdict"] == "unmet"
    assert recalculated(data, C_dc=0.999999991)["T_verdict"] == "met"


def test_names_and_text_that_excel_would_refuse():
    letters = [chr(code) for code in range(0x4E00, 0x4E00 + 300)]
    items = [item("calculation", f"C{letter}", "x = 1") for letter in letters]
    items += [
        item("calculation", key, "Area = 1") for key in ("Print", "RC1", "R1C1", "1", "L" * 300)
    ]
    items.append(item("assumption", "LONG", "\U0001f6a6" * 20_000))
    data = as_workbook(judge(items))
    assert_within_limits(data)
    names = named(openpyxl.load_workbook(io.BytesIO(data)))
    assert len(names) == 2 * 305
    assert not [name for name in names if re.match(r"(?i)print_area$|(r|c|rc)?\d", name)]


def test_links_stop_at_the_limit_and_rows_are_refused(monkeypatch, project):
    monkeypatch.setattr(limits, "MAX_LINKS", 2)
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(judge(thread()))))
    assert max(sum(bool(cell.hyperlink) for row in sheet for cell in row) for sheet in book) == 2
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    run = project.sphinx(builder="safety-xlsx")
    assert run.status == 2 and "more rows than Excel allows" in run.err
