"""Running it: workers, limits and the store."""
