"""`epimacro evidence`: inequality and deaths in the data."""
