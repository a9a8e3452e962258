"""The means of drawing: Graphviz, matplotlib and SVG by hand."""
