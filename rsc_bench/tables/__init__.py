"""Tables of results: their files, the paper's figures, and `rsc check`."""
