"""Between the needs of sphinx-needs and our items, in both directions."""
