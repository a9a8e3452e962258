"""The file round the text: the template, its styles and the parts of the archive."""
