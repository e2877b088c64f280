"""From a solution to its measures, series, checks and notes."""
