"""Questions to a finished assessment."""
