"""How long and where engines run: limits, signals, progress, checkpoints and executors."""
