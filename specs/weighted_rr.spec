# A weighted round robin. A client's turn lasts while it asks, for up to `weight` grants; a weight of 0 counts as 1.
ring weighted_rr;
semantics mealy;
param bits = 4;

input  req[n], weight[n][bits];
output grant[n];

# The grants that are left of a turn, with the last one given. The weight is read in the first cycle of the turn.
reg   left[i][bits] next grant[i] ? (more[i] ? left[i] - 1 : weight[i]) : 0;
local more[i] = left[i] > 1;

guarantee mutex:    G onehot0(grant);
guarantee asked:    forall i: G (grant[i] -> req[i]);
guarantee no_waste: G (|req -> |grant);
guarantee stays:    forall i: G (req[i] & more[i] -> grant[i]);
guarantee yields:   forall i, j where i != j: G (prev(grant[i]) & !more[i] & req[j] -> !grant[i]);
guarantee fair:     forall i: G F (!req[i] | grant[i]);
