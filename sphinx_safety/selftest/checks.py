"""Running the checks. The faults go through real builds of the case in the folder ``case``."""

import contextlib
import io
import math
import shutil
import tempfile
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sphinx_safety.case.model.digests import portable_digest
from sphinx_safety.diagnostics import Level, Rule
from sphinx_safety.extension.runner import build, check, find_project
from sphinx_safety.methods.framework import calculate
from sphinx_safety.methods.framework.registry import built_in_methods

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Check:
    subject: str
    name: str
    expected: str
    obtained: str
    tolerance: str
    source: str
    passed: bool


def _entries(name: str) -> list[dict[str, Any]]:
    """From the file of that name, or from all in the folder of that name."""
    paths = sorted([*HERE.glob(f"{name}s.toml"), *HERE.glob(f"{name}s/*.toml")])
    tables = (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)
    return [entry for table in tables for entry in table[name]]


def value_checks() -> Iterator[Check]:
    entries = _entries("value")
    for entry in entries:
        with tempfile.TemporaryDirectory() as folder:
            for name, text in entry.get("files", {}).items():
                Path(folder, name).write_text(text, encoding="utf-8")
            for output, expected in entry["expected"].items():
                try:
                    value = calculate(entry["method"], entry["body"], folder)[output]
                    obtained, passed = (
                        f"{value:.8g}",
                        math.isclose(value, expected, rel_tol=entry["tolerance"]),
                    )
                except Exception as error:  # A broken installation is what this is for.
                    obtained, passed = f"{type(error).__name__}: {error}", False
                tolerance = f"{entry['tolerance']:g}"
                yield Check(
                    entry["method"],
                    output,
                    f"{expected:.8g}",
                    obtained,
                    tolerance,
                    entry["source"],
                    passed,
                )
    for method in built_in_methods():
        if all(entry["method"] != method.name for entry in entries):
            yield Check(method.name, "coverage", "a reference value", "none", "", "", False)


def fault_checks() -> Iterator[Check]:
    findings = _findings({})
    said = ", ".join(findings) or "no finding"
    yield Check("sound case", "Nothing is changed", "no finding", said, "", "control", not findings)
    entries = _entries("fault")
    levels = {rule.label: rule.level for rule in Rule}
    for entry in entries:
        rule = entry["rule"]
        is_mild = levels[rule] is Level.WARNING and not entry.get("doubt")
        expected = "warning" if is_mild else "error"
        findings = _findings(entry)
        obtained = findings.get(rule) or findings.get("stopped") or "no such finding"
        yield Check(
            rule, entry["fault"], expected, obtained, "", "seeded fault", obtained == expected
        )
    for rule in sorted(levels.keys() - {entry["rule"] for entry in entries}):
        yield Check(rule, "coverage", "a seeded fault", "none", "", "", False)


def _findings(entry: Mapping[str, Any]) -> dict[str, str]:
    """The severity of each rule that fires. An error that leaves the case passing shows as such."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder, "case")
        shutil.copytree(
            HERE / "case",
            root,
            copy_function=shutil.copyfile,
            ignore=shutil.ignore_patterns("__pycache__"),
        )
        # Under their own names, a project around this installation would take them for its own.
        (root / "conf.txt").rename(root / "conf.py")
        (root / "index.txt").rename(root / "index.rst")
        try:
            _seed(root, entry)
            with contextlib.redirect_stderr(io.StringIO()):
                layout, output = find_project(root), Path(folder, "out")
                if entry.get("rule") == Rule.PICTURE_MISSING.label:
                    case = build(layout, "safety-pdf", output, output / ".doctrees").case
                else:
                    case = check(layout)
        except Exception as error:
            return {"stopped": f"{type(error).__name__}: {error}"}
    return {
        finding.rule.label: "passed all the same"
        if finding in case.errors and case.passed
        else finding.severity.value
        for finding in reversed(case.findings)  # So that a rule's error wins over its warning
    }


def _seed(root: Path, entry: Mapping[str, Any]) -> None:
    texts = {path.name: path.read_text(encoding="utf-8") for path in root.iterdir()} | entry.get(
        "files", {}
    )
    for old, new in entry.get("edits", ()):
        (name,) = (name for name, text in texts.items() if old in text)
        texts[name] = texts[name].replace(old, new, 1)
    texts["index.rst"] += f"\n{entry.get('add', '')}\n"
    (root / "product.json").write_text(texts["product.json"], encoding="utf-8")
    for name, text in texts.items():
        pinned = text.replace("PINNED", portable_digest(root / "product.json"))
        (root / name).write_text(pinned, encoding="cp1252" if name.endswith(".csv") else "utf-8")
