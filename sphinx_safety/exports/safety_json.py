"""``safety.json``."""

from __future__ import annotations

import json

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.queries.snapshot import as_data

FILE_NAME = "safety.json"


def as_json(case: Assessment) -> bytes:
    """An item or a finding to a line, so that two baselines compare well as text."""
    compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode

    def entry(key: str, value: object) -> str:
        if key in ("items", "files", "other_line_ends") and isinstance(value, dict) and value:
            lines = ",\n".join(f"  {compact(k)}: {compact(v)}" for k, v in value.items())
            return f" {compact(key)}: {{\n{lines}\n }}"
        if isinstance(value, list) and value:
            lines = ",\n".join(f"  {compact(member)}" for member in value)
            return f" {compact(key)}: [\n{lines}\n ]"
        return f" {compact(key)}: {compact(value)}"

    entries = ",\n".join(entry(key, value) for key, value in as_data(case).items())
    return f"{{\n{entries}\n}}\n".encode(errors="replace")
