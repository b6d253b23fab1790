# Grants of bounded length on a bus that can stall, with an idle cycle between two owners.
ring burst_arbiter;

param beats = 3;

input  req[n], stall;
output grant[n];
output busy = exists i: grant[i];

assume moves_on: G F !stall;
assume waits:    forall i: G (req[i] & !grant[i] -> X req[i]);

guarantee mutex:      forall i, j where i != j: G !(grant[i] & grant[j]);
guarantee turnaround: forall i, j where i != j: G (grant[i] -> X !grant[j]);
guarantee response:   forall i: G (req[i] -> F grant[i]);
guarantee on_request: forall i: !grant[i] & G (!grant[i] & !req[i] -> X !grant[i]);
guarantee frozen:     G (stall -> (busy <-> X busy));
guarantee keeps:      forall i: G (!grant[i] & X grant[i] & G[1:beats - 1] req[i] -> G[1:beats] grant[i]);
guarantee bounded:    forall i: G (G[0:beats - 1] (grant[i] & !stall) -> X[beats] !grant[i]);
