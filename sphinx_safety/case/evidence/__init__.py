"""What a case cites besides its calculations, and the support that flows from it."""
