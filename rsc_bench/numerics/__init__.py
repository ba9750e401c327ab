"""Neighbours, graphs, eigensolvers, k-means and polar factors, each written once."""
