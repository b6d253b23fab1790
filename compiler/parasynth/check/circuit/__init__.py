"""A circuit's bits and cones, and what holds of it within one cycle."""
