"""Data: the tables that ship with the package, and readers for the files that users bring."""
