"""The sans-serif fonts of diagrams and PDFs. matplotlib ships them, so every machine has the same."""

from importlib.util import find_spec
from pathlib import Path

FONT = "DejaVu Sans"


def font_folder() -> Path:
    matplotlib = find_spec("matplotlib")  # Importing it would cost more than a whole PDF.
    if matplotlib is None or matplotlib.origin is None:
        raise ModuleNotFoundError("The fonts come from matplotlib. Install it.")
    return Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"
