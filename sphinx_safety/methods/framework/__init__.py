"""What a method is written against, whether it is built in or a team's own."""

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.methods.framework.declaration import Input, Kind, Output
from sphinx_safety.methods.framework.method import Method
from sphinx_safety.methods.framework.results import (
    Curve,
    DataFile,
    DataTable,
    Origin,
    Plot,
    Result,
    Share,
    Value,
)
from sphinx_safety.methods.framework.running import calculate
from sphinx_safety.methods.framework.worksheet import Worksheet

__all__ = [
    "Curve",
    "DataFile",
    "DataTable",
    "Input",
    "InputError",
    "Kind",
    "Method",
    "Origin",
    "Output",
    "Plot",
    "Result",
    "Rule",
    "Share",
    "Value",
    "Worksheet",
    "calculate",
]
