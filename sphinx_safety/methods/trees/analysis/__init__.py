"""From a tree to a calculation's outputs, doubts and card."""
