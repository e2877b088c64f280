"""The model's own parts of the reports."""
