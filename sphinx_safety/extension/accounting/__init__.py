"""Everything written is accounted for: what the files hold, against what became items."""
