"""Results: what a model returns, how runs are put together, and how they are stored."""
