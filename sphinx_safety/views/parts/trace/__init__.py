"""The whole case as a graph to explore: what stands above what, and where it is broken."""
