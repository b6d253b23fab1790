# An arbiter whose response is given as an automaton.
ring automaton;

input  req[n];
output grant[n];

guarantee mutex:    forall i, j where i != j: G !(grant[i] & grant[j]);
guarantee response: forall i: automaton "response.hoa";
prove     as_ltl:   forall i: G (req[i] -> F grant[i]);
