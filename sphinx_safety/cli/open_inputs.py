"""Inputs that are open in a spreadsheet program, where the screen may show more than the file."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx_safety.case.assessment import Assessment


def tell_open_inputs(case: Assessment) -> None:
    """No finding, since the outputs must not depend on what is open on one desk."""
    for label in case.files:
        path = case.project.root / label
        signs = (f"~${path.name}", f".~lock.{path.name}#")  # Excel's and LibreOffice's
        if any(os.path.lexists(path.with_name(sign)) for sign in signs):
            print(
                f"note: {label} seems to be open for editing. It was read as last saved.",
                file=sys.stderr,
            )
