"""From nodes to paragraphs and tables, one handler for each kind of node."""
