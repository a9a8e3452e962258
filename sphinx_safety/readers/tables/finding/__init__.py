"""Finding the table in a file: its sheet, its header, and which column is which."""
