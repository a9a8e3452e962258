"""What a case is made of: items and their types, links, settings and files."""
