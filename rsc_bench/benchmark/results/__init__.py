"""Result tables: their files, their formats, and the paper's printed scores beside them."""
