"""The sans-serif fonts of diagrams and PDFs. matplotlib ships them, so every machine has the same."""

import os
from importlib.util import find_spec
from pathlib import Path

FONT = "DejaVu Sans"


def font_settings(file: Path) -> dict[str, str]:
    """The environment in which Graphviz takes its fonts from a fontconfig file."""
    # On Windows its Pango would ask the system instead, which does not have them.
    return {"FONTCONFIG_FILE": str(file)} | (
        {"PANGOCAIRO_BACKEND": "fc"} if os.name == "nt" else {}
    )


def font_folder() -> Path:
    matplotlib = find_spec("matplotlib")  # Importing it would cost more than a whole PDF.
    if matplotlib is None or matplotlib.origin is None:
        raise ModuleNotFoundError("The fonts come from matplotlib. Install it.")
    return Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"
