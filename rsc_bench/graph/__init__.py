"""The neighbour graph that the restarts and `auto` share, and its cuts."""
