"""The outputs other than HTML."""
