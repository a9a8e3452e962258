"""The time that an output states."""

import os
import time
from datetime import UTC, datetime

from sphinx_safety.diagnostics import InputError


def build_time() -> datetime:
    """``SOURCE_DATE_EPOCH`` where it is set, so that a build can be repeated byte for byte."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.fromtimestamp(int(epoch or time.time()), UTC)
    except (ValueError, OverflowError, OSError) as error:
        raise InputError(
            f"SOURCE_DATE_EPOCH is {epoch!r}. Give whole seconds since 1970."
        ) from error
