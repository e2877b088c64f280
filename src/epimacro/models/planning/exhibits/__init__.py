"""The planning model's part of the reports."""
