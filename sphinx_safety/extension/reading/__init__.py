"""Our directives and our role, which run while Sphinx reads."""
