"""Tables and passages that cards and reports share."""
