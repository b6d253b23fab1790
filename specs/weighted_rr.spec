# A weighted round robin. A client's turn lasts while it asks, for up to `weight` grants; a weight of 0 counts as 1.
ring weighted_rr;
semantics mealy;
param bits = 4;

input  req[n], weight[n][bits];
output grant[n];

# `left` counts the grants that were left of the turn in the last cycle. The weight is read as a turn starts.
reg   owner[n]   next grant;
reg   left[bits] next |more ? left - 1 : exists i where grant[i]: weight[i];
local more[i] = owner[i] & req[i] & left > 1;

guarantee mutex:    G onehot0(grant);
guarantee asked:    forall i: G (grant[i] -> req[i]);
guarantee no_waste: G (|req -> |grant);
guarantee stays:    forall i: G (more[i] -> grant[i]);
guarantee yields:   forall i, j where i != j: G (owner[i] & !more[i] & req[j] -> !grant[i]);
guarantee fair:     forall i: G F (!req[i] | grant[i]);
