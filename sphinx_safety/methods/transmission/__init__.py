"""Methods on safety-related communication."""
