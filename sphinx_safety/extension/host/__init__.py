"""What we must know of the project, of Sphinx and of the process in which we run."""
