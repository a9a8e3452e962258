"""People, tools and techniques."""
