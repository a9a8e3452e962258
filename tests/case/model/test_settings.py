import pytest

from sphinx_safety.case.model.role_profiles import Separation
from sphinx_safety.case.model.settings import read_settings
from sphinx_safety.methods.framework import Method

ROW = ("0 /h", "tolerable tolerable")
OWN = Method("own", "", print)
APART = {"roles": "tester", "others": "designer"}


def matrix(**changes):
    return {"risk_matrix": {"severities": ["a", "b"], "frequencies": {"rare": ROW}} | changes}


def profile(*separations, **changes):
    return {"role_profile": {"required": [], "separations": separations} | changes}


def read(setting):
    return read_settings({f"safety_{name}": value for name, value in setting.items()})


@pytest.mark.parametrize(
    "setting",
    [
        {"risk_matrix": ["severities", "frequencies"]},
        matrix(colours=["red"]),
        matrix(severities="ab"),
        matrix(frequencies=[ROW]),
        matrix(frequencies={"rare": 5}),
        matrix(frequencies={"rare": (*ROW, "intolerable")}),
        matrix(frequencies={"rare": ("-1 /h", ROW[1]), "often": ROW}),
        matrix(frequencies={"rare": ROW, "often": ("1 /h", "intolerable negligible")}),
        {"role_profile": "en50127"},
        {"role_profile": ["required", "separations"]},
        profile(sil=3),
        profile(separations=""),
        profile(["roles", "others"]),
        profile({"roles": "tester"}),
        profile(APART | {"from": 3}),
        profile(APART | {"by": "organization"}),
        profile(APART | {"sil": 5}),
        {"methods": OWN},
        {"methods": [OWN, OWN]},
        {"methods": [Method("markov", "", print)]},
        {"samples": "1e4"},
        {"samples": 2000.5},
        {"data_paths": [1]},
    ],
)
def test_an_unusable_setting_is_a_problem(setting):
    (problem,) = read(setting)[1]
    assert problem.message.startswith(f"safety_{next(iter(setting))}: ")


def test_every_form_of_a_setting_is_read():
    whole = APART | {"by": "line", "sil": 2, "unless": "approval"}
    listed = matrix(frequencies={"rare": ("0 /h", ["Negligible", "tolerable"])})
    settings, problems = read(listed | profile(APART, whole) | {"samples": "1000"})
    assert (problems, settings.samples) == ([], 1000)
    assert settings.risk_matrix.frequencies[0].risks == ("negligible", "tolerable")
    assert settings.role_profile.separations == (
        Separation(("tester",), ("designer",)),
        Separation(("tester",), ("designer",), "line", 2, "approval"),
    )
