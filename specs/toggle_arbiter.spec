# A two-phase handshake: a client toggles req, gets the resource for two cycles or more, and then ack toggles.
ring toggle_arbiter;

input  req[n];
output ack[n], use[n];
output user = index i: use[i];

define pending(i) = req[i] != ack[i];

assume waits: forall i: G (pending(i) -> (req[i] <-> X req[i]));

guarantee mutex:        forall i, j where i != j: G !(use[i] & use[j]);
guarantee at_reset:     forall i: !ack[i] & !use[i];
guarantee answers:      forall i: G F !pending(i);
guarantee on_request:   forall i: G (use[i] -> pending(i));
guarantee two_cycles:   forall i: G (!use[i] & X use[i] -> X X use[i]);
guarantee acknowledges: forall i: G ((ack[i] != X ack[i]) <-> use[i] & X !use[i]);

prove named: forall i: G (use[i] -> user == i);
