"""`epimacro optimize --robust`: the policies that do best across the draws of a `[sweep]`."""
