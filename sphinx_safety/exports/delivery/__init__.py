"""Writing the files that a build hands over."""
