"""Criticality numbers after MIL-STD-1629A."""

import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.views.figures import fmeca as view
from sphinx_safety.views.model import plain
from tests.support.tables import analyse, exactly

WORKSHEET = """\
Item,Qty,λp (fpmh),Failure mode,α,Severity class,β,t (h),Cm
Valve,2,7.2,Sticks,0.3,II,0.5,10,10.8
,,,Leaks,0.2,Cat. II (critical),0.5,,1.44e-5
,,,Chatters,0.5,minor,1,,
Pipe,1,0.4,Bursts,1,I,0.1,,
"""


def criticality(folder, table=WORKSHEET, extra="operating_time = 100 h", **side_tables):
    return analyse(folder, table, extra, "fmeca", **side_tables)


def test_the_value_in_the_test_suite_of_ramstk(tmp_path):
    table = (
        "Component,Rate (1/h),Failure mode,Fraction,Severity,Effect probability\n"
        "Unit,0.000617,A,0.35,I,0.75\n,,B,0.65,IV,1\n"
    )
    result = criticality(tmp_path, table, "operating_time = 5.28 h")
    assert result["criticality_catastrophic"] == exactly(0.000855162)


def test_modes_add_up_by_severity_each_with_its_own_time(tmp_path):
    result = criticality(tmp_path)
    names = [f"criticality_{s}" for s in ("catastrophic", "critical", "marginal", "minor")]
    assert [result[name] for name in names] == exactly([4e-6, 3.6e-5, 0, 7.2e-5])
    assert result["lambda_critical"] == exactly(3.6e-6)
    matrix, parts, modes = view.blocks(result.details[0])
    assert matrix.rows == [["≥ 10⁻⁵", "Valve", "", "Valve", ""], ["≥ 10⁻⁶", "", "", "", "Pipe"]]
    assert list(map(plain, parts.rows[1])) == ["Valve", "II critical", "3.6 × 10⁻⁵"]
    assert [row[1] for row in modes.rows] == ["Bursts", "Sticks", "Leaks", "Chatters"]


def test_with_certain_effects_it_agrees_with_the_fmeda(tmp_path):
    distributions = (
        "Part type,Failure mode,Fraction,Severity,Beta,Effect\n"
        "Relay,Welds,30%,I,1,DU\n,Drops,70%,IV,1,SU\n"
    )
    table = "Reference,Part type,FIT\nK1-K3,Relay,120\nK4,Relay,75\n"
    result = criticality(tmp_path, table, distributions=distributions)
    fmeda = analyse(tmp_path, table, distributions=distributions)
    assert result["lambda_catastrophic"] == exactly(fmeda["lambda_du"])
    assert result["criticality_minor"] == exactly(100 * fmeda["lambda_su"])


@pytest.mark.parametrize("first", ["catastrophic", "minor"])
def test_numbered_severities_follow_the_stated_direction(tmp_path, first):
    table = "Item,FIT,Severity,Beta\nPipe,5,1,1\n"
    result = criticality(tmp_path, table, f"operating_time = 1 h\nseverity_1 = {first}")
    assert result[f"lambda_{first}"] == exactly(5e-9)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",I,", ",1,", "both directions"),
        (",I,", ",I or II,", "Write I, II, III or IV"),
        (",I,", ",II catastrophic,", "Write I, II, III or IV"),
        (",I,", ",grave,", "Write I, II, III or IV"),
        (",I,", ",,", "Cell F5 .*is empty"),
        (",I,0.1", ",I,", "Cell G5 .*is empty"),
        ("0.5,10,", "0.5,0,", "is zero"),
        ("10.8", "1.08", "states 1.08, but"),
        ("0.3,II", "0.03,II", "add up to 73 %"),
        ("t (h)", "t", "has no unit"),
    ],
)
def test_a_slip_is_an_error(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        criticality(tmp_path, WORKSHEET.replace(old, new))


def test_a_part_without_a_time_is_an_error(tmp_path):
    with pytest.raises(InputError, match="'operating_time' is missing"):
        criticality(tmp_path, extra="")


def test_a_table_of_zeros_is_an_error(tmp_path):
    with pytest.raises(InputError, match="is zero"):
        criticality(tmp_path, "Item,FIT,Severity,Beta\nPipe,0,I,1\n")


def test_a_time_that_only_a_later_row_gives_is_an_error(tmp_path):
    table = WORKSHEET.replace("0.5,10,10.8", "0.5,,").replace("minor,1,,", "minor,1,900,")
    with pytest.raises(InputError, match="though other rows"):
        criticality(tmp_path, table.replace("1.44e-5", ""))


STATED = (
    "Item,Qty,λp (fpmh),Failure mode,α,Mode rate (fpmh),Severity,β,t (h),Cm\n"
    "Valve,4,7.2,Sticks,0.250,{},II,0.1,1000,{}\n,,,Leaks,0.750,,IV,1,,\n"
)


def test_a_stated_rate_and_criticality_may_differ_by_the_rounding_of_their_row(tmp_path):
    assert criticality(tmp_path, STATED.format("1.80", "725"))["criticality_critical"] == exactly(
        720e-6
    )
    for rate, number in (("1.90", "720"), ("1.80", "735")):
        with pytest.raises(InputError, match="Correct whichever"):
            criticality(tmp_path, STATED.format(rate, number))
