"""From a file to a resolved scenario, and back."""
