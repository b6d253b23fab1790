"""Known machines as tables, and what can be done to them with no solver."""
