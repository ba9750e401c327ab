"""Decodes a text table: its encoding, dialect and layout."""
