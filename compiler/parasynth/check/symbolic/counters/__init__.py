"""Model checking of long counts, by loop acceleration."""
