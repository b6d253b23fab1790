"""What the proofs of all architectures share."""
