"""Method ``prediction``: failure rates from a bill of materials."""

from sphinx_safety.methods.rates.prediction.method import METHOD

__all__ = ["METHOD"]
