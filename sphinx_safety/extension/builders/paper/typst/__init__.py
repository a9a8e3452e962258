"""Typst: its expressions, its compiler and the width of its text."""
