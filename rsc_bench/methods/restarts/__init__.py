"""Methods that start from given labels."""
