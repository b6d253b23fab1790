# Clients take strict turns, each at its own pace: after my grant, the next one is my neighbour's.
ring relay_arbiter;

timing interleaving;

input  done[n];
output grant[n];

assume finishes: forall i: G F done[i];

guarantee mutex:     forall i, j where i != j: G !(grant[i] & grant[j]);
guarantee turns:     forall i: G F grant[i];
guarantee holds:     forall i: G (grant[i] & !done[i] -> X grant[i]);
guarantee gives_up:  forall i: G (grant[i] & done[i] -> X !grant[i]);
guarantee neighbour: forall i: G (grant[i] -> (grant[i] U (!grant[i] & (!grant[i] U grant[i + 1]))));
guarantee in_order:  forall i, j where i != j & j != i + 1: G (grant[i] -> (!grant[j] U grant[i + 1]));
