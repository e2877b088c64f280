"""`epimacro optimize`: find the best policies."""
