"""Processes round a selector, which picks a winner within the cycle: the interconnect of everyday arbiters."""
