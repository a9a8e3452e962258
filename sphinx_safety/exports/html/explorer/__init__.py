"""What the trace explorer and the previews of links are given."""
