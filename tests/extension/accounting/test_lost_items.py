"""Each ordinary slip, made alone in a passing case, turns the build red and is named."""

import pytest

from tests.support.projects import CALCULATIONS, HAZARDS

RELAY = ".. calculation:: Brake relay\n   :id: CALC_RELAY\n   :demonstrates: THR_BRAKE\n"
LINK = "   :demonstrates: THR_BRAKE\n\n   pfh"

#: What was written, what is written instead, and words that an error must hold.
SLIPS = {
    "one colon": (".. calculation:: Brake", ".. calculation: Brake", "calculations.rst:23: The item CALC_RELAY"),
    "no colon": (".. calculation:: Brake", ".. calculation Brake", "CALC_RELAY"),
    "three colons": (".. calculation:: Brake", ".. calculation::: Brake", "CALC_RELAY"),
    "no space after the colons": (".. calculation:: Brake", ".. calculation::Brake", "CALC_RELAY"),
    "no space after the dots": (".. calculation:: Brake", "..calculation:: Brake", "CALC_RELAY"),
    "one dot": (".. calculation:: Brake", ". calculation:: Brake", "CALC_RELAY"),
    "three dots": (".. calculation:: Brake", "... calculation:: Brake", "CALC_RELAY"),
    "no dots": (".. calculation:: Brake", "calculation:: Brake", "CALC_RELAY"),
    "misspelt directive": (".. calculation:: Brake", ".. calculaton:: Brake", "calculations.rst:23: The item CALC_RELAY"),
    "other directive": (".. calculation:: Brake", ".. sum:: Brake", "CALC_RELAY"),
    "a note instead": (".. calculation:: Brake", ".. note:: Brake", "CALC_RELAY"),
    "text right above": (RELAY, "Now the relay.\n" + RELAY, "CALC_RELAY"),
    "indented into the item above": (RELAY, "".join("   " + s for s in RELAY.splitlines(True)), "CALC_LOGIC"),
    "no blank line before the body": (LINK, "   :demonstrates: THR_BRAKE\n   pfh", "CALC_RELAY"),
    "blank line below the title": ("relay\n   :id:", "relay\n\n   :id:", "no :id:"),
    "blank line between options": ("CALC_RELAY\n", "CALC_RELAY\n\n", "CALC_RELAY"),
    "blank line before a hazard's option": ("   :status:", "\n   :status:", ":status:"),
    "option not indented": (LINK, ":demonstrates: THR_BRAKE\n\n   pfh", ":demonstrates:"),
    "option indented too far": (LINK, "     :demonstrates: THR_BRAKE\n\n   pfh", ":demonstrates:"),
    "option on the title's line": ("Train stop\n   :id: SF_STOP", "Train stop :id: SF_STOP", ":id:"),
    "option without its first colon": (LINK, "   demonstrates: THR_BRAKE\n\n   pfh", "CALC_RELAY"),
    "option without its last colon": (LINK, "   :demonstrates THR_BRAKE\n\n   pfh", "CALC_RELAY"),
    "option without a space": (LINK, "   :demonstrates:THR_BRAKE\n\n   pfh", "CALC_RELAY"),
    "first option without a colon": ("relay\n   :id: CALC_RELAY\n   :demonstrates: THR_BRAKE", "relay\n   demonstrates: THR_BRAKE\n   :id: CALC_RELAY", ":demonstrates:"),
    "misspelt option": (LINK, "   :demonstrate: THR_BRAKE\n\n   pfh", "Did you mean 'demonstrates'"),
    "option of another kind": (":sil: 3", ":severity: 3", "no option :severity:"),
    "repeated option": (":value: 1e-7 /h", ":value: 1e-7 /h\n   :value: 1e-6 /h", "duplicate option"),
    "empty link": (LINK, "   :demonstrates:\n\n   pfh", ":demonstrates: is empty"),
    "no ID": ("   :id: CALC_RELAY\n", "", "no :id:"),
    "ID with a space": (":id: HAZ_SPAD", ":id: H SPAD", "H SPAD"),
    "duplicate ID": (":id: CALC_RELAY", ":id: CALC_LOGIC", "already exists"),
    "duplicate ID across documents": (":id: CALC_RELAY", ":id: REQ_STOP", "already exists"),
    "no title": (".. calculation:: Brake relay", ".. calculation::", "no title"),
    "bad flag": (":id: CALC_RELAY", ":id: CALC_RELAY\n   :hide: perhaps", "CALC_RELAY"),
    "verdict by hand": (":value: 1e-7 /h", ":value: 1e-7 /h\n   :verdict: met", "is computed"),
    "dangling link": (LINK, "   :demonstrates: THR_BREAK\n\n   pfh", "Did you mean 'THR_BRAKE'"),
    "link to no part": (LINK, "   :demonstrates: THR_BRAKE.one\n\n   pfh", "THR_BRAKE.one"),
    "link in small letters": (LINK, "   :demonstrates: thr_brake\n\n   pfh", "Did you mean 'THR_BRAKE'"),
    "links without a comma": (":refines: SF_STOP", ":refines: SF_STOP SF_STOP", "SF_STOP SF_STOP"),
    "link to the wrong kind": (LINK, "   :demonstrates: HAZ_SPAD\n\n   pfh", "that is a hazard"),
    "mitigates a THR": (":mitigates: HAZ_SPAD", ":mitigates: THR_BRAKE", "that is a thr"),
    "THR that limits nothing": ("   :limits: HAZ_SPAD\n", "", "belongs to nothing"),
    "THR without a unit": (":value: 1e-7 /h", ":value: 1e-7", "must be a failure rate"),
    "THR in hours": (":value: 1e-7 /h", ":value: 1e-7 h", "must be a failure rate"),
    "THR without its minus": (":value: 1e-7 /h", ":value: 1e7 /h", "minus sign"),
    "THR infinite": (":value: 1e-7 /h", ":value: inf", "THR_BRAKE"),
    "THR overflowing": (":value: 1e-7 /h", ":value: 1e999 /h", "THR_BRAKE"),
    "THR to be done": (":value: 1e-7 /h", ":value: tbd", "tbd"),
    "THR with a comma": (":value: 1e-7 /h", ":value: 1,5e-7 /h", "THR_BRAKE"),
    "THR without a value": ("   :value: 1e-7 /h\n", "", "no :value:"),
    "unknown scope": (":value: 1e-7 /h", ":value: 1e-7 /h\n   :scope: all", ":scope: 'all'"),
    "unknown severity": (":severity: critical", ":severity: critcal", "critcal"),
    "no severity": ("   :severity: critical\n", "", "no :severity:"),
    "unknown frequency": (":frequency: 1e-6 /h", ":frequency: seldom", "seldom"),
    "frequency without a unit": (":frequency: 1e-6 /h", ":frequency: 1e-6", "frequency"),
    "unknown status": (":status: controlled", ":status: cancelld", "cancelld"),
    "SIL 5": (":sil: 3", ":sil: 5", ":sil: '5'"),
    "SIL too low": (":sil: 3", ":sil: 1", "needs SIL 2"),
    "unknown method": (":method: iec61508", ":method: iec6158", "Did you mean 'iec61508'"),
    "method left out": ("   :method: iec61508\n", "", "CALC_LOGIC"),
    "misspelt input": ("beta_d = 1 %", "betad = 1 %", "betad"),
    "missing input": ("   beta = 2 %  # Checklist\n", "", "beta"),
    "input twice": ("beta_d = 1 %", "beta_d = 1 %\n   beta = 1 %", "calculations.rst:20"),
    "per cent left out": ("beta = 2 %", "beta = 2", "% sign"),
    "negative input": ("beta = 2 %", "beta = -2 %", "beta"),
    "time without a unit": ("t1 = 1 year", "t1 = 8760", "calculations.rst:20"),
    "unknown unit": ("t1 = 1 year", "t1 = 1 yeer", "yeer"),
    "unknown architecture": ("= 1oo2", "= 1002", "architecture"),
    "misspelt calculation": ("CALC_CHANNEL.lambda_du", "CALC_CHANEL.lambda_du", "Did you mean 'CALC_CHANNEL'"),
    "misspelt output": ("CALC_CHANNEL.lambda_du", "CALC_CHANNEL.lambda_ud", "lambda_ud"),
    "circle": ("pfh = 30 FIT", "pfh = CALC_RELAY.pfh", "CALC_RELAY → CALC_RELAY"),
    "probability as pfh": ("30 FIT  # Data sheet\n   require pfh < 50 FIT", "3e-8", "not a rate"),
    "pfh of zero": ("pfh = 30 FIT", "pfh = 0 FIT", "not above zero"),
    "pfh misspelt": ("pfh = 30 FIT  # Data sheet\n   require pfh", "phf = 30 FIT\n   require phf", "no output 'pfh'"),
    "division by zero": ("pfh = 30 FIT", "pfh = 30 FIT / 0", "zero"),
    "false require": ("< 50 FIT", "< 20 FIT", "is false"),
    "require without a unit": ("< 50 FIT", "< 50", "calculations.rst:28"),
    "misspelt require": ("require pfh", "requires pfh", "calculations.rst:28"),
    "misspelt quote": ("`CALC_LOGIC.pfh`", "`CALC_LOGIC.phf`", "hazards.rst:34"),
    "missing data file": ('"modules.csv"', '"module.csv"', "Did you mean 'modules.csv'"),
    "empty cell": ("9000,600", "9000,", "modules.csv:2"),
    "word in a cell": ("9000,600", "9000,tbd", "modules.csv:2"),
    "letter O in a cell": ("9000,600", "9000,6OO", "modules.csv:2"),
    "negative cell": ("9000,600", "9000,-600", "modules.csv:2"),
    "comma in a cell": ("9000,600", "9,000,600", "modules.csv:2"),
    "error in a cell": ("9000,600", "9000,#REF!", "modules.csv:2"),
    "header without a unit": ("lambda_du (FIT)", "lambda_du", "unit"),
    "misspelt header": ("lambda_du (FIT)", "lambda_ud (FIT)", "modules.csv"),
    "misspelt document": ("   calculations\n", "   calculations\n   more\n", "'more'"),
    "missing include": ("Hazards\n=======\n", "Hazards\n=======\n\n.. include:: more.txt\n", "more.txt"),
    "include as a comment": ("Hazards\n=======\n", "Hazards\n=======\n\n.. include: more.txt\n", "include"),
    "report as a comment": ("Hazards\n=======\n", "Hazards\n=======\n\n.. hazard-log:\n", "hazard-log"),
    "misspelt report": ("Hazards\n=======\n", "Hazards\n=======\n\n.. hazzard-log::\n", "hazzard-log"),
    "misspelt filter": ("Hazards\n=======\n", "Hazards\n=======\n\n.. hazard-log::\n   :filter: stauts == 'open'\n", "stauts"),
    "misspelt report option": ("Hazards\n=======\n", "Hazards\n=======\n\n.. hazard-log::\n   :colums: id\n", "Did you mean 'columns'"),
    "needextend of no need": ("Hazards\n=======\n", "Hazards\n=======\n\n.. needextend:: THR_BREAK\n   :value: 1e-9 /h\n", "THR_BREAK"),
    "misspelt needextend option": ("Hazards\n=======\n", "Hazards\n=======\n\n.. needextend:: THR_BRAKE\n   :valeu: 1e-9 /h\n", "valeu"),
    "misspelt setting": ("project =", 'safety_stag = "release"\nproject =', "Did you mean 'safety_stage'"),
    "unknown stage": ("project =", 'safety_stage = "final"\nproject =', "final"),
    "unknown rule": ("project =", 'safety_rules = {"hazard-opn": "error"}\nproject =', "hazard-opn"),
}  # fmt: skip


def test_the_case_passes_without_a_slip(project):
    run = project.check()
    assert (run.status, run.rules()) == (0, set())


@pytest.mark.parametrize(("old", "new", "named"), SLIPS.values(), ids=SLIPS)
def test_a_slip_turns_the_build_red(project, old, new, named):
    run = project.replace(old, new).check()
    assert run.status == 1
    assert named in run.messages()


def test_a_lost_contributor_leaves_its_thr_not_demonstrated(project):
    run = project.replace(".. calculation:: Brake", ".. calculation: Brake").check()
    assert run.data["items"]["THR_BRAKE"]["verdict"] == "not-demonstrated"


def test_an_item_can_be_left_out_on_purpose(project):
    head, _, tail = CALCULATIONS.partition(RELAY)
    ignored = "".join(f"   {line}" for line in (RELAY + tail).splitlines(True))
    run = project.write(
        "calculations.rst", f"{head}.. safety-ignore:: Not fitted\n\n{ignored}"
    ).check()
    assert run.status == 0
    assert "CALC_RELAY" not in run.data["items"]


def test_examples_and_ordinary_comments_are_no_items(project):
    example = "".join(f"   {line}" for line in RELAY.splitlines(True))
    text = f"{HAZARDS}\n.. code-block:: rst\n\n{example}\n.. a remark\n\nWrite ``:id: X`` first.\n"
    assert project.write("hazards.rst", text).check().status == 0


MYST = """\
# Relay

```{calculation} Second relay
:id: CALC_SECOND
:demonstrates: THR_BRAKE

pfh = 10 FIT  # Data sheet
```

It fails at {safety}`CALC_SECOND.pfh`.

````md
```{thrr} An example
:id: THR_EXAMPLE
:limits: HAZ_SPAD
```
````
"""
MYST_SLIPS = {
    "no braces": ("{calculation}", "calculation", "CALC_SECOND"),
    "one brace": ("{calculation}", "{calculation", "CALC_SECOND"),
    "misspelt directive": ("{calculation}", "{calculaton}", "relay.md:3: The item CALC_SECOND"),
    "two ticks": ("```{calculation}", "``{calculation}", "CALC_SECOND"),
    "colons without their extension": ("```{calculation}", ":::{calculation}", "CALC_SECOND"),
    "repeated option": ("THR_BRAKE\n\npfh = 10", "THR_BRAKE\n:id: CALC_SECOND\n\npfh = 10", "twice"),
    "misspelt option": ("SECOND\n:demonstrates:", "SECOND\n:demonstrate:", ":demonstrate:"),
    "blank line between options": ("SECOND\n:dem", "SECOND\n\n:dem", "CALC_SECOND"),
    "option without a colon": ("SECOND\n:demonstrates:", "SECOND\n:demonstrates", "relay.md:3"),
    "HTML comment": ("```{calculation} Second relay\n:id: CALC_SECOND\n", "<!--\n```{calculation} Second relay\n:id: CALC_SECOND\n-->\n```\n", "CALC_SECOND"),
    "unknown unit": ("10 FIT", "10 FTI", "relay.md:7"),
    "misspelt report": ("# Relay\n", "# Relay\n\n```{hazzard-log}\n```\n", "hazzard-log"),
}  # fmt: skip


@pytest.fixture
def markdown(project):
    project.configure(extensions=["sphinx_safety", "myst_parser"], suppress_warnings=["myst"])
    return project.write("relay.md", MYST).replace("   hazards\n", "   hazards\n   relay\n")


def test_markdown_items_count_like_the_others(markdown):
    run = markdown.sphinx()
    assert run.status == 0
    parts = (run.values(key)["pfh"] for key in ("CALC_LOGIC", "CALC_RELAY", "CALC_SECOND"))
    assert run.values("THR_BRAKE")["achieved"] == pytest.approx(sum(parts), rel=1e-12, abs=0)
    assert "It fails at 1 × 10⁻⁸ /h" in run.text("relay")


@pytest.mark.parametrize(("old", "new", "named"), MYST_SLIPS.values(), ids=MYST_SLIPS)
def test_a_slip_in_markdown_turns_the_build_red(markdown, old, new, named):
    run = markdown.replace(old, new).check()
    assert run.status == 1
    assert named in run.messages()


def test_a_yaml_listing_with_many_colons_is_no_item(markdown):
    """A search for an ID that tried every colon of every line would never end."""
    times = "".join(f"train_{n}: 12:30:{n:02}\n" for n in range(60))
    assert markdown.write("relay.md", f"{MYST}\n```yaml\n---\n{times}```\n").check().status == 0
