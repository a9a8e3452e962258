"""Dedenting a line, or putting a foreign line in, never lowers an achieved rate without a finding."""

import random

import pytest

from tests.extension.accounting.mutants import CASES, mutants, outcomes, verdict

TRIED = 50


@pytest.mark.parametrize("syntax", CASES)
def test_no_slip_of_one_line_lowers_a_rate_in_silence(tmp_path, syntax):
    every, draw = list(mutants(syntax)), random.Random(50129)
    dedented = [mutant for mutant in every if mutant[0].startswith("line")]
    chosen = [*draw.sample(dedented, TRIED // 4), *draw.sample(every, TRIED)]
    verdicts = {what: verdict(*outcome) for what, *outcome in outcomes(tmp_path, syntax, chosen)}
    assert [what for what, said in verdicts.items() if said == "LOWER IN SILENCE"] == []
    assert {"lost-item", "no lower"} <= {*verdicts.values()}


@pytest.mark.parametrize("syntax", CASES)
def test_the_case_has_lines_whose_loss_only_lowers_a_rate(tmp_path, syntax):
    """Or the property would hold without any guard."""
    optional = ("beta_factor", "ok -> bad", "mrt", "percentile")
    chosen = [
        (word, [line for line in CASES[syntax] if word not in line and not _ends(word, line)])
        for word in optional
    ]
    said = [verdict(*outcome) for _, *outcome in outcomes(tmp_path, syntax, chosen)]
    assert said == ["LOWER IN SILENCE"] * len(optional)


def _ends(word, line):
    return word == "beta_factor" and line.strip() == "beta = 10 %)"
