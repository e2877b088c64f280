"""Results in a treasury's units, for every model: local currency, shares of real GDP, and years of life."""
