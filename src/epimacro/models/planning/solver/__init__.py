"""The tuned solver."""
