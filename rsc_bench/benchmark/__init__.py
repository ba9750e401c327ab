"""The researcher's product: the paper's tables, comparisons of methods, and their checks."""
