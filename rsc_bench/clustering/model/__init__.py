"""A fitted model: labels for new rows, and its file."""
