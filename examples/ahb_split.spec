# The arbiter of specs/ahb.spec, with SPLIT. Master 0 is the dummy master: it never asks, and only drives IDLE.
ring ahb_split;

const IDLE = 0; const BUSY = 1; const NONSEQ = 2; const SEQ = 3;     # HTRANS
const INCR = 1; const WRAP4 = 2; const WRAP8 = 4; const WRAP16 = 6;  # HBURST
const SPLIT = 3;                                                     # HRESP

# hsplit is the OR of the slaves' HSPLITx.
input  hbusreq[n], hlock[n], htrans[2], hburst[3], hready, hresp[2], hsplit[n];
output hgrant[n];
local  owner[n], mastlock[n];

output hmaster   = index i: owner[i];
output hmastlock = exists i: mastlock[i];

# The beats of a fixed-length burst that follow the address on the bus.
reg   left[4] = 0 next hready ? after : left;
local after[4] = htrans == NONSEQ ? (hburst >= WRAP16 ? 15 : hburst >= WRAP8 ? 7 : hburst >= WRAP4 ? 3 : 0)
               : htrans == BUSY ? left
               : htrans == SEQ & left != 0 ? left - 1 : 0;
local mid_burst = after > 1;
local last_beat = htrans == SEQ & left == 1;
local open_ended = htrans != IDLE & hburst == INCR;

# A response is about the data phase, which is one transfer behind the address.
reg in_data[i]     next hready ? owner[i] : in_data[i];
reg locked_data[i] next hready ? mastlock[i] : locked_data[i];
local splits = !hready & hresp == SPLIT;

# A split master is masked until its slave calls it back. If it held the lock, the bus is reserved for it.
reg   was_masked[i]   next masked[i] & !hsplit[i];
reg   was_reserved[i] next reserved[i] & (masked[i] | !hgrant[i]);
local masked[i]   = was_masked[i] | splits & in_data[i];
local reserved[i] = was_reserved[i] | splits & locked_data[i];
local closed      = exists i: reserved[i];

define asks(i)     = hbusreq[i] & !masked[i] & (reserved[i] | !closed);
define starting(i) = hbusreq[i] & (!owner[i] | last_beat);
define bursting(i) = owner[i] & (mid_burst | open_ended & hbusreq[i]);
define holds(i)    = !masked[i] & (!hready | hlock[i] | starting(i) | bursting(i));

assume slaves_answer: G F hready;
assume owners_pause:  forall i: G F !(owner[i] & holds(i));

guarantee one_grant: forall i, j where i != j: G !(hgrant[i] & hgrant[j]);
guarantee granted:   G exists i: hgrant[i];
guarantee at_reset:  forall i: (hgrant[i] <-> i == 0) & (owner[i] <-> i == 0) & !mastlock[i];

guarantee keeps:        forall i: G (hgrant[i] & holds(i) -> X hgrant[i]);
guarantee on_request:   forall i where i != 0: G (X hgrant[i] -> asks(i) | hgrant[i] & holds(i));
guarantee hands_over:   forall i, j: G (hgrant[i] & !holds(i) & !asks(i) & asks(j) -> X !hgrant[i]);
guarantee dummy_master: forall i: G (hgrant[i] & !holds(i) & !(exists j: asks(j)) -> X hgrant[0]);
guarantee served:       forall i: G (asks(i) -> F (!asks(i) | owner[i]));

guarantee ownership:   forall i: G (X owner[i] <-> (hready ? hgrant[i] : owner[i]));
guarantee lock_timing: forall i: G (X mastlock[i] <-> (hready ? hgrant[i] & hlock[i] : mastlock[i]));

prove one_owner:     forall i, j where i != j: G !(owner[i] & owner[j]);
prove no_dead_cycle: G exists i: owner[i];
prove stays_off:     forall i where i != 0: G (splits & in_data[i] -> X (!hgrant[i] W (hsplit[i] | prev(hsplit[i]))));
prove lock_reserves: forall i, j where j != 0: G (reserved[i] & !reserved[j] & !hgrant[j] -> X !hgrant[j]);
