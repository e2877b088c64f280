"""What the user sets. Every command imports this, so it loads nothing heavy."""
