"""From a calculation's statements or files to a tree."""
