# Readers and writers: readers may share a resource, a writer has it alone and may read it too, and nobody starves.
guarded conjunctive guarded_readers_writers;

input  read[n], write[n];
output shared[n], exclusive[n];

guarantee one_writer:     forall i, j where i != j: G !(exclusive[i] & exclusive[j]);
guarantee no_dirty_read:  forall i, j: G !(exclusive[i] & shared[j]);
guarantee reads:          forall i: G (read[i] -> F (shared[i] | exclusive[i]));
guarantee writes:         forall i: G (write[i] -> F exclusive[i]);
guarantee asked_to_read:  forall i: !shared[i] W read[i];
guarantee asked_to_write: forall i: !exclusive[i] W write[i];

# Without this, one lock for everybody would do.
guarantee together:       forall i, j where i != j: E GF (shared[i] & shared[j]);
