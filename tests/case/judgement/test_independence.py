import pytest

from tests.support.cases import changed, errors, item, judge, rules, thread

BUDGETS = {0: "1e-4 /h", 1: "5e-6 /h", 2: "5e-7 /h", 3: "5e-8 /h", 4: "5e-9 /h"}


def team(level, *roles):
    """Each role as its name and its person, and perhaps further options."""
    holders = (
        item("vv-role", f"P{n}", role=r[0], person=r[1], **dict(*r[2:]))
        for n, r in enumerate(roles)
    )
    return [*thread(BUDGETS[level], "pfh = 2e-9 /h"), *holders]


def breached(items, profile="en50129"):
    return "role-independence" in errors(judge(items, role_profile=profile))


#: Two roles in one person, and the lowest SIL at which each profile forbids that.
COMBINED = [
    ("assessor", "customer", 0, 0, 0),
    ("assessor", "verifier", 0, 0, 0),
    ("verifier", "designer", 1, 0, 0),
    ("validator", "implementer", 1, 0, 0),
    ("validator", "project manager", 3, 3, 3),
    ("verifier", "project manager", None, None, None),
    ("validator", "verifier", None, 3, 3),
    ("designer", "tester", None, 0, 0),
    ("designer", "integrator", None, 0, None),
    ("requirements manager", "verifier", None, 0, 0),
    ("implementer", "integrator", None, 0, 0),
    ("verifier", "tester", None, 1, 1),
    ("validator", "integrator", None, 1, 1),
    ("safety responsible", "project manager", None, None, 0),
    ("safety responsible", "validator", None, None, 0),
]


@pytest.mark.parametrize("row", COMBINED, ids=lambda row: f"{row[0]}-{row[1]}")
def test_two_roles_in_one_person(row):
    first, second, *lowest = row
    for profile, start in zip(("en50129", "en50128", "harmonised"), lowest, strict=True):
        found = [
            breached(team(sil, (first, "Engineer Ä"), (second, " engineer  a")), profile)
            for sil in BUDGETS
        ]
        assert found == [start is not None and sil >= start for sil in BUDGETS], profile
    assert not breached(team(4, (first, "Engineer A"), (second, "Engineer B")), "harmonised")


@pytest.mark.parametrize(("role", "start"), [("validator", 3), ("assessor", 0), ("verifier", 5)])
def test_a_reporting_line_counts_through_others(role, start):
    line = (
        ("project manager", "A"),
        ("other", "B", {"reports_to": "A"}),
        ("other", "C", {"reports_to": "B"}),
        (role, "D", {"reports_to": "C"}),
    )
    assert [breached(team(sil, *line)) for sil in BUDGETS] == [sil >= start for sil in BUDGETS]


def test_an_assessor_of_the_same_organisation_needs_an_approval():
    items = team(
        1,
        ("designer", "A", {"organisation": "Company A"}),
        ("assessor", "B", {"organisation": "company a"}),
    )
    assert breached(items)
    assert not breached(changed(items, "P1", approval="Authority A"))
    assert "has no :organisation:" in str(judge(changed(items, "P1", organisation=None)).findings)


@pytest.mark.parametrize(
    ("reviewer", "excused"),
    [("C", True), ("D", False), ("A", False), ("B", False), ("Nobody", False)],
)
def test_a_further_reviewer_must_stand_outside_the_managers_line(reviewer, excused):
    others = ("project manager", "A"), ("other", "C"), ("other", "D", {"reports_to": "A"})
    items = team(3, ("validator", "B", {"reviewer": reviewer}), ("verifier", "B"), *others)
    assert breached(items, "en50128") is not excused


def test_roles_clash_only_where_they_cover_the_same_item():
    items = [
        *team(3, ("designer", "A", {"covers": "F"}), ("verifier", "A", {"covers": "F2"})),
        item("safety-function", "F2"),
    ]
    assert not breached(items)
    for covers in ("R", "H", None):
        assert breached(changed(items, "P1", covers=covers))


def test_an_item_without_a_level_counts_as_the_highest():
    items = [
        *team(3, ("designer", "A", {"covers": "F2"}), ("verifier", "A", {"covers": "F2"})),
        item("safety-function", "F2"),
    ]
    assert breached(items)


def test_names_that_would_hide_a_breach_are_errors():
    assert "role-reporting" in errors(judge(team(1, ("validator", "A", {"reports_to": "Z"}))))
    assert "role-reporting" in errors(
        judge(team(1, ("other", "A", {"reports_to": "B"}), ("other", "B", {"reports_to": "A"})))
    )
    assert "invalid-option" in errors(
        judge(team(1, ("designer", "Ann"), ("verifier", "Ann and Ben")))
    )
    assert "invalid-option" in errors(judge(team(1, ("designer", "?"))))
    assert "invalid-option" in errors(judge(team(1, ("veryfier", "A"))))


def test_every_function_needs_every_role():
    roles = [
        (role, role, {"organisation": role})
        for role in ("project manager", "designer", "verifier", "validator", "assessor")
    ]
    items = team(3, *roles)
    assert "role-missing" not in rules(judge(items))
    assert "role-missing" in rules(judge(changed(items, "P2", covers="R")))
    for left_out in range(1, 6):
        assert "role-missing" in rules(
            judge(items[:-left_out] + items[len(items) - left_out + 1 :])
        )


def test_a_profile_of_the_projects_own():
    profile = {
        "required": [],
        "separations": [{"roles": "tester", "others": ["customer"], "sil": 2}],
    }
    assert [breached(team(sil, ("tester", "A"), ("customer", "A")), profile) for sil in (1, 2)] == [
        False,
        True,
    ]
    assert "invalid-setting" in errors(
        judge(thread(), role_profile={**profile, "required": ["tster"]})
    )


@pytest.mark.parametrize("given", [{"role": "assessor"}, {"person": "A"}])
def test_a_role_that_is_not_whole_is_not_independent(given):
    assert not judge([item("vv-role", "P", **given)]).organisation.independent("P")


def test_a_role_over_a_hazard_covers_its_function():
    items = team(3, ("tester", "A", {"covers": "H"}))
    profile = {"required": ["tester"], "separations": []}
    assert "role-missing" not in rules(judge(items, role_profile=profile))


def test_a_role_is_independent_unless_any_breach_names_it():
    pairs = [(role, person) for person in "AB" for role in ("designer", "verifier")]
    assert judge(team(3, pairs[0])).organisation.independent("P0")
    assert not judge(team(3, *pairs)).organisation.independent("P0")
