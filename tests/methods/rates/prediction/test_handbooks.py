import pytest

from sphinx_safety.diagnostics import InputError
from sphinx_safety.methods.rates.prediction.handbook.handbooks import MAX_HANDBOOK_BYTES, shipped
from tests.support.environment import ROOT
from tests.support.prediction import exactly, predict, rates, shown

EXAMPLE = ROOT / "docs/manual/guides/bill-of-materials/own-handbook.toml"
RULE = "U,,regulator isolated,rated_power = 30 W; screening = Burn in; temperature_rise = 15 K\n"


@pytest.fixture
def with_handbook(tmp_path):
    def run(content):
        (tmp_path / "own.toml").write_bytes(content)
        return predict(tmp_path, "Reference,Value\nU1,x\n", RULE, 'handbooks = "own.toml"')

    return run


def test_every_shipped_family_names_its_section():
    for family in shipped().families.values():
        for model in family.models.values():
            assert model.section or model.handbook == "B10 life"


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_teams_own_handbook(with_handbook, start, line_end):
    result = with_handbook(start + EXAMPLE.read_bytes().replace(b"\n", line_end))
    assert rates(result) == {"U1": exactly(120 * 0.5 * 2)}
    assert shown(result, "Models")[0]["Source"].endswith("(illustrative), 4.2")
    assert "regulator" not in shipped().families


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[parameters]", "[parameters", "TOML"),
        ("[parameters]", "[paramters]", "Did you mean 'parameters'"),
        ("handbook =", "#", "Give 'handbook'"),
        ("screening = {", "stress = {", "exists already"),
        ('meaning = "W', 'unit = "lb", meaning = "W', "no unit 'lb'"),
        ("family.regulator", "family.resistor", "exists already"),
        ("family.regulator", "family.supplier", "exists already"),
        ("formula =", "formulae =", "Did you mean 'formula'"),
        ("section =", 'stress = "heat"\nsection =', "cannot be 'heat'"),
        ("* pi_E", "* pi_X", "'pi_X' is neither a factor nor a parameter"),
        ("* pi_E", "* pi_E * screening", "'screening' is a word"),
        ("* pi_E", "* pi_E * 1 FIT", "carry no unit"),
        ('by = "screening"', 'by = "pins"', "'pins' is a number"),
        ("exp(0.7", "pi_T * exp(0.7", "pi_T → pi_T"),
        ("lambda_ref = 0.02", "lambda_ref = nan", "finite number"),
        ("lambda_ref = 0.02", "lambda_ref = true", "finite number"),
        ("lambda_ref = 0.02", "lambda_ref = [1, 2]", "14 environments"),
        ("lambda_ref = 0.02", "lambda_ref = -0.02", "negative"),
        ("lambda_ref = 0.02", "lambda_ref = 0.02, pi_t = 9", "'pi_t' is never used"),
        ("pi_S = {", "pi_t = 9\npi_S = {", "'pi_t' is never used"),
        ("section =", "count.stres = 0.5\nsection =", "'stres' is never used"),
        ('meaning = "W', 'positive = "yes", meaning = "W', "true or false"),
        ('meaning = "W', 'from_value = true, meaning = "W', "needs the unit"),
        ("buck = { lambda_ref = 0.02 }", "buck = 0.02", "table of keys"),
        ("[100, 0.12]", "[5, 0.12]", "rising limits"),
        ("GM = 4", "GM = 4, gm = 5", "letter case"),
        ("[100, 0.12]", "[10, 0.2], [100, 0.12]", "rising limits"),
        ("[[10, 0.05], [100, 0.12]]", "[]", "at least one band"),
        ("{ none = 1, burn-in = 0.5 }", "{}", "A factor is"),
        ('by = "screening"', 'by = "screening", other = 9', "A factor is"),
        ("family.regulator", 'family."a regulator"', "one word"),
        ("buck = {", 'buck = { also = "ab",', "list of"),
        ("buck = {", "buck = { also = [1],", "list of"),
        ("buck = {", 'buck = { also = ["isolated"],', "defined twice"),
        ('meaning = "W', 'maximun = 3, meaning = "W', "no key 'maximun'"),
        ('meaning = "W', 'maximum = "3", meaning = "W', "as a number"),
        ('meaning = "W', 'maximum = nan, meaning = "W', "as a number"),
        ('meaning = "W', 'from_value = 0, meaning = "W', "true or false"),
        ("section =", 'defaults.screenig = "none"\nsection =', "no parameter 'screenig'"),
    ],
)
def test_a_faulty_handbook_is_refused_when_it_is_read(with_handbook, old, new, message):
    text = EXAMPLE.read_text(encoding="utf-8")
    assert old in text
    with pytest.raises(InputError, match=message) as caught:
        with_handbook(text.replace(old, new).encode())
    assert caught.value.file == "own.toml"


def test_a_default_gives_way_to_a_value_in_any_form(tmp_path):
    (tmp_path / "own.toml").write_text(
        'handbook = "Own"\n[family.x]\nstress = "voltage"\n'
        'formula = "stress * junction_temperature"\n'
        'defaults = { stress = "10 %", temperature_rise = "5 K" }\n'
    )
    rules = "Reference,Model,Parameters\nU,x,\n"
    rules += "U2,,applied_voltage = 4 V; rated_voltage = 5 V; junction_temperature = 100 °C\n"
    result = predict(tmp_path, "Reference,Qty\nU1-U2,2\n", rules, 'handbooks = "own.toml"')
    assert rates(result) == {"U1": exactly(0.1 * 45e3), "U2": exactly(0.8 * 100e3)}


def test_a_teams_parts_count_cites_its_own_section(tmp_path):
    (tmp_path / "own.toml").write_text(
        'handbook = "Own"\n[family.x]\nsection = "7"\nformula = "2"\ncount = {}\n'
    )
    extra = 'handbooks = "own.toml"\nanalysis = count'
    result = predict(tmp_path, "Reference,Qty\nU1,1\nF1,1\n", "U,,x\nF,,fuse\n", extra)
    cited = [row["Source"] for row in shown(result, "Models")]
    assert cited == ["MIL-HDBK-217F Notice 2, appendix A", "Own, 7"]


def test_a_handbook_past_the_limit_is_refused(with_handbook):
    with pytest.raises(InputError, match="larger than"):
        with_handbook(b"#" * (MAX_HANDBOOK_BYTES + 1))


@pytest.mark.parametrize(
    ("family", "value", "parameters", "message"),
    [
        ('formula = "min(1, 1e200 * 1e200)"', "x", "", "not a finite number"),
        ('formula = "pins"\nfactors.pins = 8', "x", "pins = 100", "takes pins"),
        ('formula = "capacitance"\ndefaults.capacitance = "1 pF"', "2 200uF", "", "in doubt"),
    ],
)
def test_a_teams_model_does_not_pass_over_a_fault(tmp_path, family, value, parameters, message):
    (tmp_path / "own.toml").write_text(f'handbook = "Own"\n[family.x]\n{family}\n')
    with pytest.raises(InputError, match=message):
        predict(
            tmp_path,
            f"Reference,Value\nU1,{value}\n",
            f"U,,x,{parameters}\n",
            'handbooks = "own.toml"',
        )
