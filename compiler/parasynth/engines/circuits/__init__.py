"""Makes a correct circuit smaller."""
