"""The trace explorer's page, and the script that gives every page its previews of items."""
