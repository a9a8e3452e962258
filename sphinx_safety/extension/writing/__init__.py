"""Putting the assessment into the pages, while Sphinx writes."""
