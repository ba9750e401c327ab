"""One record for a method, and one function that runs it."""
