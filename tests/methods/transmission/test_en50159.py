import pytest

from sphinx_safety.diagnostics import Rule
from sphinx_safety.methods.transmission.threats import DEFENCES, THREATS
from tests.support.calculations import close, refusal, rounded, run, table
from tests.support.environment import shared

LINK = {
    "category": 1,
    "defences": "[sequence-number, time-stamp, safety-code]",
    "safety_code_bits": 64,
    "transmission_code_bits": 1,
    "hardware_rate": "1e-6 /h",
    "cycle": "50 ms",
    "corrupted_messages": 4,
}


@pytest.mark.parametrize(("bits", "pfh"), [(64, 1.95166e-15), (48, 1.27904e-10), (32, 8.38232e-6)])
def test_the_link_of_dogruguven(bits, pfh):
    result = run("en50159", LINK, safety_code_bits=bits)
    assert rounded(result["pfh"], 6) == pfh
    assert [share.value * 2**bits for share in result.shares] == close([2e-5, 36_000, 1.8])
    assert (result["undefended_threats"], result.cautions) == (0, ())


@pytest.mark.parametrize("target", [1e-5, 1e-9, 1.25e-12, 1e-20])
def test_the_code_length_needed_is_the_shortest_that_meets_the_target(target):
    bits = run("en50159", LINK, target=f"{target} /h")["bits_needed"]
    enough, short = (run("en50159", LINK, safety_code_bits=c)["pfh"] for c in (bits, bits - 1))
    assert enough <= target < short


def test_the_matrices_are_those_of_the_thesis():
    lines = shared("papers/dogruguven-2018.txt").read_text(encoding="utf-8").splitlines()
    rows = {cells[0].lower(): cells[1:] for cells in (line.split("\t") for line in lines)}
    for column, (name, threat) in enumerate(THREATS.items()):
        marked = {defence for defence, cell in zip(DEFENCES, rows[name], strict=True) if cell}
        assert marked == {*threat.defences, *threat.conditional}
        assert threat.needs == tuple(rows[f"cat. {category}"][column] for category in "123")


@pytest.mark.parametrize(
    ("changes", "threats"),
    [
        ({"category": 2}, []),
        ({"category": 3}, ["masquerade"]),
        ({"defences": "[time-stamp, safety-code]"}, ["deletion", "insertion"]),
        ({"defences": "[sequence-number, safety-code]"}, ["delay"]),
        ({"defences": "[]"}, list(THREATS)[:-1]),
    ],
)
def test_each_undefended_threat_is_an_error(changes, threats):
    result = run("en50159", LINK, **changes)
    assert [row[0] for row in table(result, "Threats").rows if row[-1] == "undefended"] == threats
    assert [caution.rule for caution in result.cautions] == [Rule.THREAT_UNDEFENDED] * len(threats)


def test_a_defence_that_depends_on_the_application_is_a_caution():
    defences = "[sequence-number, time-out, safety-code, feedback-message]"
    (caution,) = run("en50159", LINK, category=3, defences=defences).cautions
    assert caution.rule is Rule.METHOD_CAUTION
    assert "masquerade" in caution.message


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        *(({name: None}, f"'{name}' is missing") for name in LINK),
        ({"defences": "[checksum]"}, "cannot be 'checksum'"),
        ({"category": 4}, "cannot be '4'"),
        ({"safety_code_bits": 6400}, "at most 512"),
        ({"safety_margin": 1}, "at least 5"),
        ({"cycle": 50}, "must be a time"),
    ],
)
def test_slips_are_refused(changes, words):
    assert words in refusal("en50159", LINK, **changes)
