"""From a won game to a small circuit."""
