"""Reports on hazards and THRs."""
