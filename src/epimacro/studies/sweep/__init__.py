"""`epimacro sweep`: solve a scenario over grids or draws of its settings."""
