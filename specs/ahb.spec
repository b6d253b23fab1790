# An AMBA 2 AHB arbiter. Masters take turns, bursts run to their end, and an idle bus goes to master 0.
ring ahb;

# HTRANS
const IDLE   = 0;
const BUSY   = 1;
const NONSEQ = 2;
const SEQ    = 3;

# HBURST. Its upper two bits give the length of a fixed burst.
const INCR   = 1;
const WRAP4  = 2;
const WRAP8  = 4;
const WRAP16 = 6;

# htrans and hburst are those of the master that owns the address bus.
input  hbusreq[n], hlock[n], htrans[2], hburst[3], hready;
output hgrant[n];
local  owner[n], mastlock[n];

output hmaster   = index i: owner[i];
output hmastlock = exists i: mastlock[i];

# The beats of a fixed-length burst that follow the address on the bus. All masters share one counter.
reg   left[4] = 0 next hready ? after : left;
local after[4] = htrans == NONSEQ ? (hburst >= WRAP16 ? 15 : hburst >= WRAP8 ? 7 : hburst >= WRAP4 ? 3 : 0)
               : htrans == BUSY ? left
               : htrans == SEQ & left != 0 ? left - 1 : 0;
local mid_burst = after > 1;
local last_beat = htrans == SEQ & left == 1;
local open_ended = htrans != IDLE & hburst == INCR;

# Why a granted master stays granted.
define starting(i) = hbusreq[i] & (!owner[i] | last_beat);
define bursting(i) = owner[i] & (mid_burst | open_ended & hbusreq[i]);
define holds(i)    = !hready | hlock[i] | starting(i) | bursting(i);

assume slaves_answer: G F hready;
assume owners_pause:  forall i: G F !(owner[i] & holds(i));

guarantee one_grant: forall i, j where i != j: G !(hgrant[i] & hgrant[j]);
guarantee granted:   G exists i: hgrant[i];
guarantee at_reset:  forall i: (hgrant[i] <-> i == 0) & (owner[i] <-> i == 0) & !mastlock[i];

guarantee keeps:          forall i: G (hgrant[i] & holds(i) -> X hgrant[i]);
guarantee on_request:     forall i where i != 0: G (X hgrant[i] -> hbusreq[i] | hgrant[i] & holds(i));
guarantee hands_over:     forall i, j: G (hgrant[i] & !holds(i) & !hbusreq[i] & hbusreq[j] -> X !hgrant[i]);
guarantee default_master: forall i: G (hgrant[i] & !holds(i) & !(exists j: hbusreq[j]) -> X hgrant[0]);
guarantee served:         forall i: G (hbusreq[i] -> F (!hbusreq[i] | owner[i]));

# The address bus and the lock change hands only when HREADY is high.
guarantee ownership:   forall i: G (X owner[i] <-> (hready ? hgrant[i] : owner[i]));
guarantee lock_timing: forall i: G (X mastlock[i] <-> (hready ? hgrant[i] & hlock[i] : mastlock[i]));

# The protocol as the masters and slaves see it.
prove one_owner:     forall i, j where i != j: G !(owner[i] & owner[j]);
prove no_dead_cycle: G exists i: owner[i];
prove names_owner:   forall i: G (owner[i] -> hmaster == i);
prove steady_master: forall i: G (!hready & hmaster == i -> X (hmaster == i));
prove steady_lock:   G (!hready -> (hmastlock <-> X hmastlock));
prove lock_keeps:    forall i: G (hmastlock & owner[i] -> X owner[i]);

# A fixed-length burst keeps the grant until its last address but one is sampled, and so the bus until its end.
define sampled()   = hready & htrans == SEQ;
define cut_short() = htrans == IDLE | htrans == NONSEQ;
define until_beat(i, rest) = (sampled() | cut_short()) R (hgrant[i] & (sampled() -> rest));
define beats_1(i, rest)  = X until_beat(i, rest);
define beats_2(i, rest)  = beats_1(i, beats_1(i, rest));
define beats_6(i, rest)  = beats_2(i, beats_2(i, beats_2(i, rest)));
define opens(i, kind)    = hgrant[i] & owner[i] & hready & htrans == NONSEQ & (hburst == kind | hburst == kind + 1);

prove burst4:  forall i: G (opens(i, WRAP4) -> beats_2(i, X owner[i]));
prove burst8:  forall i: G (opens(i, WRAP8) -> beats_6(i, X owner[i]));
prove burst16: forall i: G (opens(i, WRAP16) -> beats_2(i, beats_6(i, beats_6(i, X owner[i]))));
