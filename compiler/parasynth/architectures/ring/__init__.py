"""Token rings: templates for any number of processes, and the proofs that they are right."""
