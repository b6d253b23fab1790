"""Who wins a symbolic game, and by which moves."""
