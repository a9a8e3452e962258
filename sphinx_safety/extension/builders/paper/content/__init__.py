"""What goes into a document, gathered as docutils nodes."""
