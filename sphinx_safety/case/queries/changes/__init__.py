"""What has changed between two states of a case, each as the data of its ``safety.json``."""

from sphinx_safety.case.queries.changes.change import Change, Data
from sphinx_safety.case.queries.changes.edits import Comparison
from sphinx_safety.case.queries.changes.relaxations import relaxations

_WORDS = {True: "passed", False: "failed"}


def compare(old: Data, new: Data) -> dict[str, list[Change]]:
    """The changes by kind, the gravest kind first."""
    comparison = Comparison(old, new)
    before, after = old["items"], new["items"]
    verdicts = [
        Change(key, "verdict", before[key]["verdict"], after[key]["verdict"])
        for key in comparison.shared
        if before[key]["verdict"] != after[key]["verdict"]
    ]
    if old["passed"] != new["passed"]:
        verdicts.insert(
            0,
            Change("", "verdict", _WORDS[old["passed"]], _WORDS[new["passed"]]),
        )
    was_suspect = {(r["item"], r["by"]) for r in old["reviews"] if r["changed"]}
    return {
        "relaxed": list(relaxations(old, new)),
        "verdicts": verdicts,
        "values": list(comparison.values()),
        "suspect_reviews": [
            Change(
                r["item"],
                f"review by {r['by']}",
                "current",
                "suspect",
                causes=tuple(map(str, r["changed"])),
            )
            for r in new["reviews"]
            if r["changed"] and (r["item"], r["by"]) not in was_suspect
        ],
        "added": [
            Change(key, item["type"], None, item["title"])
            for key, item in after.items()
            if key not in before
        ],
        "removed": [
            Change(key, item["type"], item["title"])
            for key, item in before.items()
            if key not in after
        ],
        "changed": [change for key in comparison.shared for change in comparison.edits(key)],
    }
