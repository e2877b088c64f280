"""What the user sets: how settings are declared, described and checked."""
