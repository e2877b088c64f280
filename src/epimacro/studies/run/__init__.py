"""`epimacro run`: solve every policy of a scenario."""
