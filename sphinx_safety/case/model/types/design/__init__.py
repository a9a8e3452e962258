"""Functions and requirements, with what all of them say of a SIL."""

from sphinx_safety.case.model.declaration import Computed

CHOICES = ("1", "2", "3", "4", "basic")
SIL = Computed("sil", "integer", relaxed=("fall", "SIL lowered"))
LEVELS = (
    SIL,
    Computed(
        "required_sil", "integer", "The SIL that a function's THR needs; 0 is basic integrity."
    ),
    Computed(
        "achieved_sil", "integer", "The SIL that a function reaches by rate and architecture."
    ),
)
