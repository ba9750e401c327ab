"""Graphs on the samples: how they are built, embedded, cut and merged."""
