"""What a redundant system's voting logic makes of the conditions of its channels."""

from dataclasses import dataclass
from enum import Enum, StrEnum


class Condition(StrEnum):
    """The condition of one channel."""

    OK = "OK"
    UNDETECTED = "DU"
    #: Undetected, and beyond the reach of the ordinary proof test.
    UNTESTED = "DX"
    DETECTED = "DD"
    #: Detected, but the switch-over that should cut the channel out has failed.
    NOT_SWITCHED = "DK"
    SAFE = "S"
    #: Found by a proof test, and under repair.
    IN_REPAIR = "R"


HIDDEN = (Condition.UNDETECTED, Condition.UNTESTED)
KNOWN = (Condition.DETECTED, Condition.SAFE, Condition.IN_REPAIR)

#: Channels that vote together. Only 2×2oo2 has more than one such group.
Group = tuple[Condition, ...]


class Status(Enum):
    WORKING = "working"
    HAZARDOUS = "hazardous"
    SHUT_DOWN = "shut down"


class OnDetection(StrEnum):
    """What the system does about a fault that it knows of."""

    SHUTDOWN = "shutdown"
    LAST_CHANNEL = "last-channel"
    DEGRADE = "degrade"
    REPORT = "report"


def _count(group: Group, conditions: tuple[Condition, ...]) -> int:
    return sum(condition in conditions for condition in group)


@dataclass(frozen=True)
class KooN:
    """``k`` of the ``n`` channels suffice to reach the safe state, as in IEC 61508."""

    k: int
    n: int
    on_detection: OnDetection
    groups = 1

    def status(self, groups: tuple[Group, ...], before: Status, detected: bool) -> Status:
        """The status after a change; ``detected`` says that the change was a detected failure."""
        tolerated = self.n - self.k
        hidden, known = _count(groups[0], HIDDEN), _count(groups[0], KNOWN)
        if hidden > tolerated:
            return Status.HAZARDOUS
        if known and self.on_detection is OnDetection.SHUTDOWN:
            return Status.SHUT_DOWN
        if hidden + known <= tolerated:
            return Status.WORKING
        if self.on_detection is OnDetection.REPORT:
            return Status.HAZARDOUS
        if known > tolerated:
            return Status.SHUT_DOWN
        stopped = detected or before is Status.SHUT_DOWN
        if stopped and self.on_detection is OnDetection.LAST_CHANNEL:
            return Status.SHUT_DOWN
        return Status.HAZARDOUS

    def in_service(self, group: Group) -> bool:
        return True


@dataclass(frozen=True)
class SwitchOver:
    """1oo2D: the output follows the other channel once a fault is detected in one."""

    n = 2
    groups = 1

    def status(self, groups: tuple[Group, ...], before: Status, detected: bool) -> Status:
        (group,) = groups
        if _count(group, KNOWN) == 2:
            return Status.SHUT_DOWN
        if Condition.NOT_SWITCHED in group or Condition.OK not in group:
            return Status.HAZARDOUS
        return Status.WORKING

    def in_service(self, group: Group) -> bool:
        return True


@dataclass(frozen=True)
class StandbyPairs:
    """2×2oo2: two comparing pairs in hot standby. A known fault takes its pair out of service."""

    n = 2
    groups = 2

    def status(self, groups: tuple[Group, ...], before: Status, detected: bool) -> Status:
        if any(_count(group, HIDDEN) == 2 for group in groups):
            return Status.HAZARDOUS
        return Status.WORKING if any(map(self.in_service, groups)) else Status.SHUT_DOWN

    def in_service(self, group: Group) -> bool:
        return not _count(group, KNOWN)


Logic = KooN | SwitchOver | StandbyPairs
