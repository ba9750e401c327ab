"""Every way to cluster: baselines, restarts and `auto`, and the one function that runs them."""
