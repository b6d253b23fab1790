# A spec that means little, and uses most of the language.
ring features;

param beats = 2;
const LAST = 2 * beats - 1;
semantics mealy;

input  req[n], data[n][2], mode[2];
output grant[n];
local  asked[k]  = req[k] & data[k] != 0;
output busy      = exists i: grant[i];
output copy[2]   = mode;
output holder    = index i: tok[i];

define is(bus, value) = bus == value;
define soon(p, k)     = F[0:k] p;

assume G F is(mode, LAST);
guarantee mutex:    forall i, j where i != j: G !(grant[i] && grant[j]);
guarantee response: forall i: automaton "response.hoa"[i];
guarantee forall i where i < n - 1: G (asked[i] ^ req[i + 1] -> X[2] soon(grant[i], beats) || !grant[i] W[2] mode[0]);
prove named: forall i: G (grant[i] -> holder == i);
