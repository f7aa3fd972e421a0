"""The virtual tank: emulated instruments, and the water and model behind them. Only it knows the truth."""
