"""The baselines and restarts as scikit-learn estimators."""
