"""Methods that derive or apportion a THR."""
