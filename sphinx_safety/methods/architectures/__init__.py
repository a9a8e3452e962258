"""Closed formulas for redundant channels."""
