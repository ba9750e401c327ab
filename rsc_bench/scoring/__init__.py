"""Metrics, the block-order reconstruction and the audit."""
