"""Twenty slips that once got a wrong verdict, each as a whole project."""

import re
import shutil

import pytest

from tests.support.environment import shared
from tests.support.projects import cli

#: The rule that must speak, and the exit status in a draft.
TOLD = {
    "body-cut-by-comment": ("lost-item", 1),
    "calculated-child-ignored": ("thr-not-demonstrated", 1),
    "forgotten-term": ("unused-pfh", 0),
    "list-decimal-comma": ("calculation-error", 1),
    "markov-typo-target": ("calculation-error", 1),
    "md-under-glob": ("lost-item", 1),
    "mission-shorter-than-test": ("times-disagree", 0),
    "myst-unclosed-fence": ("lost-item", 1),
    "psa-unused-event": ("model-in-doubt", 0),
    "require-objected": ("require-false", 1),
    "route1h-via-tree": ("sil-architecture", 1),
    "saturated-initiator": ("thr-not-demonstrated", 1),
    "second-opinion-lost": ("second-opinion", 0),
    "self-demonstration": ("thr-not-demonstrated", 1),
    "shared-event-and": ("shared-cause", 1),
    "single-fault-fixed": ("single-fault", 1),
    "thousands-dot": ("calculation-error", 1),
    "utf16-document": ("lost-item", 1),
}
#: The rule that must keep silent.
UNTOLD = {"false-red-pfd": ("unused-pfh", 0), "false-second-opinion": ("second-opinion", 1)}


@pytest.mark.parametrize("name", [*TOLD, *UNTOLD])
def test_the_right_rule_speaks(tmp_path, name):
    root = shutil.copytree(shared(f"faults/verdicts/{name}"), tmp_path / "case")
    (rule, status), run = (TOLD | UNTOLD)[name], cli("check", root)
    assert (f"[{rule}]" in run.err, run.status) == (name in TOLD, status)
    if name in TOLD and not status:
        with (root / "conf.py").open("a", encoding="utf-8") as conf:
            conf.write('\nsafety_stage = "release"\nsafety_rule_set = 2\n')
        assert re.search(rf": error: .*\[{rule}\]", cli("check", root).err)
