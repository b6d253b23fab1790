"""Reading with the size left open, so that the result is right for every N."""
