"""Ranks methods over many data sets: `rsc compare`."""
