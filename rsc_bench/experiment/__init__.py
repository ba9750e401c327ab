"""Configs, the runner, the store and the tables."""
