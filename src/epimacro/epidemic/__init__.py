"""What every model's epidemic shares: the vaccine, changes in transmission, growth, the end, and checks on mass."""
