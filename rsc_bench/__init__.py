"""Compare, check and improve clusterings at large n."""

__version__ = "0.1.0"
