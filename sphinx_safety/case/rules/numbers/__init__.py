"""The rules on calculations, and on the THRs and SILs that they demonstrate."""
