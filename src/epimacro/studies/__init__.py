"""Studies: the questions that can be put to any model."""
