"""`epimacro backtest`: the model against what happened in 2020-21."""
