# Power sequencing: once the leader is ready, each worker turns on its power, then its clock, then runs.
guarded disjunctive guarded_power_up;

input  go;
output ready, power[n], clock[n], run[n];

guarantee leader_waits: !ready W go;
guarantee workers_wait: forall i: !power[i] W ready;
guarantee power_first:  forall i: !clock[i] W (power[i] & !clock[i]);
guarantee clock_next:   forall i: !run[i] W (clock[i] & !run[i]);
guarantee supplied:     forall i: G ((run[i] -> clock[i]) & (clock[i] -> power[i]));
guarantee all_run:      forall i: G (go -> FG run[i]);
