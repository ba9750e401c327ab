"""Eigenvectors, principal components, and products of large matrices."""
