"""`epimacro fit`: estimate parameters from deaths."""
