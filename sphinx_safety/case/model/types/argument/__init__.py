"""The argument, and what it stands on."""
