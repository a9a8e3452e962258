"""Reports on people, phases, techniques and reviews."""
