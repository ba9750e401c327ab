"""From data to a fitted model, which labels new rows and can be saved."""
