"""The types of item. Each module under this folder declares one as ``TYPE``."""
