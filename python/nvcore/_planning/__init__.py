"""What `backtest`, `recommend` and the command line share."""
