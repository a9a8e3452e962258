"""Methods that give the failure rates of parts and modules."""
