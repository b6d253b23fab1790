"""Shows that a ring's spec means the same as a machine's, so that its proofs carry over."""
