"""Model checking with BDDs."""
