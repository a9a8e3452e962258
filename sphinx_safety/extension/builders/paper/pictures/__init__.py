"""Pictures and diagrams of every kind, each turned into SVG for Typst."""
