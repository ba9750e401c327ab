"""Gives columns and variables their roles, and turns them into samples."""
