# An AMBA 2 AHB arbiter with the bus's own signals. Each grant lasts for one burst or one locked sequence.
ring ahb;

# HTRANS
const IDLE = 0;
const BUSY = 1;

# HBURST
const SINGLE = 0;
const INCR   = 1;
const WRAP4  = 2;
const INCR4  = 3;
const WRAP8  = 4;
const INCR8  = 5;
const WRAP16 = 6;
const INCR16 = 7;

# htrans and hburst are those of the master that owns the address bus.
input  hbusreq[n], hlock[n], htrans[2], hburst[3], hready;
output hgrant[n];
local  owner[n], mastlock[n];

output hmaster   = index i: owner[i];
output hmastlock = exists i: mastlock[i];
# Low between two owners. The address multiplexer must then drive IDLE, as AHB's dummy master does.
output howned    = exists i: owner[i];

define beat()       = hready & htrans != BUSY;
define starts(i)    = hready & !(htrans == IDLE & hbusreq[i]);
define incr_ends(i) = hready & !(htrans != IDLE & hburst == INCR & hbusreq[i]);

assume slaves_answer: G F beat();
assume owners_start:  forall i: G F (!owner[i] | starts(i));
assume incr_is_finite: forall i: G F (!owner[i] | incr_ends(i));
assume lock_is_finite: forall i: G F (!owner[i] | hready & !hlock[i]);

# The owner keeps the grant up to and with the event, and then `rest` holds.
define holds(i) = hgrant[i] & owner[i];
define granted_until(i, event, rest) = event R (holds(i) & (event -> rest));
define released(i)       = !hgrant[i] | mastlock[i];
define beats_1(i, rest)  = granted_until(i, beat(), X rest);
define beats_2(i, rest)  = beats_1(i, beats_1(i, rest));
define beats_6(i, rest)  = beats_2(i, beats_2(i, beats_2(i, rest)));
define beats_14(i, rest) = beats_2(i, beats_6(i, beats_6(i, rest)));
# A new owner keeps the grant until its first transfer. If that is of this kind, `rest` holds.
define opens_with(i, kind, rest) = G (!owner[i] & X owner[i] -> X granted_until(i, starts(i), kind -> rest));
define burst(a, b) = htrans != IDLE & (hburst == a | hburst == b);

guarantee one_grant:  forall i, j where i != j: G !(hgrant[i] & hgrant[j]);
guarantee one_owner:  forall i, j where i != j: G !(owner[i] & owner[j]);
guarantee at_reset:   forall i: !hgrant[i] & !owner[i] & !mastlock[i];
guarantee on_request: forall i: G (!hgrant[i] -> (!hgrant[i] W hbusreq[i]));
guarantee served:     forall i: G (hbusreq[i] -> F (!hbusreq[i] | owner[i]));

# The address bus and the lock change hands only when HREADY is high.
guarantee ownership:   forall i: G (hready -> (X owner[i] <-> hgrant[i]));
guarantee lock_timing: forall i: G (hready -> (X mastlock[i] <-> hgrant[i] & hlock[i]));
guarantee wait_states: forall i: G (!hready -> (X owner[i] <-> owner[i]) & (X mastlock[i] <-> mastlock[i])
                                               & (hgrant[i] -> X hgrant[i]));
# This keeps the bus for one transfer after the last locked one.
guarantee locked: forall i: G (mastlock[i] -> hgrant[i]);

# A fixed-length burst loses the grant once its last address but one is sampled, and so keeps the bus to its end.
guarantee single:  forall i: opens_with(i, htrans == IDLE | hburst == SINGLE, X released(i));
guarantee incr:    forall i: opens_with(i, hburst == INCR, granted_until(i, incr_ends(i), X released(i)));
guarantee burst4:  forall i: opens_with(i, burst(WRAP4, INCR4), X beats_2(i, released(i)));
guarantee burst8:  forall i: opens_with(i, burst(WRAP8, INCR8), X beats_6(i, released(i)));
guarantee burst16: forall i: opens_with(i, burst(WRAP16, INCR16), X beats_14(i, released(i)));

# The protocol as the masters and slaves see it.
prove names_owner:   forall i: G (owner[i] -> hmaster == i);
prove steady_master: forall i: G (!hready & hmaster == i -> X (hmaster == i));
prove steady_lock:   G (!hready -> (hmastlock <-> X hmastlock));
prove lock_keeps:    forall i: G (hmastlock & owner[i] -> X owner[i]);
