// The round robin of every RTL library, from its assertions: it grants in the cycle of the request, and wastes none.
module round_robin #(
    parameter int N = 4
) (
    input  logic         clk,
    input  logic         rst,
    input  logic [N-1:0] req,
    output logic [N-1:0] grant
);
  default clocking @(posedge clk); endclocking
  default disable iff (rst);

  mutex:    assert property ($onehot0(grant));
  no_waste: assert property (|req |-> |grant);

  for (genvar i = 0; i < N; i++) begin : client
    asked: assert property (grant[i] |-> req[i]);
    fair:  assert property (req[i] |-> s_eventually (grant[i] || !req[i]));
  end
endmodule
