"""The user's product: from a file to labels, a model for new rows, and an explanation."""
