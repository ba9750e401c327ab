"""Algorithms 1 and 2 of Guo and Wu."""
