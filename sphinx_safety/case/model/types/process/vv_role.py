"""The type ``vv-role``."""

from sphinx_safety.case.model.declaration import ItemType, Option

ROLES = (
    "project manager", "requirements manager", "designer", "implementer", "integrator", "tester",
    "verifier", "validator", "assessor", "safety responsible", "customer", "other",
)  # fmt: skip
TYPE = ItemType(
    "vv-role", "Role", "#e9e2d4", "One person in one role.",
    (
        Option("role", "Role", "What the person does.", ROLES, required=True),
        Option("person", "Person", "One person's name.", required=True),
        Option("organisation", "Organisation", "Whom the person works for."),
        Option("reports_to", "Reports to", "A person who holds a role."),
        Option("competence", "Competence", "Why the person is fit for the role."),
        Option("approval", "Approval", "Who allowed an assessor of the same organisation."),
        Option("reviewer", "Further reviewer", "Who reviews a validator that also verifies."),
    ),
    ("covers",), order=70, guards=False, authored=False, sheet="Roles",
)  # fmt: skip
