"""The library side of `rsc cluster`."""
