"""`epimacro compare`: put one question to several models."""
