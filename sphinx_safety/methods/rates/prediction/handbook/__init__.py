"""The handbooks' models, and the rate that one gives for one part."""
