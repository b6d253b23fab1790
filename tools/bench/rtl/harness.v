// Puts a register on each port of the arbiter `DUT, so that the clock rate covers all of its paths. It adds no LUT.
module harness (
    input  wire          clk,
    input  wire          rst_pin,
    input  wire [`N-1:0] req_pins,
    output reg  [`N-1:0] grant_pins
);
    reg           rst;
    reg  [`N-1:0] req;
    wire [`N-1:0] grant;
    always @(posedge clk) {rst, req, grant_pins} <= {rst_pin, req_pins, grant};
    `DUT dut (clk, rst, req, grant);
endmodule
