// Conventional round-robin arbiters, the baselines of the FPGA benchmark. Each has registered grants and
// keeps the guarantees of the spec that it stands beside.

// Picks the first request above the last grant, or else the first of all. The two searches run side by
// side, each on a carry chain, and the thermometer code of the winner is the next mask.
module round_robin #(parameter N = 4) (
    input  wire         clk,
    input  wire         rst,
    input  wire         advance,
    input  wire [N-1:0] req,
    output reg  [N-1:0] grant
);
    reg  [N-1:0] mask;
    wire [N-1:0] masked = req & mask;
    wire [N:0]   masked_less = {1'b0, masked} - 1'b1;
    wire [N-1:0] req_less = req - 1'b1;
    wire [N-1:0] above = masked_less[N] ? ~(req ^ req_less) : ~(masked ^ masked_less[N-1:0]);
    wire [N-1:0] winner = masked_less[N] ? req & ~req_less : masked & ~masked_less[N-1:0];

    always @(posedge clk)
        if (rst) begin
            mask <= 0;
            grant <= 0;
        end else if (advance) begin
            mask <= above;
            grant <= winner;
        end
endmodule

// A request of a single cycle is remembered until it is granted.
module simple_round_robin #(parameter N = 4) (
    input  wire         clk,
    input  wire         rst,
    input  wire [N-1:0] req,
    output wire [N-1:0] grant
);
    reg [N-1:0] pending;
    wire [N-1:0] asking = (req | pending) & ~grant;
    always @(posedge clk) pending <= rst ? {N{1'b0}} : asking;
    round_robin #(N) core (clk, rst, 1'b1, asking, grant);
endmodule

// A grant stays until its request falls.
module handshake_round_robin #(parameter N = 4) (
    input  wire         clk,
    input  wire         rst,
    input  wire [N-1:0] req,
    output wire [N-1:0] grant
);
    round_robin #(N) core (clk, rst, ~|(req & grant), req, grant);
endmodule
