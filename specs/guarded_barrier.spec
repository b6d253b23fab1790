# A memory barrier: workers run side by side, and on `fence` the leader drains them all and raises `quiet`.
guarded conjunctive guarded_barrier;

input  fence, start[n];
output quiet, busy[n];

guarantee drained:      forall i: G !(quiet & busy[i]);
guarantee fences:       G (fence -> F quiet);
guarantee starts:       forall i: G (start[i] -> F busy[i]);
guarantee fence_asked:  !quiet W fence;
guarantee start_asked:  forall i: !busy[i] W start[i];

# Without this, the workers could simply take turns.
guarantee side_by_side: forall i, j where i != j: E GF (busy[i] & busy[j]);
