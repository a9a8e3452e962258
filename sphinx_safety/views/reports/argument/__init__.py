"""Reports on claims, evidence and conditions."""
