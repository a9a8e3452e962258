"""Imported items as documents that the team goes on with."""
