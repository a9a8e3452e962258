"""The `safety_pdf` setting."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from sphinx_safety.extension.builders.paper.typst.engine import PdfError

#: Typst's name for each paper size, then its width and height in points.
PAPERS = {"a4": ("a4", 595.3, 841.9), "letter": ("us-letter", 612.0, 792.0)}

_TEXT_KEYS = ("title", "number", "revision", "date", "organisation", "classification")
_ROW_KEYS = {"approvals": ("role", "name", "date"), "history": ("revision", "date", "change")}
_CONTROL_KEYS = (*_TEXT_KEYS, *_ROW_KEYS)
_KEYS = (*_CONTROL_KEYS, "paper", "logo", "template", "fonts", "report")

Rows = tuple[dict[str, str], ...]


@dataclass(frozen=True)
class Control:
    """What identifies one controlled document."""

    title: str
    number: str = ""
    revision: str = ""
    date: str = ""
    organisation: str = ""
    classification: str = ""
    approvals: Rows = tuple(
        {"role": role, "name": "", "date": ""} for role in ("Prepared", "Checked", "Approved")
    )
    history: Rows = ()


@dataclass(frozen=True)
class PdfSettings:
    case: Control
    report: Control
    paper: str
    logo: Path | None
    template: Path | None
    fonts: tuple[Path, ...]


def read_settings(setting: object, confdir: Path, *, revision: str, date: str) -> PdfSettings:
    """Check the setting. `revision` and `date` are the defaults for those keys."""
    name = "safety_pdf"
    given = dictionary_setting(setting, name, _KEYS)
    case = _control(Control("Safety Case", revision=revision, date=date), given, name)
    # Two documents never share a number, and nobody has approved one by approving the other.
    report = replace(
        case,
        title="Technical Safety Report",
        number=f"{case.number}-TSR" if case.number else "",
        approvals=tuple({**row, "date": ""} for row in case.approvals),
    )
    report_name = f"{name}['report']"
    overrides = dictionary_setting(given.get("report", {}), report_name, _CONTROL_KEYS)
    paper = _text(given.get("paper", "a4"), f"{name}['paper']").lower()
    if paper not in PAPERS:
        raise PdfError(f"{name}['paper'] is {given['paper']!r}. Use 'a4' or 'letter'.")
    files = {
        key: path_setting(given[key], f"{name}[{key!r}]", confdir) if key in given else None
        for key in ("logo", "template")
    }
    report = _control(report, overrides, report_name)
    return PdfSettings(
        case, report, paper, files["logo"], files["template"], font_folders(given, confdir)
    )


def font_folders(setting: object, confdir: Path) -> tuple[Path, ...]:
    name = "safety_pdf['fonts']"
    folders = _list(dictionary_setting(setting, "safety_pdf", _KEYS).get("fonts", []), name)
    return tuple(path_setting(folder, name, confdir, folder=True) for folder in folders)


def _control(defaults: Control, given: Mapping[str, object], name: str) -> Control:
    changes: dict[str, Any] = {
        key: _text(given[key], f"{name}[{key!r}]") for key in _TEXT_KEYS if key in given
    }
    for key, columns in _ROW_KEYS.items():
        if key in given:
            where = f"{name}[{key!r}]"
            rows = [
                dictionary_setting(row, f"A row of {where}", columns)
                for row in _list(given[key], where)
            ]
            changes[key] = tuple(
                {column: _text(row.get(column, ""), f"{column!r} in {where}") for column in columns}
                for row in rows
            )
    return replace(defaults, **changes)


def dictionary_setting(given: object, name: str, keys: Collection[str]) -> Mapping[str, object]:
    listed = ", ".join(keys)
    if not isinstance(given, Mapping):
        raise PdfError(f"{name} is {given!r}. Give a dictionary with any of the keys {listed}.")
    for key in given:
        if key not in keys:
            close = get_close_matches(str(key), keys, n=1)
            remedy = f"Did you mean {close[0]!r}?" if close else f"Its keys are {listed}."
            raise PdfError(f"{name} has the unknown key {key!r}. {remedy}")
    return given


def _list(given: object, name: str) -> list[object]:
    if not isinstance(given, list | tuple):
        raise PdfError(f"{name} is {given!r}. Give a list, in square brackets.")
    return list(given)


def _text(given: object, name: str) -> str:
    # A float is refused because revision 1.10 would be printed as 1.1.
    if isinstance(given, bool) or not isinstance(given, str | int | datetime.date):
        raise PdfError(f"{name} is {given!r}. Give text, in quotes.")
    return str(given)


def path_setting(given: object, name: str, confdir: Path, *, folder: bool = False) -> Path:
    path = confdir / (given if isinstance(given, Path) else _text(given, name).replace("\\", "/"))
    if not (path.is_dir() if folder else path.is_file()):
        kind = "folder" if folder else "file"
        raise PdfError(f"{name} names no {kind}: {path}. Give a path relative to conf.py.")
    return path.resolve()
