"""Print pip constraints that hold each dependency to the lowest version in pyproject.toml."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
for requirement in project["project"]["dependencies"]:
    found = re.fullmatch(r"([\w.-]+)>=([\w.]+)(?:,<[\w.]+)?(;.*)?", requirement)
    if not found:
        sys.exit(f"Write '{requirement}' as NAME>=VERSION, with a version that was released.")
    print(f"{found[1]}=={found[2]}{found[3] or ''}")
