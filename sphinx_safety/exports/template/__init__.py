"""The files of a new safety case."""

import textwrap
import tomllib
from importlib.resources import files
from typing import Any

from sphinx_safety.case.model.sections import PARTS, REPORT_SECTIONS, SECTIONS
from sphinx_safety.exports.markup import escape_rst


def new_case(name: str, kind: str) -> dict[str, str]:
    """The text of each file, by its path."""
    data = tomllib.loads(files(__package__).joinpath("case.toml").read_text(encoding="utf-8"))
    made: dict[str, str] = dict(data["files"])
    made["docs/conf.py"] = (
        made["docs/conf.py"].replace("NAME", repr(name or "Safety case")).replace("KIND", kind)
    )
    for part in PARTS:
        inner = REPORT_SECTIONS if part == "technical-safety-report" else ()
        sections = [
            _section(part, "=", data["sections"], kind),
            *(_section(s, "-", data["sections"], kind) for s in inner),
        ]
        made[f"docs/{part}.rst"] = "\n".join(sections)
    title = escape_rst(f"{name}: {kind.replace('-', ' ')} safety case")
    entries = "".join(f"   {part}\n" for part in PARTS)
    made["docs/index.rst"] = (
        f"{title}\n{'=' * len(title.encode())}\n\n.. toctree::\n   :maxdepth: 2\n   :numbered: 3\n\n{entries}"
    )
    return made


def _section(name: str, underline: str, sections: dict[str, Any], kind: str) -> str:
    title, entry = SECTIONS[name], sections[name]
    guidance = " ".join(filter(None, (entry.get("all"), entry.get(kind))))
    parts = [f"{title}\n{underline * len(title)}", f".. safety-section:: {name}"]
    if guidance:
        parts.append(".. safety-todo::\n\n" + textwrap.indent(textwrap.fill(guidance, 90), "   "))
    return "\n\n".join([*parts, *filter(None, [entry.get("text", "").strip()])]) + "\n"
