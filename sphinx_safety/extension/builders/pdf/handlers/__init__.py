"""From each kind of node to Typst."""
