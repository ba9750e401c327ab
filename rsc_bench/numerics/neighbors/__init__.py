"""Nearest neighbours: exact, approximate, and among documents."""
