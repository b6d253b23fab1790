"""A synthesis compiler for hardware: from temporal logic to checked circuits."""
