"""Reports on the case as a whole."""
