"""Voting architectures by name, and what each means in words.

KooN is meant as in IEC 61508: K of the N channels suffice to reach the safe state. Railway usage
counts the channels that must agree to proceed, so a railway MooN is (N − M + 1)ooN here.
"""

import re
from dataclasses import dataclass
from typing import ClassVar

from sphinx_safety.methods.framework import Input, InputError, Kind, Worksheet

MAX_CHANNELS = 12
_NAMES = {
    "single-channel": "1oo1",
    "two-channel-compare": "1oo2",
    "hot-standby": "2oo2",
    "three-channel-vote": "2oo3",
}
_SPECIAL = {
    (1, 2): " This is two channels that compare their results.",
    (2, 2): " This is a hot-standby pair, not two channels that compare their results.",
}

ARCHITECTURE = Input(
    "architecture",
    Kind.TEXT,
    "KooN as in IEC 61508, where K of N channels suffice to reach the safe state; 1oo2D; or "
    + ", ".join(_NAMES),
)


@dataclass(frozen=True)
class Architecture:
    k: int
    n: int
    #: True for 1oo2D, whose diagnostics switch over to the other channel.
    switches_over: bool = False

    @property
    def hft(self) -> int:
        """The hardware fault tolerance."""
        return self.n - self.k

    def __str__(self) -> str:
        return f"{self.k}oo{self.n}{'D' if self.switches_over else ''}"

    def in_words(self) -> str:
        if self.switches_over:
            return (
                "1oo2D: two channels with diagnostics. When a fault is detected in one, the output "
                "follows the other; faults detected in both, or a disagreement, give the safe "
                "state. One dangerous fault is tolerated."
            )
        if self.n == 1:
            return "1oo1: a single channel. One undetected dangerous fault defeats the function."
        if self.hft == 0:
            meaning = (
                f"all {self.n} channels must act to reach the safe state, so one undetected "
                "dangerous fault in any of them defeats the function"
            )
        else:
            faults = "fault is" if self.hft == 1 else "faults are"
            meaning = (
                f"any {self.k} of the {self.n} channels can bring about the safe state, so "
                f"{self.hft} dangerous {faults} tolerated"
            )
        return (
            f"{self} as in IEC 61508: {meaning}.{_SPECIAL.get((self.k, self.n), '')} Railway "
            f"usage, which counts the channels that must agree to proceed, calls it "
            f"{self.hft + 1}oo{self.n}."
        )


@dataclass(frozen=True)
class VotingDiagram:
    """What the block diagram of an architecture shows. A method shows it before any other figure.

    With ``standby`` the whole group stands twice, in hot standby. ``member`` is what fails.
    """

    view: ClassVar[str] = "architecture"

    architecture: Architecture
    common_cause: bool
    standby: bool = False
    member: str = "Channel"


def parse_architecture(word: str) -> Architecture:
    plain = word.casefold().replace("_", "-").replace(" ", "-")
    plain = _NAMES.get(plain, plain)
    if plain == "1oo2d":
        return Architecture(1, 2, switches_over=True)
    if plain in ("2x2oo2", "2×2oo2"):
        raise InputError(
            "2×2oo2 is two comparing pairs, which is no KooN. Use method markov-koon for it."
        )
    match = re.fullmatch(r"([0-9]{1,3})oo([0-9]{1,3})", plain)
    if match is None:
        raise InputError(
            f"'architecture' cannot be '{word}'. Write KooN with two letters o, such as 1oo2 or "
            f"2oo3, or one of: 1oo2D, {', '.join(_NAMES)}."
        )
    k, n = int(match[1]), int(match[2])
    if not 1 <= k <= n <= MAX_CHANNELS:
        raise InputError(
            f"'architecture' cannot be '{word}'. K must be between 1 and N, and N at most "
            f"{MAX_CHANNELS}."
        )
    return Architecture(k, n)


def read_architecture(sheet: Worksheet) -> Architecture:
    if not sheet.given("architecture"):
        raise InputError(
            "The input 'architecture' is missing. Add a line such as 'architecture = 1oo2'."
        )
    try:
        architecture = parse_architecture(sheet.word("architecture"))
    except InputError as error:
        raise error.at(sheet.line("architecture") or 0) from None
    sheet.tolerates(architecture.hft)
    return architecture
