"""Model checking with ABC."""
