"""The rows under a header: which count, and what their cells mean."""
