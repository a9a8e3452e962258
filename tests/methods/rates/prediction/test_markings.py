import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.handbooks import shipped
from sphinx_safety.methods.rates.prediction.handbook.markings import UnclearMarking, read_marking
from tests.support.prediction import exactly, predict, rates

CAPACITANCE, FREQUENCY = (shipped().parameters[name] for name in ("capacitance", "frequency"))


@pytest.mark.parametrize(
    ("marking", "microfarads"),
    [
        ("220nF", 0.22),
        ("47µF", 47),
        ("47\u03bcF", 47),
        ("47uF", 47),
        ("4u7", 4.7),
        ("4U7F", 4.7),
        ("4,7 uF", 4.7),
        (".1uF", 0.1),
        ("100n", 0.1),
        ("100NF/50V", 0.1),
        ("22p_NP0", 22e-6),
        ("100nF, 50 V", 0.1),
        ("0603 100nF", 0.1),
        ("25V,100nF", 0.1),
        ("CAP CER 0.1UF 50V X7R", 0.1),
        ("CAP_10uF_C0805C106F", 10),
        ("0.47F", 470_000),
    ],
)
def test_capacitance(marking, microfarads):
    assert read_marking(CAPACITANCE, marking) == exactly(microfarads)


@pytest.mark.parametrize(
    ("marking", "megahertz"),
    [
        ("8MHz", 8),
        ("10MHz", 10),
        ("32.768 kHz", 0.032768),
        ("20.000MHZ", 20),
        ("XTAL 11.0592mhz 18pF", 11.0592),
    ],
)
def test_frequency(marking, megahertz):
    assert read_marking(FREQUENCY, marking) == exactly(megahertz)


@pytest.mark.parametrize("text", ["", "104", "104F", "1N4148", "CL10B224KA8NNNC", "8M", "50V"])
def test_other_text_gives_neither(text):
    assert read_marking(CAPACITANCE, text) is read_marking(FREQUENCY, text) is None


@pytest.mark.parametrize(
    "marking", ["1,000uF", "2.200uF", "2 200uF", "10MF", "2x100nF", "1uF or 2.2uF", "0pF", "1.5u7"]
)
def test_an_unclear_marking_is_not_guessed(marking):
    with pytest.raises(UnclearMarking):
        read_marking(CAPACITANCE, marking)


def test_an_unclear_marking_does_not_fall_back_on_a_general_rule(tmp_path):
    bill, rule = 'Reference,Value\nC1,"1,000uF"\n', "C,,capacitor CU,capacitance = 1 uF\n"
    with pytest.raises(InputError, match="leaves the capacitance in doubt"):
        predict(tmp_path, bill, rule)
    settled = rates(predict(tmp_path, bill, rule + "C1,,,capacitance = 1 mF\n"))
    assert settled == rates(predict(tmp_path, bill.replace("1,000u", "1m"), rule))


def test_an_unclear_marking_does_not_matter_to_a_parts_count(tmp_path):
    bill = "Reference,Value\nC1,10MF\n"
    assert predict(tmp_path, bill, "C,,capacitor CU\n", "analysis = count")["part_count"] == 1


def test_only_megahertz_are_marked_with_three_zeros():
    with pytest.raises(UnclearMarking):
        read_marking(FREQUENCY, "8.000 kHz")


def test_a_rule_for_a_whole_kind_does_not_settle_an_unclear_marking(tmp_path):
    with pytest.raises(InputError, match="in doubt"):
        predict(tmp_path, "Reference,Value\nC1,2 200uF\n", "C,,capacitor CDR,capacitance = 1 nF\n")
