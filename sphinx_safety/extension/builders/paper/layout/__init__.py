"""How nodes are to be set, decided once so that the PDF and the Word file agree."""
