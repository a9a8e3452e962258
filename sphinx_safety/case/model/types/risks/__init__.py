"""Hazards, their budgets and the numbers that meet them."""
