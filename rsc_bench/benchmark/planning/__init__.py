"""What to run: configs, and the rows that they ask for."""
