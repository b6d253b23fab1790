"""The flags of the commands, and the values that they stand for."""
