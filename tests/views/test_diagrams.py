"""Diagrams tell the truth, fit a page at one type size, and cut nothing off."""

from dataclasses import replace

import pytest
from lxml import etree

from sphinx_safety.methods.framework import calculate
from sphinx_safety.views.figures.drawing.lettering import extent, fitted
from sphinx_safety.views.model import Figure, Folded
from sphinx_safety.views.parts.details import detail_blocks
from sphinx_safety.views.reports import Request, reports
from tests.support.calculations import run
from tests.support.cases import item, judge

CHANNELS = {
    "lambda_du": "50 FIT",
    "lambda_dd": "500 FIT",
    "lambda_sd": "100 FIT",
    "lambda_su": "10 FIT",
    "beta": "2 %",
    "beta_d": "1 %",
    "t1": "1 year",
    "mttr": "8 h",
    "k": "0.98",
}
LABEL = "The signal shows a proceed aspect although the route is not locked and a train approaches"


class Drawn:
    def __init__(self, figure):
        self.caption, root = figure.caption, etree.fromstring(figure.svg)
        self.width, self.height = (float(root.get(side)[:-2]) for side in ("width", "height"))
        self.elements = list(root.iter("{*}text"))
        self.texts = [element.text for element in self.elements]
        self.sizes = {float(e.get("font-size") or root.get("font-size")) for e in self.elements}

    def fits(self, width=460, height=560):
        return self.width <= width and self.height <= height and self.sizes == {7}


def figures(blocks):
    for block in blocks:
        if isinstance(block, Folded):
            yield from figures(block.blocks)
        elif isinstance(block, Figure):
            yield Drawn(block)


def drawn(result):
    views = [detail for detail in result.details if hasattr(detail, "view")]
    return list(figures(block for detail in views for block in detail_blocks(detail)))


def first(method, inputs, **changes):
    """Whatever the other details are, the first of all draws the architecture."""
    (figure,) = figures(detail_blocks(run(method, inputs, **changes).details[0]))
    assert figure.fits(170, 90)
    return figure


def events(names, label=""):
    model = "tested(rate = 54 FIT, interval = 1 year)"
    return "".join(f"\n{name} = {model}  # {label or f'{name} sticks'}" for name in names)


def said(parts):
    return "".join(text for part in parts for text in part.texts).replace(" ", "")


@pytest.mark.parametrize("n", range(2, 13))
def test_every_koon_shows_its_vote_and_a_common_cause_only_where_one_counts(n):
    for k in {1, n - 1, n}:
        figure = first("iec61508", CHANNELS, architecture=f"{k}oo{n}")
        channels = [text for text in figure.texts if text.startswith("Channel")]
        assert (channels[0], channels[-1]) == ("Channel 1", f"Channel {n}")
        assert (len(channels) == n) != ("⋮" in figure.texts)
        assert f"{k}oo{n}" in figure.texts
        assert ("Common" in figure.texts) == (k < n)


@pytest.mark.parametrize(
    ("method", "changes", "texts", "caption"),
    [
        ("iec61508", {"architecture": "1oo1"}, "Channel", "a single channel"),
        (
            "iec61508",
            {"architecture": "hot-standby", "t1": None, "mttr": None},
            "Channel 1 Channel 2 2oo2",
            "any one channel fails",
        ),
        (
            "iec61508",
            {"architecture": "1oo2", "beta": 0, "beta_d": 0},
            "Channel 1 Channel 2 1oo2",
            "both channels fail",
        ),
        (
            "markov-koon",
            {"architecture": "1oo2D"},
            "Channel 1 Diagnostics Channel 2 1oo2D Common cause",
            "switch",
        ),
        (
            "markov-koon",
            {"architecture": "2oo4", "on_detection": "shutdown"},
            "Channel 1 Channel 2 Channel 3 Channel 4 2oo4 Common cause",
            "3 of the 4 channels fail",
        ),
        (
            "markov-koon",
            {"architecture": "2x2oo2"},
            "A1 A2 Compare Common cause B1 B2 Compare Common cause Hot standby",
            "both channels of a pair",
        ),
        (
            "markov-diverse",
            {"shutdown_time": "1 s", "k": None},
            "Channel 1 Channel 2 1oo2 Common cause",
            "both channels fail",
        ),
    ],
)
def test_what_an_architecture_shows(method, changes, texts, caption):
    figure = first(method, CHANNELS, **changes)
    assert " ".join(figure.texts) == texts
    assert caption in figure.caption


def test_the_other_methods_of_a_voted_group_draw_it():
    pds = first("pds", {"architecture": "2oo3", "lambda_du": "50 FIT", "beta": "2 %"})
    assert pds.texts[2:] == ["Channel 3", "2oo3", "Common", "cause"]
    both = first("and-combination", {"rates": "[1 FIT, 2 FIT]", "safe_down_times": "[1 h, 2 h]"})
    assert both.texts == ["Item 1", "Item 2", "1oo2"]
    group = {"model": "beta-factor", "architecture": "1oo2", "rate": "50 FIT"}
    assert first("common-cause", group, beta="2 %").texts[2:] == ["1oo2", "Common", "cause"]
    assert first("common-cause", group, beta=0).texts[2:] == ["1oo2"]


def test_lines_fit_and_lose_nothing():
    assert fitted("emergency_brake_application", 75, True) == ["emergency_brake_", "application"]
    for text in (LABEL, "W" * 90, "Überwachung.Ausgang/Щит " * 4):
        lines = fitted(text, 40)
        assert "".join(lines).replace(" ", "") == text.replace(" ", "")
        assert max(map(extent, lines)) <= 40


def test_a_tree_of_three_levels_and_six_leaves_is_low():
    model = "mission_time = 25 years\ntop = left and right  # Wrong-side output"
    model += "\nleft = a1 or a2 or a3  # Channel A fails\nright = b1 or b2 or b3  # Channel B fails"
    (tree,) = drawn(calculate("fault-tree", model + events(["a1", "a2", "a3", "b1", "b2", "b3"])))
    assert tree.fits(460, 170)


@pytest.mark.parametrize(
    ("method", "top"),
    [
        ("fault-tree", "top = atleast(3, {})"),
        ("fault-tree", "top = {}"),
        ("rbd", "system = series({})"),
        ("rbd", "system = parallel({})"),
    ],
)
def test_a_wide_gate_goes_on_in_further_parts_with_every_label_whole(method, top):
    names = [f"relay_{number}" for number in range(14)]
    top = top.format((", " if "(" in top else " or ").join(names))
    parts = drawn(calculate(method, f"mission_time = 1 year\n{top}{events(names, LABEL)}"))
    assert len(parts) > 1
    assert all(part.fits() for part in parts)
    assert [text for part in parts for text in part.texts if text in names] == names
    assert said(parts).count(LABEL.replace(" ", "")) == len(names)


def test_a_deep_tree_goes_on_behind_a_transfer():
    gates = "".join(f"\ng{n} = g{n + 1}  # {LABEL}" for n in range(12))
    parts = drawn(
        calculate("fault-tree", f"mission_time = 1 year\ntop = g0{gates}{events(['g12'])}")
    )
    assert len(parts) > 1
    assert all(part.fits() for part in parts)
    assert "2" in parts[0].texts
    assert "g12 sticks" in parts[-1].texts


def test_a_long_event_tree_goes_on_in_further_parts():
    barriers = [f"barrier_with_a_long_name_{number}" for number in range(5)]
    model = ["mission_time = 1 year", "initiating_rate = 1e-3 /h"]
    model += [f"{barrier} = 0.1" for barrier in barriers]
    for number in range(32):
        states = (("not " if number >> i & 1 else "") + b for i, b in enumerate(barriers))
        model.append(f"end_{number} = {'safe' if number else 'accident'}({', '.join(states)})")
    parts = drawn(calculate("event-tree", "\n".join(model)))
    assert len(parts) == 2
    assert all(part.fits() and "".join(barriers) in said([part]) for part in parts)
    assert sum(text.startswith("end_") for part in parts for text in part.texts) == 32


def report(name, items, title=LABEL):
    items = [replace(each, title=title) for each in items]
    parts = list(figures(reports()[name].build(judge(items), Request())))
    assert all(part.fits() for part in parts)
    return parts


def test_a_state_diagram_fits_and_has_one_arrow_between_two_states():
    _, diverse = drawn(run("markov-diverse", CHANNELS, shutdown_time="1 s", k=None))
    _, voted = drawn(run("markov-koon", CHANNELS, architecture="1oo2", on_detection="degrade"))
    assert diverse.fits()
    assert voted.fits()
    assert "(1−β)·λDU+β·λDU" in said([voted]).replace("\xa0", "")


def test_a_wide_and_deep_apportionment_shows_every_thr():
    items = [item("thr", "THR_0", value="1e-6 /h")]
    for number in range(1, 25):
        parent = 0 if number < 19 else number - 1
        items.append(item("thr", f"THR_{number}", value="1e-8 /h", apportions=f"THR_{parent}"))
    parts = report("thr-tree", items)
    assert {thr.id for thr in items} <= {text for part in parts for text in part.texts}
    assert "THR_0, part 1 of" in parts[0].caption
    assert parts[-1].caption != "The apportionment of THR_0"
    assert "seeitsownfigure" in said(parts)


def test_a_wide_and_deep_argument_shows_every_item_with_its_whole_title():
    title = f"{LABEL}, and the driver has no means to tell"
    items = [item("claim", "CLAIM_0")]
    items += [item("claim", f"CLAIM_{n + 1}", supports=f"CLAIM_{n}") for n in range(8)]
    items += [item("evidence", f"EV_{n}", supports="CLAIM_8") for n in range(9)]
    parts = report("gsn-diagram", items, title)
    shown = [text for part in parts for text in part.texts if text.startswith(("CLAIM", "EV"))]
    assert set(shown) == {each.id for each in items}
    assert said(parts).count(title.replace(" ", "")) == len(shown)


def test_a_flat_organisation_is_drawn_sideways():
    people = [f"Engineer {letter}" for letter in "ABCDEFGHIJKLMN"]
    items = [
        item("vv-role", f"ROLE_{n}", person=person, role="designer", reports_to=people[0])
        for n, person in enumerate(people[1:])
    ]
    items.append(item("vv-role", "ROLE_PM", person=people[0], role="project manager"))
    (chart,) = report("organisation-chart", items)
    assert set(people) <= set(chart.texts)
