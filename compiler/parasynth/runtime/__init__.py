"""Time limits, progress, and work in child processes."""
