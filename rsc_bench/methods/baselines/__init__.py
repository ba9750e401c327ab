"""Methods that cluster from scratch, one to a module."""
