// Words leave in the order in which they came, unchanged, and no more than MAX_PENDING wait.
// A word may leave in the cycle in which it comes.
//
// It follows one word, which the model checker picks. So it stores one word, however many wait.
module parasynth_scoreboard #(
    parameter int WIDTH = 8,
    parameter int MAX_PENDING = 16
) (
    input logic clk,
    input logic rst,
    input logic push,
    input logic [WIDTH-1:0] push_data,
    input logic pop,
    input logic [WIDTH-1:0] pop_data
);
  localparam int CountWidth = $clog2(MAX_PENDING + 2);

  (* anyseq *) logic pick;
  logic following;
  logic [WIDTH-1:0] word;
  logic [CountWidth-1:0] pending, ahead;

  wire starts = pick && push && !following;
  wire leaves = pop && (following ? ahead == 0 : starts && pending == 0);

  always_ff @(posedge clk) begin
    if (rst) begin
      following <= 1'b0;
      word <= '0;
      pending <= '0;
      ahead <= '0;
    end else begin
      pending <= pending + CountWidth'(push) - CountWidth'(pop);
      following <= (following || starts) && !leaves;
      if (leaves) ahead <= '0;
      else if (starts || following) ahead <= (following ? ahead : pending) - CountWidth'(pop);
      if (starts) word <= push_data;
    end
  end

  default clocking @(posedge clk); endclocking
  default disable iff (rst);

  nothing_invented: assert property (pop |-> push || pending != 0);
  in_order: assert property (leaves |-> pop_data == (following ? word : push_data));
  bounded: assert property (pending <= CountWidth'(MAX_PENDING));
endmodule
