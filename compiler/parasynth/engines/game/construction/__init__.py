"""From a formula to a symbolic game."""
