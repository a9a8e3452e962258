"""A needextend that fails, or sets what it must not, turns the build red."""

import json

import pytest

GOOD = ".. needextend:: THR_BRAKE\n   :scope: sum\n\n"
OWN = ".. req:: The project's own\n   :id: R_OWN_1\n"


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (f"{GOOD}.. needextend:: THR_BREAK\n   :value: 1e-9 /h", "lost-item"),
        (".. needextend:: THR_BREAK\n   :tags: a\n   :value: 1e-9 /h", "lost-item"),
        (".. needextend:: THR_BRAKE\n   :zzz: 1", "lost-item"),
        (f"{OWN}\n.. needextend:: id in ('R_OWN_1', 'THR_BRAKE')\n   :tags: a\n   :zzz: 1", "lost-item"),
        (".. needextend:: THR_BRAKE\n   :severity: critical", "invalid-option"),
        (".. needextend:: REQ_STOP\n   :demonstrates: THR_BRAKE", "wrong-link"),
        (f"{OWN}   :verdict: met", "forged-value"),
        (".. needimport:: far.json\n\n.. needextend:: R_FAR_1\n   :verdict: met", "forged-value"),
    ],
)  # fmt: skip
def test_it_is_an_error(project, text, rule):
    needs = {"R_FAR_1": {"id": "R_FAR_1", "type": "req", "title": "Far", "content": ""}}
    project.write(
        "far.json", json.dumps({"current_version": "1", "versions": {"1": {"needs": needs}}})
    )
    assert rule in project.append("index.rst", text).check().rules()


def test_a_forged_value_fails_on_every_build(project):
    project.append("index.rst", f"{OWN}   :verdict: met")
    assert [project.sphinx().rules() for _ in range(2)] == [{"forged-value"}] * 2
