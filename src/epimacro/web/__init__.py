"""`epimacro serve`: a local page on which to explore a scenario, and the JSON routes behind it."""
