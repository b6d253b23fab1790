# An AXI-Stream arbitrated mux: n streams share one output, packet by packet and in turn, at one beat a cycle.
ring axis_mux;
semantics mealy;
width DATA_WIDTH = 8;

input  s_axis_tvalid[n], s_axis_tlast[n], s_axis_tdata[n][DATA_WIDTH];
output s_axis_tready[n] = select & m_axis_tready;

input  m_axis_tready;
output m_axis_tvalid = |(select & s_axis_tvalid);
output m_axis_tlast  = |(select & s_axis_tlast);
output m_axis_tdata[DATA_WIDTH] = exists i where select[i]: s_axis_tdata[i];

local  select[n];

define valid(i) = s_axis_tvalid[i];
define beat(i)  = s_axis_tvalid[i] & s_axis_tready[i];
define ends(i)  = beat(i) & s_axis_tlast[i];

assume offers_stay: forall i: G (valid(i) & !s_axis_tready[i] -> X valid(i));
assume packets_end: forall i: G (select[i] & valid(i) -> F ends(i));

guarantee mutex:    G onehot0(select);
guarantee whole:    forall i: G (select[i] & valid(i) -> select[i] W ends(i));
guarantee no_waste: G (|s_axis_tvalid -> |select);
guarantee asked:    forall i: (!select[i] W valid(i)) & G (ends(i) -> X (!select[i] W valid(i)));
guarantee fair:     forall i: G (valid(i) -> F select[i]);

prove carries: forall i: G (select[i] -> m_axis_tdata == s_axis_tdata[i] & m_axis_tlast == s_axis_tlast[i]);
prove passes:  forall i: G (beat(i) <-> select[i] & m_axis_tvalid & m_axis_tready);
