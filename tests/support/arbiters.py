"""Arbiters of the everyday kinds, each written in another way than the shipped ones."""

MEALY = "semantics mealy;"
PORTS = "input req[n]; output grant[n];"
MUTEX = "guarantee mutex: forall i, j where i != j: G !(grant[i] & grant[j]);"
ASKED = "guarantee asked: forall i: G (grant[i] -> req[i]);"
NO_WASTE = "guarantee no_waste: G ((exists i: req[i]) -> (exists i: grant[i]));"
FAIR = "guarantee fair: forall i: G F (!req[i] | grant[i]);"
ASKED_BEFORE = "guarantee asked: forall i: !grant[i] & G (X grant[i] -> req[i]);"
NO_WASTE_AFTER = "guarantee no_waste: G ((exists i: req[i]) -> X (exists i: grant[i]));"
SAME_CYCLE = f"{MEALY} {PORTS} {MUTEX} {ASKED} {NO_WASTE}"
REGISTERED = f"{PORTS} {MUTEX} {ASKED_BEFORE} {NO_WASTE_AFTER}"

_BODIES = {
    "reversed": f"{SAME_CYCLE} guarantee order: forall i, j where i < j: G (req[j] -> !grant[i]);",
    "priority_defined": f"""{MEALY} {PORTS}
        guarantee exactly: forall i: G (grant[i] <-> req[i] & !(exists j where j < i: req[j]));""",
    "priority_registered": f"{REGISTERED} guarantee order: forall i, j where i < j: G (req[i] -> X !grant[j]);",
    "privileged_first": f"""{SAME_CYCLE}
        guarantee first: G (req[0] -> grant[0]);
        guarantee fair: forall i: G F (req[0] | !req[i] | grant[i]);""",
    "privileged_pauses": f"""{SAME_CYCLE} {FAIR}
        assume pauses: G F !req[0];
        guarantee first: G (req[0] -> grant[0]);""",
    "privileged_last": f"""{REGISTERED} {FAIR}
        assume pauses: G F !req[n - 1];
        guarantee first: G (req[n - 1] -> X grant[n - 1]);""",
    "masks": f"""{MEALY} input req[n], mask[n]; output grant[n]; {MUTEX}
        define asks(i) = req[i] & !mask[i];
        guarantee asked: forall i: G (grant[i] -> asks(i));
        guarantee no_waste: G ((exists i: asks(i)) -> (exists i: grant[i]));
        guarantee fair: forall i: G F (!asks(i) | grant[i]);""",
    "freeze": f"""{MEALY} input req[n], freeze; output grant[n]; {MUTEX} {ASKED} {FAIR}
        assume thaws: G F !freeze;
        guarantee frozen: forall i: G (freeze -> !grant[i]);
        guarantee no_waste: G (!freeze & (exists i: req[i]) -> (exists i: grant[i]));""",
    "freeze_holds": f"""input req[n], freeze; output grant[n]; {MUTEX} {FAIR}
        assume thaws: G F !freeze;
        guarantee start: forall i: !grant[i];
        guarantee frozen: forall i: G (freeze -> (X grant[i] <-> grant[i]));
        guarantee asked: forall i: G (!freeze & X grant[i] -> req[i]);
        guarantee no_waste: G (!freeze & (exists i: req[i]) -> X (exists i: grant[i]));""",
    "stall": f"""{MEALY} input req[n], ready; output grant[n]; {MUTEX} {ASKED} {NO_WASTE}
        assume drains: G F ready;
        assume stays: forall i: G (req[i] & !(grant[i] & ready) -> X req[i]);
        guarantee stands: forall i: G (grant[i] & !ready -> X grant[i]);
        guarantee fair: forall i: G (req[i] -> F (grant[i] & ready));""",
    "stall_withdrawn": f"""{MEALY} input req[n], ready; output grant[n]; {MUTEX} {ASKED} {NO_WASTE} {FAIR}
        assume drains: G F ready;
        guarantee stands: forall i: G (grant[i] & !ready -> X (req[i] -> grant[i]));""",
    "stall_priority": f"""{MEALY} input req[n], ready; output grant[n]; {MUTEX} {ASKED} {NO_WASTE}
        assume stays: forall i: G (req[i] & !(grant[i] & ready) -> X req[i]);
        guarantee stands: forall i: G (grant[i] & !ready -> X grant[i]);
        guarantee order: forall i, j where i < j: G (ready -> X (req[i] -> !grant[j]));""",
    "lock": f"""input req[n], lock[n]; output grant[n]; {MUTEX} {NO_WASTE_AFTER} {FAIR}
        assume unlocks: forall i: G F !(grant[i] & lock[i]);
        guarantee locked: forall i: G (grant[i] & lock[i] -> X grant[i]);
        guarantee asked: forall i: !grant[i] & G (X grant[i] -> req[i] | grant[i] & lock[i]);""",
    "lock_same_cycle": f"""{MEALY} input req[n], lock[n]; output grant[n]; {MUTEX} {ASKED} {NO_WASTE} {FAIR}
        assume unlocks: forall i: G F !lock[i];
        guarantee locked: forall i: G (grant[i] & X (req[i] & lock[i]) -> X grant[i]);""",
    "parks_on_last": f"""{PORTS} {MUTEX} {FAIR}
        guarantee owned: grant[0] & G exists i: grant[i];
        guarantee parks: forall i: G (grant[i] & !(exists j: req[j]) -> X grant[i]);
        guarantee asked: forall i: G (X grant[i] & (exists j: req[j]) -> req[i]);""",
    "parks_on_last_same_cycle": f"""{MEALY} {PORTS} {MUTEX} {FAIR}
        guarantee parks: forall i: G (grant[i] & X !(exists j: req[j]) -> X grant[i]);
        guarantee serves: G ((exists i: req[i]) -> (exists i: req[i] & grant[i]));""",
    "parks_with_lock": f"""{PORTS} {MUTEX} {FAIR}
        assume ends: forall i: G F !(req[i] & grant[i]);
        guarantee owned: G exists i: grant[i];
        guarantee keeps: forall i: G (grant[i] & (req[i] | !(exists j: req[j])) -> X grant[i]);
        guarantee asked: forall i: G (!grant[i] & X grant[i] -> req[i]);""",
    "levels": f"""{MEALY} input req[n], level[n][2]; output grant[n]; {MUTEX} {ASKED} {NO_WASTE}
        guarantee order: forall i, j: G (req[i] & grant[j] -> level[j] >= level[i]);
        guarantee fair: forall i: G F (!(req[i] & level[i] == 3) | grant[i]);""",
    "mode": f"""{MEALY} input req[n], fixed; output grant[n]; {MUTEX} {ASKED} {NO_WASTE}
        guarantee order: forall i, j where i < j: G (fixed & req[i] -> !grant[j]);
        guarantee fair: forall i: G F (fixed | !req[i] | grant[i]);""",
    "strict_turns": f"""{SAME_CYCLE}
        guarantee follows: forall i: G (grant[i] & X req[i + 1] -> X grant[i + 1]);""",
    "pulses": f"""{MEALY} {PORTS} {MUTEX} {NO_WASTE}
        guarantee served: forall i: G (req[i] -> F grant[i]);
        guarantee asked: forall i: (!grant[i] W req[i]) & G (grant[i] -> X (!grant[i] W req[i]));""",
    "active_low": f"""{MEALY} input req_n[n]; output gnt_n[n];
        guarantee mutex: forall i, j where i < j: G (gnt_n[i] | gnt_n[j]);
        guarantee asked: forall i: G (req_n[i] -> gnt_n[i]);
        guarantee no_waste: G ((forall i: gnt_n[i]) -> (forall i: req_n[i]));
        guarantee fair: forall i: G (!req_n[i] -> F (req_n[i] | !gnt_n[i]));""",
    "reductions": f"""{MEALY} {PORTS} {ASKED} {FAIR}
        output valid = |grant;
        output which = index i: grant[i];
        guarantee one: G onehot0(grant);
        guarantee no_waste: G (valid <-> |req);""",
    "counted": f"""{MEALY} {PORTS} {ASKED} {FAIR}
        guarantee one: G ((count i: grant[i]) <= 1);
        guarantee no_waste: G (|req -> (count i: grant[i]) == 1);""",
    "within": f"{SAME_CYCLE} guarantee soon: forall i: G F[0:n - 1] (!req[i] | grant[i]);",
    "short_holds": f"""{REGISTERED}
        assume ends: forall i: G F[0:3] !(req[i] & grant[i]);
        guarantee keeps: forall i: G (req[i] & grant[i] -> X grant[i]);
        guarantee soon: forall i: G F[0:4 * n + 1] (!req[i] | grant[i]);""",
    "done": f"""input req[n], done; output grant[n]; {MUTEX} {FAIR}
        assume ends: G F done;
        guarantee keeps: forall i: G (grant[i] & !done -> X grant[i]);
        guarantee asked: forall i: !grant[i] & G (X grant[i] -> req[i] | grant[i] & !done);
        guarantee no_waste: G ((exists i: req[i]) -> X (exists i: grant[i]));""",
    "preempt": f"""{REGISTERED} {FAIR}
        assume ends: forall i: G F !(req[i] & grant[i]);
        assume pauses: G F !req[0];
        guarantee first: G (req[0] -> X grant[0]);
        guarantee keeps: forall i: G (req[i] & grant[i] & !req[0] -> X grant[i]);""",
    "privileged_waits": f"""{REGISTERED}
        assume ends: forall i: G F !(req[i] & grant[i]);
        guarantee keeps: forall i: G (req[i] & grant[i] -> X grant[i]);
        guarantee first: forall i where i != 0: G (req[0] & !grant[i] -> X !grant[i]);""",
    "priority_holds": f"""{REGISTERED}
        guarantee keeps: forall i: G (req[i] & grant[i] -> X grant[i]);
        guarantee order: forall i, j where i < j: G (req[i] & !grant[j] -> X !grant[j]);""",
    "three_of_n": f"""{MEALY} {PORTS} {ASKED} {FAIR} {NO_WASTE}
        guarantee three: G ((count i: grant[i]) <= 3);
        guarantee busy: forall i: G (req[i] & !grant[i] -> (count j: grant[j]) == 3);""",
    "two_registered": f"""{PORTS} {ASKED_BEFORE} {FAIR}
        guarantee two: forall i, j, k where i < j & j < k: G !(grant[i] & grant[j] & grant[k]);
        guarantee busy: forall i: G (req[i] & X !grant[i] -> X exists j, k where j < k: grant[j] & grant[k]);""",
    "weighted": f"""{MEALY} input req[n], weight[n][2]; output grant[n]; {MUTEX} {ASKED} {NO_WASTE} {FAIR}
        reg left[i][2] next grant[i] ? (more[i] ? left[i] - 1 : weight[i]) : 0;
        local more[i] = left[i] > 1;
        guarantee stays: forall i: G (req[i] & more[i] -> grant[i]);
        guarantee yields: forall i, j where i != j: G (prev(grant[i]) & !more[i] & req[j] -> !grant[i]);""",
    "by_history": f"""{MEALY} input req[n], ready; output grant[n]; {MUTEX} {ASKED} {NO_WASTE} {FAIR}
        assume drains: G F ready;
        guarantee stands: forall i: G (prev(grant[i] & !ready) & req[i] -> grant[i]);""",
    "never_twice": f"""{SAME_CYCLE} {FAIR}
        guarantee yields: forall i, j where i != j: G (grant[i] & X req[j] -> X !grant[i]);""",
    "background_client": f"""{SAME_CYCLE}
        guarantee last: forall i where i != 0: G (req[i] -> !grant[0]);
        guarantee fair: forall i where i != 0: G F (!req[i] | grant[i]);""",
    "privileged_if": f"""{SAME_CYCLE}
        guarantee first: G (req[0] -> grant[0]);
        guarantee fair: forall i where i != 0: G (G F !req[0] -> F (!req[i] | grant[i]));""",
    "circular_order": f"""{SAME_CYCLE}
        guarantee upward: forall i, j, k where i < j & j < k: G (grant[i] & X req[j] -> X !grant[k]);
        guarantee round: forall i, j, k where k <= i & i < j: G (grant[i] & X req[j] -> X !grant[k]);""",
    "patient_clients": f"""{REGISTERED}
        assume stays: forall i: G (req[i] & !grant[i] -> X req[i]);
        guarantee served: forall i: G (req[i] -> F grant[i]);""",
    "until_done": f"""input req[n], done[n]; output grant[n]; {MUTEX} {FAIR}
        assume ends: forall i: G (grant[i] -> F done[i]);
        guarantee keeps: forall i: G (grant[i] -> grant[i] W (grant[i] & done[i]));
        guarantee asked: forall i: !grant[i] & G (!grant[i] & X grant[i] -> req[i]);
        guarantee starts: G (|req & !|grant -> X |grant);""",
    "turnaround": f"""{PORTS} {MUTEX} {ASKED_BEFORE} {FAIR}
        assume ends: forall i: G F !(req[i] & grant[i]);
        guarantee keeps: forall i: G (req[i] & grant[i] -> X grant[i]);
        guarantee gap: forall i, j where i != j: G (grant[i] -> X !grant[j]);
        guarantee starts: G (|req & !|grant -> X |grant);""",
    "two_cycles_late": f"""{PORTS} {MUTEX}
        guarantee asked: forall i: !grant[i] & X !grant[i] & G (X X grant[i] -> req[i]);
        guarantee no_waste: G (|req -> X X |grant);
        guarantee fair: forall i: G F (!req[i] | grant[i]);""",
    "alone_stays": f"""{PORTS} {MUTEX} {FAIR}
        define others(i) = exists j where j != i: req[j];
        guarantee start: forall i: !grant[i];
        guarantee stays: forall i: G (grant[i] & !others(i) -> X grant[i]);
        guarantee leaves: forall i: G (grant[i] & others(i) -> X !grant[i]);
        guarantee asked: forall i: G (!grant[i] & X grant[i] -> req[i]);
        {NO_WASTE_AFTER}""",
    "everything": f"""input req[n], urgent[n], mask[n], lock[n], halt; output grant[n]; {MUTEX}
        define asks(i) = req[i] & !mask[i];
        define held(i) = grant[i] & (halt | lock[i]);
        assume moves: G F (!halt & !(exists i: held(i)));
        guarantee start: forall i: !grant[i];
        guarantee keeps: forall i: G (held(i) -> X grant[i]);
        guarantee asked: forall i: G (X grant[i] -> held(i) | asks(i) & !halt);
        guarantee no_waste: G (!halt & (exists i: asks(i)) -> X |grant);
        guarantee first: forall i, j: G (asks(i) & urgent[i] & !held(j) & X grant[j] -> urgent[j]);
        guarantee fair: forall i: G F (!(asks(i) & urgent[i]) | grant[i]);""",
    "parks_on_highest": f"""{PORTS} {MUTEX} {FAIR}
        guarantee owned: G |grant;
        guarantee parks: grant[n - 1] & G (!|req -> X grant[n - 1]);
        guarantee asked: forall i where i != n - 1: G (X grant[i] -> req[i]);""",
    "parks_by_priority": f"""{MEALY} {PORTS} {MUTEX}
        guarantee owned: G |grant;
        guarantee asked: forall i: G (grant[i] & |req -> req[i]);
        guarantee order: forall i, j where i > j: G (req[i] -> !grant[j]);
        guarantee parks: G (!|req -> grant[0]);""",
    "own_port": f"""{MEALY} input req[n], cpu_req; output grant[n]; output cpu_grant = cpu_req; {MUTEX} {ASKED} {FAIR}
        assume pauses: G F !cpu_req;
        guarantee apart: G (cpu_grant -> !|grant);
        guarantee no_waste: G (|req -> |grant | cpu_grant);""",
    "advance": f"""{MEALY} input req[n], advance; output grant[n]; {MUTEX} {ASKED} {NO_WASTE}
        assume moves: G F advance;
        guarantee stands: forall i: G (grant[i] & !advance & X req[i] -> X grant[i]);
        guarantee fair: forall i: G F (!req[i] | grant[i] & advance);""",
    "stall_with_ack": f"""{MEALY} input valid[n], ready; output select[n], ack[n];
        assume drains: G F ready;
        assume stays: forall i: G (valid[i] & !ack[i] -> X valid[i]);
        guarantee mutex: G onehot0(select);
        guarantee acks: forall i: G (ack[i] <-> select[i] & ready);
        guarantee asked: forall i: G (select[i] -> valid[i]);
        guarantee no_waste: G (|valid -> |select);
        guarantee stands: forall i: G (select[i] & !ready -> X select[i]);
        guarantee served: forall i: G (valid[i] -> F ack[i]);""",
    "stall_urgent": f"""{MEALY} input req[n], urgent[n], ready; output grant[n]; {MUTEX} {ASKED} {NO_WASTE}
        assume drains: G F ready;
        guarantee stands: forall i: G (grant[i] & !ready -> X (req[i] -> grant[i]));
        guarantee first: forall i, j: G (ready -> X (req[i] & urgent[i] & grant[j] -> urgent[j]));
        guarantee fair: forall i: G F (!(req[i] & urgent[i]) | grant[i]);""",
    "stall_privileged": f"""{MEALY} input req[n], ready; output grant[n]; {MUTEX} {ASKED} {NO_WASTE} {FAIR}
        assume drains: G F ready;
        assume pauses: G F (ready & X !req[0]);
        guarantee stands: forall i: G (grant[i] & !ready -> X (req[i] -> grant[i]));
        guarantee first: G (ready -> X (req[0] -> grant[0]));""",
    "holds_same_cycle": f"""{SAME_CYCLE} {FAIR}
        assume ends: forall i: G F !grant[i];
        guarantee keeps: forall i: G (grant[i] & X req[i] -> X grant[i]);""",
    "frozen_parking": f"""input req[n], freeze; output grant[n]; {MUTEX} {FAIR}
        assume thaws: G F !freeze;
        guarantee owned: grant[0] & G |grant;
        guarantee stands: forall i: G (grant[i] & (freeze | !|req) -> X grant[i]);
        guarantee asked: forall i: G (!grant[i] & X grant[i] -> req[i]);
        guarantee serves: G (!freeze & |req -> exists i: req[i] & X grant[i]);""",
    "two_with_holds": f"""{PORTS} {ASKED_BEFORE} {FAIR} {NO_WASTE_AFTER}
        assume ends: forall i: G F !(req[i] & grant[i]);
        guarantee two: G ((count i: grant[i]) <= 2);
        guarantee keeps: forall i: G (req[i] & grant[i] -> X grant[i]);""",
    "two_by_priority": f"""{MEALY} {PORTS} {ASKED}
        guarantee two: G ((count i: grant[i]) <= 2);
        guarantee busy: forall i: G (req[i] & !grant[i] -> exists j, k where j < k: grant[j] & grant[k]);
        guarantee order: forall i, j where i < j: G (req[i] & grant[j] -> grant[i]);""",
    "any_wire": f"""{MEALY} {PORTS} {MUTEX} {ASKED} {FAIR}
        local anyone = exists i: req[i];
        output busy = exists i: grant[i];
        guarantee no_waste: G (anyone -> busy);""",
    "urgency_wire": f"""input req[n], urgent[n]; output grant[n]; {MUTEX} {ASKED_BEFORE} {NO_WASTE_AFTER}
        local hurry = exists i: req[i] & urgent[i];
        guarantee first: forall i: G (hurry & X grant[i] -> urgent[i]);
        guarantee fair: forall i: G F (!req[i] | hurry & !urgent[i] | grant[i]);""",
    "yields_to_waiters": f"""input req[n], lock[n]; output grant[n]; {MUTEX} {ASKED_BEFORE} {NO_WASTE_AFTER}
        local crowded = exists i, j where i != j: req[i] & req[j];
        guarantee keeps: forall i: G (grant[i] & req[i] & (lock[i] | !crowded) -> X grant[i]);
        guarantee yields: forall i: G (grant[i] & crowded & !lock[i] -> X !grant[i]);""",
    "all_or_nothing": f"""{MEALY} {PORTS} {MUTEX} {ASKED}
        local everyone = forall i: req[i];
        guarantee waits: forall i: G (grant[i] -> everyone);
        guarantee fair: forall i: G F (!everyone | grant[i]);""",
    "owner_follows": f"""input req[n], ready; output grant[n], owner[n]; {MUTEX} {FAIR}
        guarantee owned: G exists i: grant[i];
        guarantee start: forall i: owner[i] <-> grant[i];
        guarantee owns: forall i: G (X owner[i] <-> (ready ? grant[i] : owner[i]));
        guarantee asked: forall i where i != 0: G (X grant[i] -> req[i]);
        prove one_owner: forall i, j where i != j: G !(owner[i] & owner[j]);
        prove some_owner: G exists i: owner[i];""",
}

ARBITERS = {name: f"ring {name};\n{body}\n" for name, body in _BODIES.items()}
