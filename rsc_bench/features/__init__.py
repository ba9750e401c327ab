"""Recipes that turn a data set into the matrix that methods see."""
