"""`rsc check`."""
