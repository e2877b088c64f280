"""`epimacro data`: show how a file of deaths is read."""
