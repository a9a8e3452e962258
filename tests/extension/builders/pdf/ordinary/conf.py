project = "Ordinary"
extensions = ["sphinx_safety", "myst_parser", "sphinx.ext.graphviz"]
numfig = True
