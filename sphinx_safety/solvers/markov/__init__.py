"""Markov chains: build a ``chain.Chain``, and pass it to ``solution.solve``."""
