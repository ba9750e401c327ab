"""Reads a file as a graph: a list of edges, or a matrix of affinities or distances."""
