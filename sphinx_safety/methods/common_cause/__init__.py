"""Methods that estimate common causes."""
